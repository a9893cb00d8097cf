"""A user's DataFrame or array, checked and copied into plain numbers with their labels."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from subspace_coint.data.dates import checked_dates, date_label
from subspace_coint.errors import DataError
from subspace_coint.linalg.stacks import Array, Indices

# Beyond this, sums of squares overflow.
LARGEST = 1e100


@dataclass(frozen=True, eq=False)
class Table:
    """Values (T, m) in time order. `order` is where the rows came from, if they were sorted."""

    values: Array
    names: tuple[Hashable, ...]
    index: pd.Index
    order: Indices | None = None

    def frame(self, values: Array, index: pd.Index | None = None) -> pd.DataFrame:
        """Values labelled by series and, unless another index is given, by the latest dates."""
        if index is None:
            index = self.index[len(self.index) - len(values) :]
        return pd.DataFrame(values, index=index, columns=list(self.names), copy=True)


def checked_table(
    data: Any, *, prefix: str = "y", missing: bool = False, in_time: bool = True
) -> Table:
    """The columns of an array are named y1, y2, …, after `prefix`.

    Time runs down the rows, and their dates are checked and sorted, unless `in_time` is off.
    """
    if isinstance(data, pd.Series):
        data = data.to_frame(f"{prefix}1" if data.name is None else data.name)
    elif isinstance(data, dict):
        data = frame_of(data)
    order = None
    if isinstance(data, pd.DataFrame):
        names, cells = tuple(data.columns.tolist()), data.to_numpy()
        index, order = checked_dates(data.index) if in_time else (data.index, None)
        if len(set(names)) < len(names):
            twice = next(name for name in names if names.count(name) > 1)
            raise DataError(f"Two columns are called {twice}. Rename one, or drop it.")
    else:
        cells = _matrix_of(data)
        names = tuple(f"{prefix}{column + 1}" for column in range(cells.shape[1]))
        index = pd.RangeIndex(len(cells))
    if not cells.size:
        raise DataError(f"The table is empty: it has {len(cells)} rows and {len(names)} columns.")
    if order is not None:
        cells = cells[order]
    if cells.dtype.kind in "fiub":
        values = np.array(cells, float, order="C")
    else:
        values = _numbers_of(cells, names, index)
    if not np.vdot(values, values) < LARGEST**2:
        _refuse_bad_cells(values, names, index, missing)
    return Table(values, names, index, order)


def frame_of(columns: dict[Any, Any]) -> pd.DataFrame:
    """Single numbers make one row."""
    try:
        return pd.DataFrame(columns if any(map(np.ndim, columns.values())) else [columns])
    except ValueError:
        raise DataError("The columns must be sequences of one length.") from None


def _matrix_of(data: Any) -> Any:
    if isinstance(data, np.ma.MaskedArray):
        data = np.where(np.ma.getmaskarray(data), np.nan, data.data)
    try:
        cells = np.asarray(data)
    except ValueError:
        raise DataError("The rows differ in length. Give each a value for every series.") from None
    if cells.ndim not in (1, 2):
        found = f"an array of shape {cells.shape}" if cells.ndim else f"a {type(data).__name__}"
        cure = "For a stack of data sets" if cells.ndim else "To read a file"
        raise DataError(
            f"The data must be a table with time down the rows, but they are {found}. "
            f"{cure}, use {'fit_many' if cells.ndim else 'read_series'}."
        )
    return cells[:, None] if cells.ndim == 1 else cells


def _numbers_of(cells: Any, names: tuple[Hashable, ...], index: pd.Index) -> Array:
    """Cells of mixed or nullable types. Text is never taken for a number: "1,234" has two."""
    values = np.full(cells.shape, np.nan)
    for column, name in enumerate(names):
        present = np.flatnonzero(~pd.isna(cells[:, column]))
        found = cells[present, column]
        if pd.api.types.infer_dtype(found) not in _NUMBERS:
            odd = [row for row in present if not _is_number(cells[row, column])]
            unreadable = (row for row in odd if not _reads_as_number(cells[row, column]))
            if odd:
                row = int(next(unreadable, odd[0]))
                raise DataError(
                    f"{name} holds {str(cells[row, column])!r} at {date_label(index, row)}, which "
                    "is not stored as a real number. Convert the column, or leave it out; "
                    "dates belong in the index."
                )
        values[present, column] = found.astype(float)
    return values


_NUMBERS = ("floating", "integer", "mixed-integer-float", "decimal", "boolean", "empty")


def _is_number(cell: Any) -> bool:
    return isinstance(cell, int | float | np.integer | np.floating | np.bool_)


def _reads_as_number(cell: Any) -> bool:
    try:
        float(str(cell))
    except ValueError:
        return False
    return True


def _refuse_bad_cells(
    values: Array, names: tuple[Hashable, ...], index: pd.Index, missing: bool
) -> None:
    bad = np.abs(values) >= LARGEST if missing else ~(np.abs(values) < LARGEST)
    if not bad.any():
        return
    row, column = map(int, np.argwhere(bad)[0])
    value, where = values[row, column], date_label(index, row)
    if np.isnan(value):
        more = f", the first of {bad.sum()} missing cells" if bad.sum() > 1 else ""
        raise DataError(
            f"{names[column]} is missing at {where}{more}. "
            "Fill it in, or use the rows on one side of it."
        )
    cure = "Correct it: a log of 0 may be the cause" if np.isinf(value) else "Rescale the series"
    raise DataError(f"{names[column]} is {value:g} at {where}, too large to work with. {cure}.")
