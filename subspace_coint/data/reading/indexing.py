"""From the dates of rows to a pandas index, and from a date that the user gives to rows."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from subspace_coint.data.dates import periods_per_year
from subspace_coint.data.reading.coded_dates import coded_fields
from subspace_coint.data.reading.date_spellings import Form
from subspace_coint.data.reading.grid import SEPARATOR, Grid, Ints, Mask
from subspace_coint.data.reading.request import Request
from subspace_coint.data.reading.stamps import MONTHS_IN, Stamps, Times, read_fields, stamps_of
from subspace_coint.data.spacing import ONE_DAY, spacing_of
from subspace_coint.errors import DataError, OptionError

MONTHS = {"annual": 12, "half-yearly": 6, "quarterly": 3, "monthly": 1}
_INSTANT = np.timedelta64(1, "us")
_NAMES = {1: "annual", 2: "half-yearly", 4: "quarterly", 12: "monthly", 52: "weekly"}


def periods(times: Times, months: int) -> pd.PeriodIndex:
    """The periods of so many months that hold these times. A half-year is its first quarter."""
    length, code = {12: (12, "Y"), 6: (3, "Q"), 3: (3, "Q")}.get(months, (1, "M"))
    count = times.astype("M8[M]").view(np.int64)
    count = count // months * months if months == 6 else count
    return pd.PeriodIndex.from_ordinals(count // length, freq=code, name="date")


def indexes(stamps: Stamps) -> Iterator[tuple[Ints, pd.Index, str]]:
    """For each frequency among the rows: their positions, their dates and the frequency's name."""
    parts: dict[str, list[tuple[Ints, pd.Index]]] = {}
    for form in map(Form, np.flatnonzero(np.bincount(stamps.forms)).tolist()):
        positions: Ints = np.flatnonzero(stamps.forms == form)
        times = stamps.times[positions]
        if form == Form.DAY:
            index, name = _days(times)
        else:
            index, name = periods(times, MONTHS_IN[form]), _NAMES[12 // MONTHS_IN[form]]
        parts.setdefault(name, []).append((positions, index))
    for name, ((positions, index), *others) in parts.items():
        if others:
            positions = np.concatenate([positions, others[0][0]])
            index, positions = index.append(others[0][1])[positions.argsort()], np.sort(positions)
        yield positions, index, name


def dates_of_labels(labels: pd.Index) -> pd.Index | None:
    """The dates that a frame's row labels spell, if they all do so beyond doubt."""
    if pd.api.types.is_numeric_dtype(labels.dtype):
        if not (coded := coded_fields(labels.to_numpy(float, na_value=np.nan), named=False)):
            return None
        fields = coded[0]
    else:
        lines = "".join(" ".join(str(label).split())[:100] + "\n" for label in labels)
        fields = read_fields(Grid.of(lines.encode(errors="replace"), ""), 0)
    # A lone 04/01/1984 has no neighbours to tell its day from its month.
    if len(labels) == 1 and fields["form"][0] == Form.TRIPLE:
        low, high = sorted((fields["day"][0], fields["number"][0]))
        if low < high <= 12:
            return None
    try:
        stamps = stamps_of(fields, Request())
    except DataError:
        return None
    found = list(indexes(stamps)) if stamps.forms.all() else []
    return found[0][1].rename(labels.name) if len(found) == 1 else None


def coarser(index: pd.Index, name: str) -> tuple[pd.Index, str]:
    """Ordered dates at a lower frequency, if they keep to one: every third month is a quarter."""
    if len(index) > 3 and name in ("daily", "weekly", "monthly", "quarterly"):
        lower, lower_name = _days(start_times(index))
        if lower_name != name and lower_name in _NAMES.values() and lower.is_unique:
            return lower, lower_name
    return index, name


def start_times(index: pd.Index) -> Times:
    if not isinstance(index, pd.PeriodIndex):
        return index.tz_localize(None).to_numpy("M8[us]")
    months = {"Y": 12, "Q": 3, "M": 1}[index.freqstr[0]]
    return (index.asi8 * months).view("M8[M]").astype("M8[us]")


def rows_between(index: pd.Index, start: str | None, end: str | None) -> Mask:
    """The rows whose periods overlap those from `start` to `end`. Undated rows go by number."""
    keep = np.ones(len(index), bool)
    if start is None and end is None:
        return keep
    if not isinstance(index, pd.PeriodIndex | pd.DatetimeIndex):
        for text in filter(None, (start, end)):
            if not text.isdecimal():
                raise OptionError(f"The rows have no dates, so give a row number, not {text!r}.")
        return np.asarray((index >= int(start or 0)) & (index <= int(end or index.max())))
    first = start_times(index)
    after = start_times(index + 1) if isinstance(index, pd.PeriodIndex) else first + _INSTANT
    if start is not None:
        keep &= after > _span(start)[0]
    if end is not None:
        keep &= first < _span(end)[1]
    return keep


def _span(text: str) -> tuple[np.datetime64, np.datetime64]:
    """When the period that the text names begins, and when the next one does."""
    cell = " ".join(text.replace(SEPARATOR, " ").split())
    fields = read_fields(Grid.of(f"{cell}\n".encode(errors="replace"), ""), 0)
    spelled = fields["form"][0]
    is_doubtful = spelled == Form.TRIPLE or (spelled == Form.NUMBERED and "-" not in cell)
    is_doubtful |= re.fullmatch(r"\d+[.,]\d*[1-9]\d*", cell) is not None
    stamps = None if is_doubtful or fields["is_short"][0] else stamps_of(fields, Request())
    if stamps is None or not stamps.forms[0]:
        raise OptionError(f"{text!r} is not a date such as 1971, 1971Q3, 1971-07 or 1971-07-31.")
    first, form = stamps.times[0], Form(stamps.forms[0])
    if form != Form.DAY:
        return first, first.astype("M8[M]") + np.timedelta64(MONTHS_IN[form], "M")
    return first, first + (_INSTANT if ":" in cell else ONE_DAY)


def _days(times: Times) -> tuple[pd.Index, str]:
    """Days, or the months, quarters or years for which they stand."""
    index = pd.DatetimeIndex(times, name="date")
    distinct = (
        index if index.is_monotonic_increasing and index.is_unique else index.unique().sort_values()
    )
    if len(distinct) < 2:
        return index, "daily"
    spacing = spacing_of(distinct)
    if spacing.unit == "clock":
        return index, "intraday"
    if spacing.unit == "month" and spacing.strides.min() > 0:
        # Data that turn from quarterly to monthly must show as gaps, and not as duplicates.
        step = int(np.gcd.reduce(np.rint(spacing.strides * spacing.step).astype(int)))
        months = next(months for months in (12, 6, 3, 1) if step % months == 0)
        return periods(times, months), _NAMES[12 // months]
    if spacing.unit == "month":
        return periods(times, 1), "monthly"
    is_weekly = spacing.unit == "day" and periods_per_year(distinct) == 52
    return index.normalize(), "weekly" if is_weekly else "daily"
