"""Read the dates: from a column's cells to fields, and from the fields to points in time."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from subspace_coint.data.reading.date_spellings import Form, date_spelling
from subspace_coint.data.reading.grid import Grid, Ints, Mask
from subspace_coint.data.reading.request import Request, option
from subspace_coint.data.spacing import sorted_distinct, spacing_of
from subspace_coint.errors import DataError

Times = NDArray[np.datetime64]
Fields = defaultdict[str, NDArray[Any]]  # by row: "form", "year", "number", "day", "hour"…

MONTHS_IN = {Form.YEAR: 12, Form.HALF: 6, Form.QUARTER: 3, Form.MONTH: 1}
_LAST_SHORT_YEAR = 2049
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


@dataclass(frozen=True)
class Stamps:
    """When each row's period begins, and its form: NONE, one of MONTHS_IN, or DAY."""

    forms: Ints
    times: Times
    need_order: bool = False  # rows out of order would point to a misreading, so are not sorted

    def __getitem__(self, rows: Ints | Mask) -> Self:
        return type(self)(self.forms[rows], self.times[rows], self.need_order)


def no_fields(count: int) -> Fields:
    return defaultdict(lambda: np.zeros(count, np.int32))


def read_fields(grid: Grid, column: int) -> Fields:
    """The fields of every cell of the column that is spelled as a date, or as part of one."""
    fields = no_fields(len(grid.kinds))
    for batch in grid.by_shape(np.arange(len(grid.kinds)), column):
        if spelling := date_spelling(batch.shape):
            rows, spans = batch.positions, spelling.fields
            fields["form"][rows] = spelling.form
            for name, values in zip(spans, batch.whole_numbers([*spans.values()]), strict=True):
                fields[name][rows] = values
            if span := spans.get("fraction"):
                fields["fraction"][rows] *= 10 ** (6 - span.stop + span.start)
            for name, value in spelling.fixed.items():
                fields[name][rows] = value
    return fields


def stamps_of(fields: Fields, request: Request) -> Stamps:
    """Settle what the spelling leaves open, and say so. Impossible dates get the form NONE."""
    fields = defaultdict(fields.default_factory, fields)
    if (fields["form"] == Form.NUMBERED).any():
        fields["form"] = _numbered_periods(fields, request)
    if _skips_week_53(fields):
        fields["from_new_year"] = (fields["form"] == Form.WEEK).astype(np.int32)
        request.note(
            "No year has a week 53, so the weeks were counted from 1 January, 52 to a year, as "
            "Stata does. If they are calendar weeks, week 53 is missing."
        )
    # A spreadsheet that guessed wrongly leaves some dates as text, and swaps the others.
    is_mixed = (fields["form"] == Form.TRIPLE).any() and (fields["form"] == Form.DAY).any()
    if (fields["form"] == Form.TRIPLE).any():
        fields = _in_order(fields, request.date_order or _date_order(fields, request))
    stamps = replace(plain_stamps(fields), need_order=bool(is_mixed or "is_short" in fields))
    if "is_short" in fields and (short := (fields["is_short"] > 0) & (stamps.forms > 0)).any():
        years = stamps.times[short].astype("M8[Y]")
        request.note(f"The two-digit years were read as {years.min()} to {years.max()}.")
    if "sign" in fields:
        return _in_one_zone(stamps, fields, request)
    return stamps


def plain_stamps(fields: Fields) -> Stamps:
    """The stamps of fields that leave nothing open."""
    forms, year, number = fields["form"].astype(np.int8), fields["year"], fields["number"]
    if "is_short" in fields and (short := fields["is_short"] > 0).any():
        year = year.copy()
        year[short] = _full_years(fields["short_year"][short])
    months_in = np.array([MONTHS_IN.get(form, 1) for form in Form], np.int32)[forms]
    weeks, is_day = forms == Form.WEEK, forms == Form.DAY
    month = np.where((forms == Form.YEAR) | weeks, 0, (number - 1) * months_in)
    valid = (year >= 1000) & (year < 9999) & (month >= 0) & (month < 12) & (forms <= Form.WEEK)
    days, lengths = _month_starts(np.where(valid, (year - 1970) * 12 + month, 0))
    if is_day.any():
        valid &= ~is_day | ((fields["day"] >= 1) & (fields["day"] <= lengths))
        days += np.where(is_day, fields["day"] - 1, 0)
    if weeks.any():  # ISO 8601: week 1 holds 4 January, and starts on a Monday
        valid &= ~weeks | ((number >= 1) & (number <= 53))
        to_monday = np.where(fields.get("from_new_year", 0), 0, 3 - (days + 6) % 7)
        days[weeks] += (to_monday + 7 * (number - 1))[weeks]
        forms[weeks] = Form.DAY
    seconds = days * 86400
    if "hour" in fields:
        hour = fields["hour"]
        if "half" in fields:
            hour = np.where(fields["half"] == 0, hour, hour % 12 + 12 * (fields["half"] > 0))
        valid &= (hour <= 24) & (fields["minute"] < 60) & (fields["second"] < 61)
        seconds += (hour * 60 + fields["minute"]) * 60 + fields["second"]
    times = seconds * 10**6 + fields.get("fraction", 0)
    return Stamps(forms * valid, times.view("M8[us]"))


def _skips_week_53(fields: Fields) -> bool:
    """Whether the weeks run on past a year to which ISO 8601 gives 53, and none is the 53rd."""
    weeks = (fields["form"] == Form.WEEK) & (fields["year"] >= 1000)
    if not weeks.any() or fields["number"][weeks].max() != 52:
        return False
    years = sorted_distinct(fields["year"][weeks])[:-1].tolist()
    return any(date(year, 12, 28).isocalendar().week == 53 for year in years)


def _month_starts(months: Ints) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The first day and the length of each month since 1970, from a table of the few there are."""
    first = int(months.min())
    table = np.arange(first, int(months.max()) + 2).astype("M8[M]").astype("M8[D]").view(np.int64)
    return table[months - first], np.diff(table)[months - first]


def _full_years(short: Ints) -> Ints:
    """The years in one unbroken span, which ends by 2049."""
    seen = sorted_distinct(short)
    if len(seen) == 100:
        years = np.rint(np.unwrap(short, period=100)).astype(np.int32)
    else:
        first = seen[(np.argmax(np.diff(seen, append=seen[0] + 100)) + 1) % len(seen)]
        years = np.where(short < first, short + 100, short)
    return years + (_LAST_SHORT_YEAR - years.max()) // 100 * 100


def _numbered_periods(fields: Fields, request: Request) -> Ints:
    """1959:1 is a quarter if the count restarts after 4, and 1959/60 is a fiscal year."""
    rows = fields["form"] == Form.NUMBERED
    years, numbers = fields["year"][rows], fields["number"][rows]
    form = Form.MONTH
    if (numbers == (years + 1) % 100).all() and np.ptp(years) > 0:
        form = Form.YEAR
        request.note("Years such as 1959/60 were dated by the year in which they begin.")
    elif np.ptp(years) > 0 and np.ptp(numbers) > 0 and len(numbers) > 2:
        highest = np.quantile(numbers, 0.9, method="higher")  # a stray number must not decide
        if highest == 2 or 3 <= highest <= 4:
            form = Form.HALF if highest == 2 else Form.QUARTER
        elif len(sorted_distinct(numbers)) > 40:
            form = Form.WEEK
    return np.where(rows, form, fields["form"])


def _in_order(fields: Fields, order: str) -> Fields:
    rows = fields["form"] == Form.TRIPLE
    ordered = defaultdict(fields.default_factory, fields)
    ordered["form"] = np.where(rows, Form.DAY, fields["form"])
    targets = {"d": "day", "m": "number", "y": "short_year"}
    for letter, source in zip(order, ("number", "day", "short_year"), strict=True):
        ordered[targets[letter]] = np.where(rows, fields[source], fields[targets[letter]])
    return ordered


def _date_order(fields: Fields, request: Request) -> str:
    """The order in which the most dates exist, and then the one that spaces them evenly."""
    rows = fields["form"] == Form.TRIPLE
    orders = ["dmy", "mdy", "ymd"] if fields.get("is_short", ~rows)[rows].all() else ["dmy", "mdy"]
    readings = {order: plain_stamps(_in_order(fields, order)) for order in orders}
    valid = {order: np.count_nonzero(stamps.forms) for order, stamps in readings.items()}
    times = {
        order: sorted_distinct(stamps.times[stamps.forms == Form.DAY])
        for order, stamps in readings.items()
        if valid[order] == max(valid.values())
    }
    best = next(iter(times))
    if len(times) == 1 or all(np.array_equal(times[best], other) for other in times.values()):
        return best
    faults = {order: calendar_faults(stamps) for order, stamps in times.items()}
    best = min(faults, key=faults.__getitem__)
    rivals = [o for o in faults if o != best and faults[o] <= 2 * faults[best]]
    if all(_same_years(readings[best], readings[rival]) for rival in rivals):
        if not rivals:
            request.note(
                f"The dates were read {_ORDER_NAMES[best]}, the only way that spaces them evenly."
            )
        return best
    choices = [f"{option('date_order', o)} ({_ORDER_NAMES[o]})" for o in (best, *rivals)]
    raise DataError(f"The day and the month cannot be told apart. Set {' or '.join(choices)}.")


def calendar_faults(times: Times) -> int:
    """The number of uneven steps among distinct times in ascending order."""
    if len(times) < 2:
        return 0
    spacing = spacing_of(pd.DatetimeIndex(times))
    holiday = 3 if spacing.unit == "trading day" else 0
    return int(((spacing.strides < 1) | (spacing.strides > 1 + holiday)).sum())


def _same_years(one: Stamps, other: Stamps) -> bool:
    """Whether both readings give the same annual dates, for which the order is of no account."""
    years, others = (stamps.times[one.forms > 0].astype("M8[Y]") for stamps in (one, other))
    distinct = len(sorted_distinct(one.times[one.forms > 0]))
    return bool((years == others).all() and len(sorted_distinct(years)) == distinct)


def _in_one_zone(stamps: Stamps, fields: Fields, request: Request) -> Stamps:
    """Days keep their local date. Hours go to UTC if summer time would repeat or skip one."""
    offsets = fields["sign"] * (60 * fields["zone_hour"] + fields["zone_minute"])
    dated = stamps.forms > 0
    times = sorted_distinct(stamps.times[dated])
    one_a_day = len(sorted_distinct(times.astype("M8[D]"))) == len(times)
    if one_a_day or len(sorted_distinct(offsets[dated])) < 2:
        return stamps
    request.note("The times have several offsets, and were converted to UTC.")
    return replace(stamps, times=stamps.times - offsets.astype("m8[m]"))
