"""Joining files, and the options that shape the sample."""

import io

import numpy as np
import pandas as pd
import pytest

from subspace_coint.data.reading import grid, sources
from subspace_coint.data.reading.series import read_series
from subspace_coint.errors import CointError, DataError, OptionError
from tests.reading_tools import CLEAN, DAYS, MONTHS, QUARTERS, assert_same, dated, read


def test_files_join_on_their_dates_however_spelled():
    one = QUARTERS[["gdp"]][2:].to_timestamp().to_csv()
    other = QUARTERS[["cons", "inv"]][-2::-1].to_csv(sep=";", decimal=",")
    found, said = read(one, other)
    assert_same(found, QUARTERS[2:-1])
    assert "gdp starts at 1997Q3 and cons, inv end at 2002Q3" in said


def test_paths_lists_and_open_files(tmp_path):
    path = tmp_path / "data.csv"
    path.write_text(CLEAN)
    for source in (path, str(path), [path], io.StringIO(CLEAN)):
        assert_same(read_series(source), QUARTERS)
    for source, cause in [
        (tmp_path / "no.csv", "No such file"),
        (tmp_path, "directory"),
        (3, "path"),
    ]:
        with pytest.raises(CointError, match=cause):
            read_series(source)


def test_frequencies_must_agree_or_be_averaged():
    files = QUARTERS[["gdp"]].to_csv(), MONTHS[["inv"]][1:].to_csv()
    with pytest.raises(DataError, match="gdp is quarterly; inv is monthly"):
        read(*files)
    found, said = read(*files, frequency="quarterly")
    assert list(found.index) == list(QUARTERS.index[1:8])
    np.testing.assert_allclose(
        found["inv"], MONTHS["inv"].to_numpy().reshape(8, 3).mean(axis=1)[1:]
    )
    assert "averaging" in said
    with pytest.raises(OptionError, match="cannot be made monthly"):
        read(*files, frequency="monthly")


def test_days_are_averaged_over_whole_months_only():
    days = dated("B", "2023-01-16", 64)
    found = read(days.to_csv(), frequency="monthly")[0]
    assert list(map(str, found.index)) == ["2023-02", "2023-03"]
    np.testing.assert_allclose(found.iloc[0], days.loc["2023-02"].mean())


def test_a_quarterly_series_among_monthly_rows():
    table = MONTHS.assign(gdp=MONTHS["gdp"].where(MONTHS.index.month % 3 == 1))
    with pytest.raises(DataError, match="gdp is quarterly; cons, inv are monthly"):
        read(table.to_csv())
    assert read(table.to_csv(), columns="gdp")[0].index.equals(QUARTERS.index[:8])


def test_holidays_of_either_market_are_dropped_aloud():
    one, other = DAYS[["gdp"]].drop(DAYS.index[4]), DAYS[["cons", "inv"]].drop(DAYS.index[9])
    found, said = read(one.to_csv(), other.to_csv())
    assert_same(found, DAYS.drop(DAYS.index[[4, 9]]))
    assert "Dropped 2 days" in said


def test_missing_values_can_be_kept():
    table = QUARTERS.copy()
    table.iloc[[5, -1], 1] = np.nan
    assert_same(read(table.to_csv(), keep_missing=True)[0], table)


@pytest.mark.parametrize(
    ("start", "end", "rows"),
    [
        (1998, 1999, slice(4, 12)),
        ("1998Q2", None, slice(5, None)),
        (None, "1998-05", slice(6)),
        (pd.Period("1998Q2"), pd.Timestamp("1999-01-01"), slice(5, 9)),
    ],
)
def test_start_and_end(start, end, rows):
    assert_same(read(CLEAN, start=start, end=end)[0], QUARTERS[rows])


def test_faults_outside_the_sample_do_not_matter():
    content = CLEAN.replace("1997Q2,", "1997Q2,about ").replace("1997Q1", "1990Q1")
    assert_same(read(content, start="1997Q3")[0], QUARTERS[2:])


def test_columns_and_logs_go_by_name():
    found = read(CLEAN, columns=["INV,gdp"], log=["GDP"])[0]
    assert_same(found, QUARTERS[["inv", "gdp"]].assign(gdp=100 * np.log(QUARTERS["gdp"])))
    assert_same(read(CLEAN, log=True)[0], 100 * np.log(QUARTERS))
    with pytest.raises(DataError, match="inv is 0 at 1997Q1, which is not positive"):
        read(QUARTERS.assign(inv=np.arange(24) / 10).to_csv(), log=True)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"columns": ["gpd"]}, "The series are gdp, cons, inv"),
        ({"columns": ["con"]}, "Did you mean cons"),
        ({"columns": ["gdp", "GDP"]}, "twice"),
        ({"columns": []}, "empty"),
        ({"columns": "gdp", "log": "inv"}, "no series 'inv'"),
        ({"start": "soon"}, "not a date"),
        ({"start": "01/04/1998"}, "not a date"),
        ({"start": 2050}, "runs from 1997Q1 to 2002Q4"),
        ({"decimal": ";"}, "one of"),
        ({"encoding": "runes"}, "no encoding"),
        ({"date_column": "when"}, "no column"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(OptionError, match=cause):
        read(CLEAN, **options)


def test_too_many_series_lead_to_columns():
    wide = pd.concat([QUARTERS.add_suffix(str(k)) for k in range(17)], axis=1)
    with pytest.raises(DataError, match=r"51 series, and the limit is 50.*columns="):
        read(wide.to_csv())
    assert_same(read(wide.to_csv(), columns=["inv16"])[0], wide[["inv16"]])


def test_files_past_the_limits_are_refused(tmp_path):
    path = tmp_path / "large.csv"
    with path.open("wb") as file:
        file.truncate(sources.MAX_BYTES + 1)  # a hole, which takes no room
    with pytest.raises(DataError, match="past the limits"):
        read_series(path)
    side = int(grid.MAX_CELLS**0.5) + 1
    with pytest.raises(DataError, match="past the limits"):
        read("1,2\n" * side + "1," * side)
