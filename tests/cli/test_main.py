import argparse
import os
import subprocess
import sys
from typing import get_args

import pytest

from subspace_coint.api.estimation import option_names
from subspace_coint.api.methods import METHODS
from subspace_coint.cli import analyze
from subspace_coint.cli.flags import as_flags
from subspace_coint.cli.main import COMMANDS, main
from subspace_coint.data.terms import CASES
from subspace_coint.errors import warn
from subspace_coint.linalg.canonical import SOLVERS
from subspace_coint.model.split import SplitName


def modules_after(*calls):
    code = (
        f"import sys; from subspace_coint.cli.main import main\nfor call in {calls!r}:\n"
        "    assert main(call) == 0\nprint(*sys.modules, file=sys.stderr)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    return set(done.stderr.split())


def test_help_loads_neither_numpy_nor_pandas():
    calls = [[], ["--version"], *([command, "--help"] for command in COMMANDS)]
    assert not modules_after(*calls) & {"numpy", "pandas"}


def test_the_main_job_loads_no_slow_library():
    slow = {"statsmodels", "control", "scipy.stats", "scipy.optimize", "matplotlib", "joblib"}
    assert not modules_after(["analyze"]) & slow


def test_the_flags_follow_the_library():
    assert (CASES, get_args(SplitName)) == (analyze.CASES, analyze.SPLITS)
    assert set(analyze.SOLVERS) == set(SOLVERS)
    parser = argparse.ArgumentParser()
    analyze.add_arguments(parser)
    flags = parser.parse_args([])
    options = {option for method in METHODS for option in option_names(method)}
    # A default here would override the method's own.
    assert all(getattr(flags, option, None) is None for option in options)


def test_a_message_names_the_flag_to_type():
    flags = argparse.Namespace(max_lags=None, start=None, wild=False, standardize=None)
    message = 'Set max_lags=2, start="1971Q4", wild=True or standardize=False; not other=1.'
    expected = "Set --max-lags 2, --start 1971Q4, --wild or --no-standardize; not other=1."
    assert as_flags(message, flags) == expected


def test_a_warning_is_one_note_on_standard_error(monkeypatch, capsys):
    monkeypatch.setattr(analyze, "run", lambda _: warn("Try lags=2.") or warn("Try lags=2."))
    assert main(["analyze"]) == 0
    assert capsys.readouterr() == ("", "note: Try --lags 2.\n")


def test_an_interrupt_is_quiet(monkeypatch, capsys):
    def interrupted(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(analyze, "run", interrupted)
    assert main(["analyze"]) == 130
    assert capsys.readouterr() == ("", "")


def test_a_closed_pipe_is_quiet():
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "subspace_coint", "analyze", "--methods", "johansen"]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize(
    ("flags", "cure"),
    [
        ("absent.csv", "absent.csv"),
        ("--rank 5", "from 0 to 4"),
        ("--rank -1", "at least 0"),
        ("--methods johanson", "johansen"),
        ("--level 95", "between 0 and 1"),
        ("--lags 200", "Try --lags"),
        ("--end 1959Q4", "rows"),
        ("--wild", "--bootstrap 999"),
        ("--exog oil", "realgdp, realcons"),
        ("--methods johansen --stages 1", "ssats"),
        ("--methods johansen cca --order 500", "rows"),
        ("--methods johansen --steps 1000000", "100,000"),
        ("--restrict beta[oil]=0", "realgdp, realcons"),
        ("--restrict beta[unemp]=0 --rank 0", "--rank 1"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_cure(flags, cure, capsys):
    assert main(["analyze", *flags.split()]) == 2
    out, err = capsys.readouterr()
    assert not out
    assert cure in err.splitlines()[-1]
