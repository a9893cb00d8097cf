"""Dates that are written as plain numbers: 1959, 195901, 1959.25, or a spreadsheet's day count."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from subspace_coint.data.dates import YEARS
from subspace_coint.data.reading.date_spellings import Form
from subspace_coint.data.reading.digits import Floats
from subspace_coint.data.reading.grid import Mask
from subspace_coint.data.reading.stamps import Fields, no_fields
from subspace_coint.data.spacing import sorted_distinct

_Reading = tuple[Form, NDArray[Any], NDArray[Any], NDArray[Any], str]
# What each program's count of days gives for 1 January 1970.
_EPOCHS = {"Stata's": 3653, "a spreadsheet's": 25_569, "R's": 0, "MATLAB's": 719_529}
_NEARLY_ALL = 0.9
_LONGER_STEPS = {Form.YEAR: (5, 10), Form.MONTH: (3, 6, 12)}


def coded_fields(values: Floats, *, named: bool) -> tuple[Fields, str] | None:
    """The dates that these numbers stand for, and a word on any guess. NaN is no date.

    Unless the column is named as one of dates, the numbers must also advance as dates do.
    """
    present = np.isfinite(values) & (abs(values) < 1e14)
    if present.sum() < (1 if named else 3):
        return None
    for form, year, number, day, guess in _readings(values[present], named):
        first_year = 1000 if named and form == Form.YEAR else YEARS[0]
        valid = (year >= first_year) & (year <= YEARS[1]) & (year % 1 == 0) & (number % 1 == 0)
        per_year = {Form.HALF: 2, Form.QUARTER: 4}.get(form, 12)
        valid &= (number >= 1) & (number <= per_year) & (day >= 1) & (day <= 31) & (day % 1 == 0)
        if valid.mean() < (_NEARLY_ALL if len(valid) > 20 else 0.75):
            continue
        counts = (year * (1 if form == Form.YEAR else per_year) + number)[valid]
        if form == Form.DAY:
            counts = counts * 31 + day[valid]
        if _advances(counts, form, named):
            return _fields(present, valid, form, year, number, day), guess
    return None


def _readings(x: Floats, named: bool) -> Iterator[_Reading]:
    one, year = np.ones(len(x)), np.floor(x)
    if (x == year).all():
        yield Form.YEAR, x, one, one, ""
        yield Form.QUARTER, x // 10, x % 10, one, ""
        if (x % 100).max() == 4 and np.ptp(x // 100) > 0:
            yield Form.QUARTER, x // 100, x % 100, one, ""
        yield Form.MONTH, x // 100, x % 100, one, ""
        yield Form.DAY, x // 10**4, x // 100 % 100, x % 100, ""
        yield from _day_counts(x, named)
        return
    fraction = x - year
    for form, per_year in ((Form.HALF, 2), (Form.QUARTER, 4), (Form.MONTH, 12)):
        for offset in (0, 0.5):  # the start of the period, or its middle
            periods = fraction * per_year - offset
            if (abs(periods - np.rint(periods)) < 0.005 * per_year + 1e-6).all():
                yield form, year, np.rint(periods) + 1, one, ""
    if np.round(fraction * 100, 6).max() == 4:
        yield Form.QUARTER, year, np.round(fraction * 100, 6), one, "Read 1959.01 as a quarter."
    yield Form.QUARTER, year, np.round(fraction * 10, 6), one, ""
    yield Form.MONTH, year, np.round(fraction * 100, 6), one, ""
    yield Form.MONTH, np.round(fraction * 10**4, 6), year, one, ""  # 01.1959


def _day_counts(x: Floats, named: bool) -> Iterator[_Reading]:
    distinct = sorted_distinct(x)
    step = np.median(np.diff(distinct)) if named and len(distinct) > 9 else 0
    # Stata's count is a spreadsheet's 60 years on, so the size decides: 1975, or 2035.
    likely = "MATLAB's" if x.max() > 80_000 else list(_EPOCHS)[bool(x.max() > 27_400)]
    counts = {
        owner: pd.DatetimeIndex((x - _EPOCHS[owner]).astype("M8[D]").astype("M8[s]"))
        for owner in dict.fromkeys([likely, *_EPOCHS])
        if x.max() > 366 and abs(x - _EPOCHS[owner]).max() < 55_000
    }
    # Only from the right zero do the counts keep to the ends of months, or to working days.
    for owner, days in counts.items():
        months = len(distinct) > 3 and (days.is_month_start.all() or days.is_month_end.all())
        if months or (step == 1 and days.day_of_week.max() < 5):
            yield _days(days, f"{owner} count of days")
    is_even = step in (1, 7) and likely in counts
    if is_even and (x.min() > 10_000 or counts[likely].day_of_week.max() < 5):
        yield _days(counts[likely], f"{likely} count of days")
    for unit, per_day in (("s", 86_400), ("ms", 86_400_000)):
        steps = np.diff(distinct)
        if len(steps) and (steps % per_day == 0).all() and abs(x).max() < 1e5 * per_day:
            yield _days(pd.DatetimeIndex(x.astype(np.int64).astype(f"M8[{unit}]")), "Unix times")


def _days(days: pd.DatetimeIndex, kind: str) -> _Reading:
    guess = f"The numbers that date the rows were read as {kind}, from {days.min().date()}."
    return Form.DAY, days.year.to_numpy(), days.month.to_numpy(), days.day.to_numpy(), guess


def _advances(counts: Floats, form: Form, named: bool) -> bool:
    """Whether most changes from row to row are one step, all in the same direction."""
    steps = np.diff(counts)
    steps = steps[steps != 0]
    if named or not len(steps):
        return named
    if form == Form.DAY:
        return bool(max((steps > 0).mean(), (steps < 0).mean()) >= _NEARLY_ALL)
    if len(steps) > 3 and np.ptp(steps) == 0 and abs(steps[0]) in _LONGER_STEPS.get(form, ()):
        return True
    needed = 0.8 if len(steps) > 5 else 1
    return bool(len(steps) > 1 and max((steps == 1).mean(), (steps == -1).mean()) >= needed)


def _fields(present: Mask, valid: Mask, form: Form, *parts: NDArray[Any]) -> Fields:
    fields = no_fields(len(present))
    rows = np.flatnonzero(present)[valid]
    fields["form"][rows] = form
    for name, part in zip(("year", "number", "day"), parts, strict=True):
        fields[name][rows] = part[valid]
    return fields
