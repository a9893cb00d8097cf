"""A sample with later rows added, which may have missing cells."""

from typing import Any

import numpy as np
import pandas as pd

from subspace_coint.data.dates import checked_dates, date_label, future_dates, is_dated
from subspace_coint.data.inputs import by_name, later_regressors
from subspace_coint.data.sample import Sample
from subspace_coint.data.table import Table, checked_table
from subspace_coint.errors import DataError, warn


def extended(
    sample: Sample, table: Table, fitted_rows: int, new_rows: Any, exog: Any, restricted_exog: Any
) -> tuple[Sample, Table]:
    """A value for a date already held replaces the old one; a missing one leaves it."""
    new = checked_table(by_name(_as_rows(new_rows, table), table.names, "new_rows"), missing=True)
    held = len(table.values)
    if is_dated(new.index) and is_dated(table.index):
        index, rows = _joined(table.index, new.index)
    else:
        index = table.index.append(future_dates(table.index, len(new.values)))
        rows = np.arange(held, len(index))
    values = np.full((len(index), sample.series), np.nan)
    values[:held] = table.values
    values[rows] = np.where(np.isnan(new.values), values[rows], new.values)
    if (revised := np.argwhere(values[:fitted_rows] != table.values[:fitted_rows])).size:
        row, column = revised[0]
        warn(
            f"The new rows revise the fitted sample, first {table.names[column]} at "
            f"{date_label(index, int(row))}. They are used, but the model is not refitted."
        )
    regressors = sample.exog
    if len(index) > held:
        later = later_regressors(sample.terms, index[held:], exog, restricted_exog)
        if later is not None and regressors is not None:
            regressors = np.vstack([regressors, later])
    return Sample(values[None], sample.terms, regressors), Table(values, table.names, index)


def _as_rows(new_rows: Any, table: Table) -> Any:
    """One row may come as a Series by name, or as a flat list."""
    if isinstance(new_rows, pd.Series):
        return new_rows.to_frame().T if set(new_rows.index) == set(table.names) else new_rows
    if isinstance(new_rows, dict) and all(map(np.isscalar, new_rows.values())):
        return pd.DataFrame([new_rows])
    flat = isinstance(new_rows, list | tuple | np.ndarray) and all(map(np.isscalar, new_rows))
    return [new_rows] if flat and len(table.names) > 1 else new_rows


def _joined(held: pd.Index, new: pd.Index) -> tuple[pd.Index, Any]:
    """All the dates, and the position of each new row among them."""
    if isinstance(held, pd.PeriodIndex) and isinstance(new, pd.DatetimeIndex):
        new = new.tz_localize(None).to_period(held.freq)
    stamps = isinstance(held, pd.DatetimeIndex) and isinstance(new, pd.DatetimeIndex)
    if (held.tz != new.tz) if stamps else (held.dtype != new.dtype):
        raise DataError(
            f"The new rows' dates ({new.dtype}) are not of the fit's kind ({held.dtype}). "
            "Convert them, or pass an array of the rows that follow."
        )
    later = new[~new.isin(held)]
    if len(later) and later[0] < held[-1]:
        raise DataError(
            f"{date_label(later, 0)} is not a date of the fit, and comes before its last row, "
            f"{date_label(held, -1)}. Pass only the rows from {date_label(held, 0)} on."
        )
    index = checked_dates(held.append(later).rename(held.name))[0]
    return index, index.get_indexer(new)
