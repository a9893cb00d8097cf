"""From a user's stack of data sets, as an array or as frames, to one checked `Sample`."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from subspace_coint.data.alignment import by_name, has_labels
from subspace_coint.data.dates import season_of_first_row
from subspace_coint.data.inputs import checked_sample
from subspace_coint.data.options import require_room
from subspace_coint.data.sample import Sample
from subspace_coint.data.table import Table, checked_table
from subspace_coint.errors import DataError
from subspace_coint.linalg.stacks import Array


def checked_stack(stack: Any, **terms: Any) -> tuple[Sample, Table, tuple[pd.Index, ...]]:
    """The sample, the labels that its members share, and the row labels of each frame."""
    if (
        isinstance(stack, list | tuple)
        and stack
        and all(isinstance(y, pd.DataFrame) for y in stack)
    ):
        return _of_frames(stack, terms)
    y = _numbers(stack)
    shared, table = checked_sample(np.zeros(y.shape[1:]), **terms)
    return replace(shared, y=y), table, ()


def _of_frames(frames: Any, terms: dict[str, Any]) -> tuple[Sample, Table, tuple[pd.Index, ...]]:
    names = tuple(frames[0].columns)
    tables = [checked_table(by_name(y, names, "A member"), missing=True) for y in frames]
    y = _numbers([table.values for table in tables])
    alike = all(frame.index.equals(frames[0].index) for frame in frames)
    regressors = [terms[name] for name in ("exog", "restricted_exog") if terms[name] is not None]
    were_sorted = any(table.order is not None for table in tables)
    if regressors and not alike and (were_sorted or any(map(has_labels, regressors))):
        raise DataError(
            "The members share the regressors, but their row labels differ. Fit them one by one, "
            "or put all oldest first and pass the regressors as arrays."
        )
    blank = pd.DataFrame(np.zeros(y.shape[1:]), frames[0].index if alike else None, list(names))
    shared, table = checked_sample(blank, **terms)
    phase, *others = {season_of_first_row(each.index, shared.terms.seasons) for each in tables}
    if others:
        raise DataError(
            "The members share the seasonal dummies, but they start in different seasons. "
            "Fit them one by one, or start them in the same season."
        )
    sample = Sample(y, replace(shared.terms, phase=phase), shared.exog)
    return sample, table, tuple(each.index for each in tables)


def _numbers(stack: Any) -> Array:
    try:
        cells = np.asarray(stack)
    except ValueError:
        raise DataError("The members of a stack must all have the same shape.") from None
    if cells.ndim != 3 or not cells.size or cells.dtype.kind not in "fiub":
        raise DataError(
            "A stack must be real numbers of shape (members, rows, series), but this is "
            f"{cells.dtype} of shape {cells.shape}. For one data set, call the method itself."
        )
    require_room(cells.size, "This stack", "Fit it in parts.")
    y = np.array(cells, float, order="C")
    if isinstance(stack, np.ma.MaskedArray):
        y[np.ma.getmaskarray(stack)] = np.nan
    return y
