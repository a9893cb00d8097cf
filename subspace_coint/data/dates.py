"""The labels of a table's rows: checked, named and continued."""

import re
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from subspace_coint.data.spacing import ONE_DAY, spacing_of, usual
from subspace_coint.errors import DataError, OptionError, warn

Order = NDArray[np.intp]

# Exchanges close for up to three days at Christmas, and for over a week at the lunar new year.
USUAL_HOLIDAY = 3
LONGEST_HOLIDAY = 10
YEARS = (1600, 2200)

_HOLDS_A_YEAR = re.compile(r"(?<![\d.])(1[6-9]|2[01])\d\d|\d/\d\d?/\d")
_PER_YEAR = {"Y": 1, "Q": 4, "M": 12, "W": 52}
_GAP_CURE = "Add the missing rows, or use the sample on one side of the gap."


def checked_dates(index: pd.Index) -> tuple[pd.Index, Order | None]:
    """The index in time order, and the rows' new order if that differs.

    Gaps and repeated dates are refused. Dates held as text are read; other labels are left alone.
    """
    if isinstance(index, pd.RangeIndex) and index.step == 1:
        return index, None
    if isinstance(index, pd.PeriodIndex):
        ordinals = index.asi8
        if (ordinals[1:] - ordinals[:-1] == 1).all():
            return index, None
    index = as_dates(index)
    if len(index) < 2:
        return index, None
    if not is_dated(index):
        _check_row_numbers(index)
        return index, None
    if index.hasnans:
        row = int(np.argmax(index.isna())) + 1
        raise DataError(f"Row {row} has no date. Give it one, or drop the row.")
    index, order = _in_time_order(index)
    _check_spacing(index)
    return index, order


def as_dates(index: pd.Index) -> pd.Index:
    """Dates held as text, as Python objects or as numbers such as 1959.25 become true dates."""
    if not len(index) or is_dated(index) or not _HOLDS_A_YEAR.search(str(index[0])):
        return index
    # Imported late, since the reader checks its own dates with this module.
    from subspace_coint.data.reading.indexing import dates_of_labels

    dates = dates_of_labels(index)
    if dates is None and not pd.api.types.is_numeric_dtype(index.dtype):
        warn(
            f"The row labels, such as {str(index[0])!r}, could not be read as dates, so their "
            "order and gaps were not checked. Use a PeriodIndex or a DatetimeIndex."
        )
    return index if dates is None else dates


def is_dated(index: pd.Index) -> bool:
    """Whether the labels are periods, time stamps or whole numbers that read as years."""
    if isinstance(index, pd.PeriodIndex | pd.DatetimeIndex):
        return True
    if not is_numbered(index) or not len(index) or index.hasnans:
        return False
    return bool(YEARS[0] <= index.min() and index.max() <= YEARS[1])


def date_label(index: pd.Index, row: int) -> str:
    """How a message names a row: "1971Q3", "2023-01-03" or "row 17"."""
    label = index[row]
    if isinstance(label, pd.Timestamp):
        return str(label.date() if label == label.normalize() else label)
    if isinstance(label, int | np.integer) and not is_dated(index):
        return f"row {label}"
    return str(label)


def periods_per_year(index: pd.Index) -> int | None:
    """1, 2, 4, 12 or 52, say. None for days, and where there are no dates."""
    if isinstance(index, pd.PeriodIndex):
        base, step = _PER_YEAR.get(index.freqstr.lstrip("0123456789")[0], 0), _step(index.asi8)
    elif isinstance(index, pd.DatetimeIndex) and len(index) > 1:
        spacing = spacing_of(index)
        base, step = {"month": 12, "day": 364}.get(spacing.unit, 0), spacing.step
        if spacing.unit == "day" and step % 7:
            return None
    elif is_dated(index):
        base, step = 1, _step(index.to_numpy())
    else:
        return None
    return base // step if base and base % step == 0 else None


def season_of_first_row(index: pd.Index, seasons: int) -> int:
    """The first row's season, from 0. It is 0 where the seasons are not those of the calendar."""
    if seasons < 2 or periods_per_year(index) != seasons:
        return 0
    first = index[0]
    if seasons == 4:
        return int(first.quarter - 1)
    if 12 % seasons == 0:
        return int((first.month - 1) * seasons // 12)
    return int((first.week - 1) % 52 * seasons // 52)


def future_dates(index: pd.Index, steps: int) -> pd.Index:
    """The labels of the next rows. Trading days skip weekends, but not holidays yet to come."""
    ahead = np.arange(1, steps + 1)
    if isinstance(index, pd.PeriodIndex):
        if index.freqstr == "D":
            return future_dates(index.to_timestamp(), steps).to_period("D")
        ordinals = index.asi8[-1] + _step(index.asi8) * ahead
        return pd.PeriodIndex.from_ordinals(ordinals, freq=index.freq, name=index.name)
    if isinstance(index, pd.DatetimeIndex) and len(index):
        try:
            return _future_stamps(index, ahead).rename(index.name)
        except (OverflowError, ValueError):
            raise OptionError(
                f"{steps} steps after {date_label(index, -1)} is past the last date that pandas "
                "can hold. Ask for fewer steps, or use a PeriodIndex."
            ) from None
    if is_numbered(index) and len(index) and index.is_monotonic_increasing:
        step = _step(index.to_numpy()[-9:])
        first = int(index[-1]) + step
        return pd.RangeIndex(first, first + step * steps, step, name=index.name)
    return pd.RangeIndex(len(index), len(index) + steps)


def is_numbered(index: pd.Index) -> bool:
    """Whether the labels are whole numbers: those of rows, or years."""
    return bool(pd.api.types.is_integer_dtype(index.dtype))


def positions(held: pd.Index, labels: pd.Index) -> Order:
    """Where each label stands among those held, or −1. The same date may be spelt in any way."""
    held, labels = held.to_flat_index(), labels.to_flat_index()
    if is_dated(held) and is_dated(labels):
        held, labels = _in_one_kind(held, labels)
    first = ~held.duplicated()
    found = held[first].get_indexer(labels)
    return np.where(found < 0, -1, np.flatnonzero(first)[found])


def rows_until(index: pd.Index, label: pd.Index) -> int | None:
    """How many rows after the first one a label comes, if it is one of the rows or their sequel."""
    # Holidays yet to come cannot be counted.
    for steps in (0, 1) if skips_holidays(index) else (0, 2**6, 2**10, 2**16):
        with suppress(OptionError):
            rows = index.append(future_dates(index, steps)) if steps else index
            if (found := positions(rows, label)[0]) >= 0:
                return int(found)
    return None


def skips_holidays(index: pd.Index) -> bool:
    """Whether trading days are absent, so that a count of rows drifts from the day of the week."""
    if isinstance(index, pd.PeriodIndex) and index.freqstr in ("D", "B"):
        index = index.to_timestamp()
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 2:
        return False
    return bool((spacing_of(index).strides > 1).any())


def _in_one_kind(one: pd.Index, other: pd.Index) -> tuple[pd.Index, pd.Index]:
    """Periods, if either has them or both stand for months, quarters or years; or else stamps."""
    if is_numbered(one) and is_numbered(other):
        return one, other
    both = [
        pd.PeriodIndex.from_ordinals(each.to_numpy(np.int64) - 1970, freq="Y")
        if is_numbered(each)
        else each
        for each in (one, other)
    ]
    code = next((each.freq for each in both if isinstance(each, pd.PeriodIndex)), None)
    if code is None:
        runs = [each.unique().dropna().sort_values() for each in both]
        counts = {periods_per_year(run) for run in runs if len(run) > 1}
        code = {1: "Y", 4: "Q", 12: "M"}.get(counts.pop() or 0) if len(counts) == 1 else None
    if code is None and all(each.tz is not None for each in both):
        return one, other.tz_convert(one.tz)
    for side, each in enumerate(both):
        if isinstance(each, pd.DatetimeIndex):
            local = each.tz_localize(None)
            both[side] = local if code is None else local.to_period(code)
    return both[0], both[1]


def _step(ordinals: NDArray[Any]) -> int:
    return max(usual(np.diff(ordinals)), 1) if len(ordinals) > 1 else 1


def _check_row_numbers(index: pd.Index) -> None:
    """Row numbers out of step are the trace of `dropna`, of a shuffle or of a reversal."""
    numbered = is_numbered(index) or isinstance(index, pd.TimedeltaIndex)
    if not numbered or index.hasnans:
        return
    gaps = np.diff(index.to_numpy().astype(np.int64))
    if (odd := (gaps <= 0) if (gaps <= 0).any() else gaps != gaps.min()).any():
        row = int(odd.argmax())
        warn(
            f"The row labels jump from {index[row]} to {index[row + 1]}, but the rows are taken "
            "as consecutive and oldest first. If they are, reset the index; if not, restore them."
        )


def _in_time_order(index: pd.Index) -> tuple[pd.Index, Order | None]:
    if not index.is_unique:
        label = date_label(index, int(np.argmax(index.duplicated())))
        raise DataError(f"The date {label} is a duplicate. Keep one row for each date.")
    if index.is_monotonic_increasing:
        return index, None
    found = "newest first" if index.is_monotonic_decreasing else "out of time order"
    warn(f"The rows were {found}, and have been sorted oldest first.")
    order = index.argsort()
    return index[order], order


def _check_spacing(index: pd.Index) -> None:
    stamps = index
    if isinstance(index, pd.PeriodIndex) and index.freqstr.lstrip("0123456789")[0] not in "YQMW":
        stamps = index.to_timestamp()
    allowed = 1
    if isinstance(stamps, pd.DatetimeIndex):
        spacing = spacing_of(stamps)
        strides = spacing.strides
        allowed += LONGEST_HOLIDAY if spacing.unit == "trading day" else 0
    else:
        ordinals = index.asi8 if isinstance(index, pd.PeriodIndex) else index.to_numpy(np.int64)
        strides = np.diff(ordinals) / _step(ordinals)

    def between(row: Any) -> str:
        return f"between {date_label(index, int(row))} and {date_label(index, int(row) + 1)}"

    if (uneven := (strides < 1) | (strides % 1 != 0)).any():
        raise DataError(
            f"The dates are not evenly spaced: the step {between(uneven.argmax())} is not the "
            "usual one. Resample the data to one frequency."
        )
    if (gaps := strides > allowed).any():
        more = f", the first of {gaps.sum()}" if gaps.sum() > 1 else ""
        raise DataError(f"There is a gap in the dates {between(gaps.argmax())}{more}. {_GAP_CURE}")
    if strides.max() > USUAL_HOLIDAY + 1:
        warn(
            f"{int(strides.max()) - 1} working days are absent {between(strides.argmax())}. "
            "They are taken as a holiday, and not as a gap."
        )


def _future_stamps(index: pd.DatetimeIndex, ahead: NDArray[Any]) -> pd.DatetimeIndex:
    last = index[-1]
    if index.freq is not None or len(index) < 2:
        return pd.date_range(last, periods=len(ahead) + 1, freq=index.freq, unit=index.unit)[1:]
    spacing = spacing_of(index)
    if spacing.unit == "clock":
        return last + pd.TimedeltaIndex((spacing.step * ahead).astype("m8[us]"))
    today = np.datetime64(last.date())
    if spacing.unit == "month":
        months = today.astype("M8[M]") + (spacing.step * ahead).astype("m8[M]")
        month_ends = (months + np.timedelta64(1, "M")).astype("M8[D]") - ONE_DAY
        day = 31 if (index.days_in_month - index.day).max() < 5 and index.day.nunique() > 1 else 0
        usual_day = day or usual(index.day.to_numpy())
        days = np.minimum(months.astype("M8[D]") + (usual_day - 1) * ONE_DAY, month_ends)
    elif spacing.unit == "day":
        days = today + spacing.step * ahead * ONE_DAY
    else:
        days = np.busday_offset(today, ahead, roll="backward", weekmask=spacing.open_days)
    naive = last.tz_localize(None)
    stamps = pd.DatetimeIndex(days.astype("M8[s]")).as_unit(index.unit) + (
        naive - naive.normalize()
    )
    return stamps.tz_localize(index.tz, ambiguous=False, nonexistent="shift_forward")
