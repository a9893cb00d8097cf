"""`subspace-coint backtest`."""

import json

import pandas as pd
import pytest

import subspace_coint as sc
from subspace_coint.api.methods import METHODS
from subspace_coint.cli.main import main


def test_the_rolling_figure_from_a_file(tmp_path, capsys):
    sc.datasets.us_macro().to_csv(tmp_path / "us.csv")
    flags = "--methods johansen --rank 2 --lags 2 --window 100 --horizons 4 --json --out"
    assert main(["backtest", str(tmp_path / "us.csv"), *flags.split(), str(tmp_path / "out")]) == 0
    assert json.loads(capsys.readouterr().out)["baseline"] == "random walk"
    first = pd.read_csv(tmp_path / "out/tables/table.csv").iloc[0]
    assert (first["series"], first["count"], round(first["rmse"], 4)) == ("realgdp", 100, 1.9816)
    assert len(pd.read_csv(tmp_path / "out/tables/errors.csv")) == 100 * 3 * 3
    assert "Diebold–Mariano" in (tmp_path / "out/report.html").read_text("utf-8")


def test_every_method_runs_by_default(capsys):
    flags = "--columns realgdp unemp --first-origin 2009Q1 --horizons 1 --dummy 1975Q1 --order ba"
    assert main(["backtest", *flags.split()]) == 0
    text = capsys.readouterr().out
    assert "2, from 2009Q1 to 2009Q2" in text
    assert all(f"  {name} " in text for name in METHODS)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--methods cca --lags 2", "takes --lags"),
        ("--methods cca --window 300", "shorter window"),
        ("--methods cca --rank 5", "from 0 to 4"),
        ("--methods ols", "invalid choice"),
    ],
)
def test_bad_flags_exit_with_2(capsys, flags, message):
    assert main(["backtest", *flags.split()]) == 2
    assert message in capsys.readouterr().err
