"""Join series on their dates, and cut them to the sample that they share."""

from collections import defaultdict

import numpy as np
import pandas as pd

from subspace_coint.data.dates import LONGEST_HOLIDAY, checked_dates, date_label
from subspace_coint.data.reading.extraction import Column
from subspace_coint.data.reading.indexing import MONTHS, periods, start_times
from subspace_coint.data.reading.request import FREQUENCIES, Request, listed, option
from subspace_coint.data.spacing import spacing_of
from subspace_coint.errors import DataError, OptionError, counted, warn

_FINENESS = (*FREQUENCIES, "intraday")


def joined(columns: list[Column], request: Request) -> pd.DataFrame:
    """One table without gaps and, unless they are to be kept, without missing values."""
    series = _at_one_frequency(columns, request)
    if not columns[0].frequency and len({len(values) for values in series}) > 1:
        sizes = listed(f"{values.name} {len(values)}" for values in series)
        raise DataError(
            f"Files without dates must have equally many rows, but these have: {sizes}."
        )
    table = pd.concat(series, axis=1, sort=True)
    if table.isna().to_numpy().any():
        table = _trimmed(table, request)
        if not request.keep_missing:
            table = _complete(table)
    checked_dates(table.index)
    return table


def _at_one_frequency(columns: list[Column], request: Request) -> list[pd.Series]:
    names = defaultdict(list)
    for column in columns:
        names[column.frequency].append(str(column.values.name))
    if "" in names and (len(names) > 1 or request.frequency):
        raise DataError(
            f"There are no dates for {listed(names[''])}, to join them by or to give them a "
            "frequency. Add a column of dates."
        )
    target = request.frequency
    if len(names) == 1 and target in (None, *names):
        return [column.values for column in columns]
    lowest = min(names, key=_FINENESS.index)
    found = "; ".join(
        f"{listed(these)} {'is' if len(these) == 1 else 'are'} {frequency}"
        for frequency, these in names.items()
    )
    if target is None:
        cure = f", or average the others with {option('frequency', lowest)}" * (lowest in MONTHS)
        raise DataError(
            f"The frequencies differ: {found}. Choose series of one with {option('columns')}{cure}."
        )
    if target not in MONTHS or _FINENESS.index(target) > _FINENESS.index(lowest):
        raise OptionError(
            f"The data cannot be made {target}: {found}. They can only be averaged, over months "
            "or longer periods."
        )
    finer = [name for frequency, these in names.items() if frequency != target for name in these]
    warn(f"Made {target} by averaging, over whole periods only: {listed(finer)}.")
    return [c.values if c.frequency == target else _averaged(c, MONTHS[target]) for c in columns]


def _averaged(column: Column, months: int) -> pd.Series:
    values = column.values.dropna()
    times = start_times(values.index)
    groups = values.groupby(periods(times, months))
    if column.frequency in MONTHS:
        return groups.mean().where(groups.count() == months // MONTHS[column.frequency])
    checked_dates(values.index)
    # A first or last period is whole if the data come within a week or a long weekend of its edge.
    slack = np.timedelta64(7 if column.frequency == "weekly" else 4, "D")
    beyond = periods(np.concatenate([times[:1] - slack, times[-1:] + slack]), months)
    means = groups.mean()
    return means.mask(means.index.isin(beyond))


def _trimmed(table: pd.DataFrame, request: Request) -> pd.DataFrame:
    present = table.notna().to_numpy()
    if not present.any(axis=0).all() and not (request.keep_missing and present.any()):
        raise DataError(
            f"There are no values of {listed(table.columns[~present.any(axis=0)])} in this sample. "
            f"Leave them out with {option('columns')}, or choose other dates."
        )
    filled = np.flatnonzero(present.any(axis=1))
    if empty := len(table) - (filled[-1] + 1 - filled[0]):
        warn(f"Dropped {counted(empty, 'row')} without any values, at the start or the end.")
        table, present = table.iloc[filled[0] : filled[-1] + 1], present[filled[0] : filled[-1] + 1]
    if request.keep_missing:
        return table
    firsts, lasts = present.argmax(axis=0), len(table) - 1 - present[::-1].argmax(axis=0)
    first, last = int(firsts.max()), int(lasts.min())
    opening, closing = date_label(table.index, first), date_label(table.index, last)
    causes = [f"{_subject(table.columns[firsts == first], 'start')} at {opening}"] * (first > 0)
    causes += [f"{_subject(table.columns[lasts == last], 'end')} at {closing}"] * (
        last < len(table) - 1
    )
    if first > last:
        raise DataError(f"The series have no dates in common: {', but '.join(causes)}.")
    if causes:
        warn(
            f"Trimmed to the common sample, {opening} to {closing}, because "
            f"{' and '.join(causes)}. That drops {counted(len(table) - (last + 1 - first), 'row')}."
        )
    return table.iloc[first : last + 1]


def _subject(names: pd.Index, verb: str) -> str:
    return f"{listed(names)} {verb}{'s' if len(names) == 1 else ''}"


def _complete(table: pd.DataFrame) -> pd.DataFrame:
    """Refuse missing values, but for the holidays of daily markets."""
    absent = table.isna().to_numpy()
    rows = np.flatnonzero(absent.any(axis=1))
    if not len(rows):
        return table
    kept = table.dropna()
    if isinstance(table.index, pd.DatetimeIndex) and len(kept) > 1:
        spacing = spacing_of(kept.index)
        if spacing.unit == "trading day" and spacing.strides.max() <= LONGEST_HOLIDAY + 1:
            days = ", ".join(date_label(table.index, row) for row in rows[:3])
            warn(
                f"Dropped {counted(len(rows), 'day')} on which a series has no value, as weekends "
                f"or holidays: {days}{'…' if len(rows) > 3 else '.'}"
            )
            return kept
    names = table.columns[absent[rows[0]]]
    more = (
        f", and values are missing in {counted(len(rows) - 1, 'more row')}" if len(rows) > 1 else ""
    )
    cure = "Fill it in"
    if rows[-1] + 1 < len(table):
        after = date_label(table.index, rows[-1] + 1).removeprefix("row ")
        cure += f", or set {option('start', after)}"
    raise DataError(
        f"{listed(names)} {'is' if len(names) == 1 else 'are'} missing at "
        f"{date_label(table.index, rows[0])}{more}. {cure}."
    )
