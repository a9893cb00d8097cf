import json

import numpy as np
import pandas as pd
import pytest

from subspace_coint.data import dates, stored_dates
from subspace_coint.errors import CointWarning, DataError


def stamps(freq, start="2001-04-01", **options):
    """Stamps that do not carry their frequency, as they come from a file."""
    return pd.DatetimeIndex(pd.date_range(start, periods=60, freq=freq, **options), freq=None)


REGULAR = {
    "years": (pd.period_range("1950", periods=60, freq="Y"), 1),
    "whole years": (pd.Index(np.arange(1950, 2010)), 1),
    "half-years": (pd.period_range("1950Q1", periods=120, freq="Q")[::2], 2),
    "quarters": (pd.period_range("1959Q2", periods=60, freq="Q", name="date"), 4),
    "months": (pd.period_range("1959-04", periods=60, freq="M"), 12),
    "days": (pd.period_range("1959-04-01", periods=60, freq="D"), None),
    "year ends": (stamps("YE"), 1),
    "quarter starts": (stamps("QS"), 4),
    "quarter ends": (stamps("QE"), 4),
    "month ends": (stamps("ME"), 12),
    "mid-months": (stamps("MS") + pd.Timedelta(days=14), 12),
    "four weeks": (stamps("28D"), 13),
    "weeks": (stamps("W-FRI"), 52),
    "calendar days": (stamps("D", start="2001-02-20", tz="Europe/Madrid"), None),
    "hours": (stamps("h", start="2001-03-24", tz="Europe/Madrid"), None),
    "with a frequency": (pd.date_range("2001", periods=60, freq="BME"), 12),
}
each_calendar = pytest.mark.parametrize("index", [x for x, _ in REGULAR.values()], ids=REGULAR)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("index", "per_year"), REGULAR.values(), ids=REGULAR)
def test_regular_dates_pass_and_continue(index, per_year):
    checked, order = dates.checked_dates(index)
    assert order is None
    assert checked.equals(index)
    assert dates.periods_per_year(index) == per_year
    assert dates.future_dates(index[:45], 15).equals(index[45:])


@each_calendar
def test_a_gap_is_named(index):
    before, after = dates.date_label(index, 19), dates.date_label(index, 24)
    with pytest.raises(DataError, match="gap") as caught:
        dates.checked_dates(index.delete(range(20, 24)))
    assert f"between {before} and {after}" in str(caught.value)


@each_calendar
def test_a_duplicate_is_named(index):
    with pytest.raises(DataError, match="duplicate") as caught:
        dates.checked_dates(index.insert(7, index[7]))
    assert dates.date_label(index, 7) in str(caught.value)


@each_calendar
def test_newest_first_is_sorted_aloud(index):
    with pytest.warns(CointWarning, match="newest first"):
        checked, order = dates.checked_dates(index[::-1])
    assert checked.equals(index)
    assert order.tolist() == list(range(59, -1, -1))


@pytest.mark.parametrize(
    "index", [x for x, _ in REGULAR.values()] + [pd.RangeIndex(3, 9), pd.Index(["a", "b"])]
)
def test_json_round_trip(index):
    restored = stored_dates.index_from_json(
        json.loads(json.dumps(stored_dates.index_to_json(index)))
    )
    assert restored.equals(index)
    assert restored.name == index.name
    assert dates.future_dates(restored, 3).equals(dates.future_dates(index, 3))


@pytest.mark.parametrize("stored", [None, {}, {"kind": "periods", "values": "x", "name": None}])
def test_damaged_json(stored):
    with pytest.raises(DataError, match="damaged"):
        stored_dates.index_from_json(stored)


@pytest.mark.filterwarnings("error")
def test_weekends_and_holidays_are_no_gaps():
    days = stamps("B", start="2023-01-02").delete([10, 24, 25])
    assert dates.checked_dates(days)[1] is None
    assert dates.future_dates(days, 2).strftime("%a %d").tolist() == ["Mon 27", "Tue 28"]
    with pytest.warns(CointWarning, match="5 working days"):
        dates.checked_dates(days.delete(range(30, 35)))
    with pytest.raises(DataError, match="gap"):
        dates.checked_dates(days.delete(range(30, 45)))


def test_seasons_follow_the_calendar():
    assert dates.season_of_first_row(REGULAR["quarters"][0], 4) == 1
    assert dates.season_of_first_row(stamps("QE"), 4) == 1
    assert dates.season_of_first_row(stamps("ME"), 12) == 3
    assert dates.season_of_first_row(pd.RangeIndex(9), 4) == 0


def test_row_numbers_are_never_sorted_but_a_jump_is_told():
    for labels in pd.RangeIndex(9, -1, -1), pd.to_timedelta([2, 1, 0], "D"), pd.Index([0, 2, 1]):
        with pytest.warns(CointWarning, match="oldest first"):
            assert dates.checked_dates(labels)[1] is None
    with pytest.warns(CointWarning, match="from 2 to 4"):
        dates.checked_dates(pd.Index([0, 1, 2, 4, 5]))


def test_a_missing_date_is_named():
    with pytest.raises(DataError, match="Row 3 has no date"):
        dates.checked_dates(stamps("D").insert(2, pd.NaT))


@pytest.mark.parametrize(
    "spell", [str, lambda t: t.start_time.date(), lambda t: t.year + (t.quarter - 1) / 4]
)
def test_dates_held_as_text_objects_or_numbers_are_checked_too(spell):
    quarters = REGULAR["quarters"][0]
    labels = pd.Index([spell(quarter) for quarter in quarters])
    assert dates.checked_dates(labels[::-1])[0].equals(quarters)
    with pytest.raises(DataError, match="between 1960Q2 and 1960Q4"):
        dates.checked_dates(labels.delete(5))


def test_labels_that_only_resemble_dates_are_left_with_a_warning():
    labels = pd.Index(["spring 1990", "autumn 1990"])
    with pytest.warns(CointWarning, match="were not checked"):
        assert dates.checked_dates(labels)[0] is labels
