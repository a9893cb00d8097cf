"""Match one table to another: columns by name, and rows by date.

Labels are always read as dates first. Only what has no labels is taken by position.
"""

import re
from typing import Any

import numpy as np
import pandas as pd

from subspace_coint.data.dates import as_dates, date_label, is_dated
from subspace_coint.data.table import Table, checked_table, frame_of
from subspace_coint.data.terms import Terms
from subspace_coint.errors import DataError, OptionError
from subspace_coint.linalg.stacks import Array, Indices

_MADE_UP_NAME = re.compile(r"[xyz]\d+")


def by_name(data: Any, names: tuple[Any, ...], what: str, *, partial: bool = False) -> Any:
    """The data with these columns in this order. If `partial`, absent columns are missing."""
    named = isinstance(data, pd.Series) and isinstance(data.name, str)
    if named and not _MADE_UP_NAME.fullmatch(str(names[0])):
        data = data.to_frame()
    if isinstance(data, dict):
        data = frame_of(data)
    if isinstance(data, pd.DataFrame):
        wanted, own = list(map(str, names)), list(map(str, data.columns))
        if twice := [name for name in wanted if own.count(name) > 1]:
            raise DataError(f"{what} has two columns called {twice[0]}. Drop one.")
        absent = [name for name in wanted if name not in own]
        if not absent or (partial and own and set(own) < set(wanted)):
            present = [own.index(name) for name in wanted if name in own]
            found = data.iloc[:, present].set_axis([own[column] for column in present], axis=1)
            return found.reindex(columns=wanted).set_axis(list(names), axis=1)
        if not isinstance(data.columns, pd.RangeIndex):
            raise DataError(
                f"{what} has no column called {absent[0]}; it has {', '.join(own)}. "
                f"Name its columns {', '.join(wanted)}."
            )
    table = checked_table(data, missing=True, in_time=False)
    if len(table.names) != len(names):
        raise DataError(
            f"{what} has {len(table.names)} columns, but the model has {len(names)}: "
            f"{', '.join(map(str, names))}."
        )
    return pd.DataFrame(table.values, index=table.index, columns=list(names))


def on_rows(
    data: Any, option: str, index: pd.Index, order: Indices | None, prefix: str = "x"
) -> Table:
    """Regressors for the rows `index`, which were sorted by `order` if that is given."""
    if isinstance(data, dict):
        data = frame_of(data)
    if isinstance(data, pd.DataFrame | pd.Series):
        data = data.set_axis(as_dates(data.index))
        if is_dated(data.index) and is_dated(index):
            data, order = _at_dates(data, option, index), None
        elif data.index.is_unique and index.is_unique and index.isin(data.index).all():
            data, order = data.loc[index], None
        elif is_dated(data.index) and not data.index.is_monotonic_increasing:
            raise DataError(
                f"{option} is out of time order, and the series have no dates to match it to. "
                "Put both oldest first, or give both dates."
            )
    table = checked_table(data, prefix=prefix, in_time=False)
    if len(table.values) != len(index):
        raise DataError(
            f"{option} has {len(table.values)} rows, but {len(index)} are needed: one for each "
            f"row from {date_label(index, 0)} to {date_label(index, -1)}."
        )
    if order is not None and len(order) != len(index):
        raise DataError(
            f"The series were out of time order, and {option} has no dates to match them to. "
            "Put both oldest first, or give both dates."
        )
    return Table(table.values if order is None else table.values[order], table.names, index)


def later_regressors(
    terms: Terms, index: pd.Index, exog: Any, restricted_exog: Any, order: Indices | None = None
) -> Array | None:
    """The values of a model's own regressors at other dates, in the model's order."""
    parts = []
    for option, names, given in (
        ("exog", terms.exog, exog),
        ("restricted_exog", terms.restricted_exog, restricted_exog),
    ):
        if names and given is None:
            raise OptionError(
                f"The model needs the values of {', '.join(names)} from {date_label(index, 0)} "
                f"to {date_label(index, -1)}. Pass them as {option}=."
            )
        if given is not None and not names:
            raise OptionError(f"{option} was given, but the model has none. Leave it out.")
        if names:
            named = by_name(given, names, option)
            if not isinstance(given, pd.DataFrame | pd.Series | dict):
                named = named.to_numpy()
            parts.append(on_rows(named, option, index, order).values)
    return np.hstack(parts) if parts else None


def _at_dates(data: Any, option: str, index: pd.Index) -> Any:
    own = data.index
    if isinstance(own, pd.DatetimeIndex) and isinstance(index, pd.PeriodIndex):
        own = own.tz_localize(None).to_period(index.freq)
    wanted = index
    if isinstance(own, pd.PeriodIndex) and isinstance(index, pd.DatetimeIndex):
        wanted = index.tz_localize(None).to_period(own.freq)
    if not own.is_unique or not wanted.is_unique:
        raise DataError(f"{option} needs exactly one row for each date of the series. Resample it.")
    rows = own.get_indexer(wanted)
    if (rows < 0).any():
        absent = date_label(index, int(np.argmax(rows < 0)))
        raise DataError(f"{option} has no row for {absent}. Extend it, or shorten the sample.")
    return data.iloc[rows].set_axis(index)
