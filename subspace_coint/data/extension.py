"""A sample with later rows added, which may have missing cells."""

from typing import Any

import numpy as np
import pandas as pd

from subspace_coint.data.alignment import by_name, later_regressors
from subspace_coint.data.dates import checked_dates, date_label, future_dates, is_dated
from subspace_coint.data.sample import Sample
from subspace_coint.data.table import Table, checked_table
from subspace_coint.errors import DataError, warn


def extended(
    sample: Sample, table: Table, fitted_rows: int, new_rows: Any, exog: Any, restricted_exog: Any
) -> tuple[Sample, Table]:
    """A value for a date already held replaces the old one; a missing one leaves it."""
    given = _as_rows(new_rows, table)
    new = checked_table(by_name(given, table.names, "new_rows", partial=True), missing=True)
    held = len(table.values)
    if isinstance(given, pd.DataFrame | pd.Series | dict) and _has_place(new.index, table.index):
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


def _as_rows(new_rows: Any, table: Table) -> Any:
    """One row may come as a Series by name, or as a flat list."""
    if isinstance(new_rows, pd.Series):
        return new_rows.to_frame().T if new_rows.index.isin(table.names).all() else new_rows
    listed = isinstance(new_rows, list | tuple | np.ndarray)
    flat = listed and all(cell is None or np.isscalar(cell) for cell in new_rows)
    return [new_rows] if flat and len(table.names) > 1 else new_rows


def _has_place(new: pd.Index, held: pd.Index) -> bool:
    """Whether the labels say where the rows go. A few rows numbered from 0 are just the next."""
    numbered = pd.api.types.is_integer_dtype(new.dtype) and not is_dated(new)
    if not is_dated(held):
        fresh = new.equals(pd.RangeIndex(len(new))) and len(new) < len(held)
        return numbered and pd.api.types.is_integer_dtype(held.dtype) and not fresh
    if not (numbered or is_dated(new)):
        raise DataError(
            f"The label {new[0]} of the new rows is not a date. Give them dates, or pass an "
            "array of the rows that follow."
        )
    return not numbered


def _joined(held: pd.Index, new: pd.Index) -> tuple[pd.Index, Any]:
    """All the dates, and the position of each new row among them."""
    if isinstance(held, pd.PeriodIndex) and isinstance(new, pd.DatetimeIndex):
        new = new.tz_localize(None).to_period(held.freq)
    if pd.api.types.is_integer_dtype(held.dtype) and pd.api.types.is_integer_dtype(new.dtype):
        new = new.astype(held.dtype)
    stamps = isinstance(held, pd.DatetimeIndex) and isinstance(new, pd.DatetimeIndex)
    if (held.tz != new.tz) if stamps else (held.dtype != new.dtype):
        raise DataError(
            f"The new rows' dates ({new.dtype}) are not of the fit's kind ({held.dtype}). "
            "Convert them, or pass an array of the rows that follow."
        )
    later = new[~new.isin(held)]
    if not is_dated(held):
        following = future_dates(held, len(later))
        if not (later.equals(following) and held.is_unique and new.is_unique):
            raise DataError(
                f"The labels of the new rows do not go on from {date_label(held, -1)}, the fit's "
                "last. Number them so, or pass an array of the rows that follow."
            )
        index = held.append(following)
        return index, index.get_indexer(new)
    if len(later) and later[0] < held[-1]:
        raise DataError(
            f"{date_label(later, 0)} is not a date of the fit, and comes before its last row, "
            f"{date_label(held, -1)}. Pass only the rows from {date_label(held, 0)} on."
        )
    index = checked_dates(held.append(later).rename(held.name))[0]
    return index, index.get_indexer(new)
