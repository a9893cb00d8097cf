import argparse
import io

import numpy as np
import pandas as pd
import pytest

from subspace_coint.cli.main import main
from subspace_coint.cli.sample_flags import add_sample_flags, future_dummies, load_sample
from subspace_coint.errors import OptionError
from tests.reading_tools import CLEAN, MONTHS, QUARTERS


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "clean.csv").write_text(CLEAN)
    QUARTERS[::-1].to_csv("german.csv", sep=";", decimal=",")
    MONTHS.to_csv("months.csv")


def sample(line):
    parser = argparse.ArgumentParser()
    add_sample_flags(parser)
    return load_sample(parser.parse_args(line.split()))


def test_the_table_goes_to_standard_output_and_notes_do_not(capsys):
    assert main(["read", "german.csv"]) == 0
    printed = capsys.readouterr()
    assert printed.out == CLEAN
    assert "newest first" in printed.err
    assert "24 rows of 3 series, 1997Q1 to 2002Q4" in printed.err


def test_flags_shape_the_sample(capsys):
    line = "read clean.csv --columns inv,gdp --log gdp --start 1998 --end 1999 --dummy 1998Q2"
    assert main(line.split()) == 0
    found = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col=0)
    assert list(found) == ["inv", "gdp", "dummy 1998Q2"]
    np.testing.assert_allclose(found["gdp"], 100 * np.log(QUARTERS["gdp"][4:12]))
    assert found["dummy 1998Q2"].tolist() == [0, 1, 0, 0, 0, 0, 0, 0]


def test_list(capsys):
    assert main(["read", "clean.csv", "--list"]) == 0
    assert capsys.readouterr().out == "gdp\ncons\ninv\n"


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ("read", "no file"),
        ("read no.csv", "No such file"),
        ("read clean.csv months.csv", "--frequency quarterly"),
    ],
)
def test_errors_name_flags(line, cure, capsys):
    assert main(line.split()) == 2
    printed = capsys.readouterr()
    assert cure in printed.err
    assert not printed.out


def test_log_before_the_file_does_not_swallow_it():
    table, dummies = sample("--log clean.csv")
    assert table.attrs == {"source": "clean.csv", "logged": ["gdp", "cons", "inv"]}
    assert dummies is None


def test_dummies_are_impulses_with_no_future():
    table, dummies = sample("months.csv --dummy 1997-03:1997-05 1998-01,1997-04")
    assert dummies.index.equals(table.index)
    np.testing.assert_array_equal(dummies, np.eye(24)[:, [2, 3, 4, 12]])
    future = future_dummies(dummies, 2)
    assert list(map(str, future.index)) == ["1999-01", "1999-02"]
    assert future.to_numpy().tolist() == [[0] * 4] * 2


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("clean.csv --dummy 2020Q2", "runs from 1997Q1 to 2002Q4"),
        ("clean.csv --dummy 1997:2001", "too many"),
        ("--log", "in logs already"),
    ],
)
def test_impossible_flags(line, cause):
    with pytest.raises(OptionError, match=cause):
        sample(line)


def test_with_no_file_the_flags_shape_the_us_example():
    table = sample("--columns realgdp unemp --start 1980")[0]
    assert table.attrs["logged"] == ["realgdp"]
    assert (str(table.index[0]), table["unemp"].iloc[0]) == ("1980Q1", 6.3)
