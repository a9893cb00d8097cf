"""Run `analyze` as a user's program would, and read its JSON."""

import io
import json
import shlex
from contextlib import redirect_stdout

import pandas as pd
import pytest

from subspace_coint.cli.main import main


def printed(flags="", file=None):
    with redirect_stdout(io.StringIO()) as out:
        assert main(["analyze", *([] if file is None else [str(file)]), *shlex.split(flags)]) == 0
    return out.getvalue()


def analyzed(flags="", file=None):
    return json.loads(printed(f"--json {flags}", file), parse_constant=pytest.fail)


def warned(result):
    return "\n".join(result["warnings"])


def frame(stored):
    return pd.DataFrame(**stored)


def saved(folder, values):
    """Series named y0, y1, … by quarter from 1970, in a file."""
    dates = pd.period_range("1970Q1", periods=len(values), freq="Q", name="date")
    pd.DataFrame(values, dates).add_prefix("y").to_csv(folder / "series.csv")
    return folder / "series.csv"
