"""A sample with later rows added, which may have missing cells."""

from typing import Any

import numpy as np
import pandas as pd

from subspace_coint.data.alignment import by_name, has_labels, later_regressors
from subspace_coint.data.dates import (
    checked_dates,
    date_label,
    future_dates,
    is_dated,
    is_numbered,
    positions,
)
from subspace_coint.data.sample import Sample
from subspace_coint.data.table import Table, checked_table
from subspace_coint.errors import DataError, warn
from subspace_coint.linalg.stacks import Indices

_CURE = "or pass an array of the rows that follow."


def extended(
    sample: Sample, table: Table, fitted_rows: int, new_rows: Any, exog: Any, restricted_exog: Any
) -> tuple[Sample, Table]:
    """A value for a date already held replaces the old one; a missing one leaves it."""
    new = checked_table(by_name(new_rows, table.names, "new_rows", partial=True), missing=True)
    held = len(table.values)
    if has_labels(new_rows) and not _are_just_next(new, table):
        index, rows = _joined(table.index, new.index)
    else:
        index = table.index.append(future_dates(table.index, len(new.values)))
        rows = np.arange(held, len(index))
    old, names, later = table.values, table.names, new.values
    if len(index) > held or exog is not None or restricted_exog is not None:
        dates = index[rows]
        regressors = later_regressors(sample.terms, dates, exog, restricted_exog, new.order)
    else:
        regressors = None if sample.exog is None else sample.exog[rows]
    if regressors is not None and sample.exog is not None:
        old, later = np.hstack([old, sample.exog]), np.hstack([later, regressors])
        names += sample.terms.regressors
    cells = np.full((len(index), len(names)), np.nan)
    cells[:held] = old
    cells[rows] = np.where(np.isnan(later), cells[rows], later)
    if (revised := np.argwhere(cells[:fitted_rows] != old[:fitted_rows])).size:
        row, column = revised[0]
        warn(
            f"The new rows revise the fitted sample, first {names[column]} at "
            f"{date_label(index, int(row))}. They are used, but the model is not refitted."
        )
    y, x = (part.copy() for part in np.hsplit(cells, [sample.series]))
    return Sample(y[None], sample.terms, x if x.size else None), Table(y, table.names, index)


def _are_just_next(new: Table, held: Table) -> bool:
    """Whether the labels say nothing: numbers from 0, unless they repeat the fit's first row."""
    if is_numbered(new.index) and is_numbered(held.index):
        if not new.index.equals(pd.RangeIndex(len(new.index))):
            return False
        if held.index[0] != 0:
            return True
        known = ~np.isnan(new.values[0])
        if known.any() and np.array_equal(new.values[0, known], held.values[0, known]):
            return False
        if len(new.index) < len(held.index):
            return True
        raise DataError(
            "The new rows are numbered from 0, as the fit's are, so they may revise them or follow "
            f"them. Fit revised data afresh, {_CURE}"
        )
    if is_numbered(new.index) and not is_dated(new.index):
        return True
    return is_dated(new.index) and not is_dated(held.index)


def _joined(held: pd.Index, new: pd.Index) -> tuple[pd.Index, Indices]:
    """All the labels, and the position of each new row among them."""
    numbers = is_numbered(held) and is_numbered(new)
    if is_dated(held) and not (is_dated(new) or numbers):
        raise DataError(
            f"The label {new[0]} of the new rows is not a date beyond doubt. Convert it, {_CURE}"
        )
    later = new[positions(held, new) < 0]
    if is_dated(held) or numbers:
        later = _as_sequel(held, later)
    index = held.append(later.rename(held.name) if later.nlevels == 1 else later)
    rows = positions(index, new)
    if not index.is_unique or len(set(rows.tolist())) < len(new):
        raise DataError(f"A row label occurs twice. Give each row its own, {_CURE}")
    return index, rows


def _as_sequel(held: pd.Index, later: pd.Index) -> pd.Index:
    """Dates or numbers that must come next, in the spelling of those held."""
    if not len(later):
        return held[:0]
    following = future_dates(held, len(later))
    if np.array_equal(positions(held.append(following), later), len(held) + np.arange(len(later))):
        return following
    if not is_dated(held):
        raise DataError(
            f"The labels of the new rows do not go on from {date_label(held, -1)}, the fit's "
            f"last. Number them so, {_CURE}"
        )
    if isinstance(held, pd.PeriodIndex) and isinstance(later, pd.DatetimeIndex):
        later = later.tz_localize(None).to_period(held.freq)
    stamps = isinstance(held, pd.DatetimeIndex) and isinstance(later, pd.DatetimeIndex)
    if (held.tz != later.tz) if stamps else (held.dtype != later.dtype):
        raise DataError(
            f"The new rows' dates ({later.dtype}) are not of the fit's kind ({held.dtype}), and do "
            f"not go on from {date_label(held, -1)}. Convert them, {_CURE}"
        )
    if later[0] < held[-1]:
        raise DataError(
            f"{date_label(later, 0)} is not a date of the fit, and comes before its last row, "
            f"{date_label(held, -1)}. Pass only the rows from {date_label(held, 0)} on."
        )
    # Holidays pass this check, and a gap is named.
    checked_dates(held.append(later))
    return later
