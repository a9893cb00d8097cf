"""The calendar that a run of time stamps keeps: months, weeks, trading days or a clock."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

DAY = 86_400_000_000  # in microseconds, the unit of the stamps here
ONE_DAY = np.timedelta64(1, "D")


@dataclass(frozen=True)
class Spacing:
    """`strides[i]` counts the steps from row i to row i + 1: 1 unless something is amiss."""

    unit: Literal["month", "day", "trading day", "clock"]
    step: int
    strides: NDArray[Any]
    open_days: str = "1111111"  # Monday first


def usual(gaps: NDArray[Any]) -> int:
    """The lower median: the step of evenly spaced data, whatever few gaps they have."""
    middle = (len(gaps) - 1) // 2
    return int(np.partition(gaps, middle)[middle])


def sorted_distinct(values: NDArray[Any]) -> NDArray[Any]:
    """`np.unique`, whose hash table takes far more than linear time on a million dates."""
    ordered = np.sort(values, kind="stable")
    return ordered[np.r_[True, ordered[1:] != ordered[:-1]][: len(ordered)]]


def spacing_of(index: pd.DatetimeIndex) -> Spacing:
    """The spacing of two or more distinct stamps in ascending order."""
    local = index.tz_localize(None).to_numpy().astype("M8[us]")
    step = usual(np.diff(local.view(np.int64)))
    if step < 0.8 * DAY:
        return _clock(index, local)
    days = local.astype("M8[D]")
    gaps = np.diff(days.view(np.int64))
    step = max(usual(gaps), 1)
    months = np.diff(days.astype("M8[M]").view(np.int64))
    whole_weeks = step % 7 == 0 and not (gaps % step).any() and (months != months[0]).any()
    if step >= 28 and not whole_weeks:
        step = max(usual(months), 1)
        return Spacing("month", step, months / step)
    if step >= 5 or (step > 1 and (gaps == step).all()):
        # A holiday moves a weekly figure by a day or two.
        return Spacing("day", step, np.rint(gaps / step))
    counts = np.bincount((days.view(np.int64) + 3) % 7, minlength=7)
    is_open = counts >= counts.max() / 3
    if len(days) < 14:  # too few to tell a closed day from one not yet seen
        is_open[:5], is_open[5:] = True, counts[5:].any()
    if is_open.all():
        return Spacing("day", 1, gaps)
    mask = "".join("01"[int(flag)] for flag in is_open)
    closed = np.busday_count(days[:-1] + ONE_DAY, days[1:], weekmask=mask)
    return Spacing("trading day", 1, np.where(gaps > 0, closed + 1, 0), mask)


def _clock(index: pd.DatetimeIndex, local: NDArray[Any]) -> Spacing:
    gaps = np.diff(index.as_unit("us").asi8)
    step = max(usual(gaps), 1)
    if (gaps == step).all():
        return Spacing("clock", step, np.ones(len(gaps), np.int64))
    days, time_of_day = np.divmod(local.view(np.int64), DAY)
    closes_nightly = np.ptp(time_of_day) + step < DAY
    overnight = np.diff(days) > 0
    weekend = (gaps >= DAY) & (gaps <= 4 * DAY) & np.isin((days[:-1] + 3) % 7, (4, 5))
    closed = overnight & (gaps <= 7 * DAY) if closes_nightly else weekend
    return Spacing("clock", step, np.where(closed, 1, np.round(gaps / step, 2)))
