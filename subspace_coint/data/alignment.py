"""Match one table to another: columns by name, and rows by date.

Labels are always read as dates first. Only what has no labels is taken by position.
"""

import re
from typing import Any

import numpy as np
import pandas as pd

from subspace_coint.data.dates import as_dates, date_label, is_dated, positions
from subspace_coint.data.table import Table, checked_table, frame_of
from subspace_coint.data.terms import Terms
from subspace_coint.errors import DataError, OptionError, warn
from subspace_coint.linalg.stacks import Array, Indices

_MADE_UP_NAME = re.compile(r"[xyz]\d+")


def by_name(data: Any, names: tuple[Any, ...], what: str, *, partial: bool = False) -> Any:
    """The data with these columns in this order. If `partial`, absent columns are missing."""
    data = _as_rows(data, names)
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


def has_labels(data: Any) -> bool:
    return isinstance(data, pd.DataFrame | pd.Series | dict)


def on_rows(
    data: Any,
    option: str,
    index: pd.Index,
    order: Indices | None,
    *,
    prefix: str = "x",
    same_labels: bool = False,
) -> Table:
    """Regressors for the rows `index`, which were sorted by `order` if that is given.

    Labels that are no dates count only with `same_labels`, where `index` is the user's own.
    """
    if has_labels(data):
        data = frame_of(data) if isinstance(data, dict) else data
        data = data.set_axis(as_dates(data.index))
        if is_dated(data.index) and is_dated(index):
            data, order = _at_dates(data, option, index), None
        elif is_dated(data.index) and not data.index.is_monotonic_increasing:
            raise DataError(
                f"{option} is out of time order, and the series have no dates to match it to. "
                "Put both oldest first, or give both dates."
            )
        elif same_labels and data.index.is_unique:
            rows = positions(data.index, index)
            if (rows >= 0).all() and index.is_unique:
                data, order = data.iloc[rows], None
            elif (rows >= 0).any() and len(data) == len(index):
                warn(f"{option} has other row labels than the series, and is matched by position.")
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
            parts.append(on_rows(named, option, index, order).values)
    return np.hstack(parts) if parts else None


def _as_rows(data: Any, names: tuple[Any, ...]) -> Any:
    """One row may come as a Series by name, or as a flat list."""
    if isinstance(data, pd.Series):
        by_series = len(data) and set(map(str, data.index)) <= set(map(str, names))
        return data.to_frame().T if by_series else data
    listed = isinstance(data, list | tuple) or (isinstance(data, np.ndarray) and data.ndim == 1)
    flat = listed and all(cell is None or np.isscalar(cell) for cell in data)
    return [data] if flat and len(names) > 1 else data


def _at_dates(data: Any, option: str, index: pd.Index) -> Any:
    rows, again = positions(data.index, index), positions(data.index[::-1], index)
    if (rows < 0).any():
        raise DataError(
            f"{option} has no row for {date_label(index, int(np.argmax(rows < 0)))}. Extend it or "
            "shorten the sample; or pass an array, if its rows are the right ones."
        )
    if (rows + again != len(data) - 1).any() or len(set(rows.tolist())) < len(rows):
        raise DataError(f"{option} needs exactly one row for each date of the series. Resample it.")
    return data.iloc[rows].set_axis(index)
