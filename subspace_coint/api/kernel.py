"""The kernel, for users' own work: canonical correlations, Hankel blocks and subspace angles."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from subspace_coint.api.result import Result
from subspace_coint.data.hankel import lagged, led
from subspace_coint.data.options import choice, require_room, require_width, whole
from subspace_coint.data.table import checked_table
from subspace_coint.errors import DataError, all_of, warn
from subspace_coint.linalg.canonical import SOLVERS, Solver, canonical
from subspace_coint.linalg.factor import DEPENDENT, independent_columns, r_factor, triangular
from subspace_coint.linalg.spaces import largest_angle
from subspace_coint.linalg.stacks import Array, Mask, column_norms, singular_values
from subspace_coint.report import blocks
from subspace_coint.report.figures.correlations import correlation_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NEARLY_SINGULAR = 1e-6


@dataclass(frozen=True, eq=False, repr=False)
class CanonicalCorrelations(Result):
    """The correlations in falling order. The weights give variates with a mean square of 1."""

    correlations: Array
    x_weights: Array
    y_weights: Array

    def plot(self) -> Figure:
        return correlation_figure(self._typical)

    @property
    def _typical(self) -> Array:
        return np.nanmedian(self.correlations.reshape(-1, self.correlations.shape[-1]), axis=0)

    def _blocks(self) -> Iterator[blocks.Block]:
        title = "Canonical correlations" + (", median of the stack" * (self.correlations.ndim > 1))
        frame = pd.DataFrame({"correlation": self._typical, "square": self._typical**2})
        yield blocks.Table(frame.set_axis(frame.index + 1), title=title, formats=".6f")


def canonical_correlations(
    X: Any, Y: Any, *, given: Any = None, solver: Solver = "svd"
) -> CanonicalCorrelations:
    """The canonical correlations of X and Y, after `given` is partialled out of both.

    Nothing is centred: for ordinary correlations, put a column of ones in `given`. Each block is a
    table, or a stack (R, rows, columns). With dependent columns the default solver warns, and
    answers as if they were absent; the other three refuse. Rows pair up by position, or by label
    between frames that have the same labels.
    """
    choice("solver", solver, SOLVERS)
    lead = next((each for each in (X, Y) if isinstance(each, pd.DataFrame | pd.Series)), None)
    parts = [_block(_in_order_of(lead, X), "x"), _block(_in_order_of(lead, Y), "y")]
    rows = parts[0][0].shape[-2]
    given = np.empty((rows, 0)) if given is None else _in_order_of(lead, given)
    parts.insert(0, _block(given, "given"))
    values, names = [part[0] for part in parts], [name for part in parts for name in part[1]]
    _check_shapes(values)
    R = r_factor(values)
    given_width, width = values[0].shape[-1], values[1].shape[-1]
    stacked = any(block.ndim == 3 for block in values)
    with np.errstate(all="ignore"):
        found = (
            _of_stack(R, given_width, width, solver)
            if stacked
            else _of_one(R[0], given_width, width, solver, names)
        )
    return CanonicalCorrelations(found[0], found[1] * rows**0.5, found[2] * rows**0.5)


def past_future(y: Any, *, past: int, future: int) -> tuple[Array, Array]:
    """The blocks [y(t−1) … y(t−past)] and [y(t) … y(t+future−1)], with a row for each t.

    t runs from past + 1 to T − future + 1. `y` may be a stack (R, T, m).
    """
    past, future = whole("past", past, 1), whole("future", future, 1)
    values = _block(y, "y", in_time=True)[0]
    rows = values.shape[-2]
    if rows < past + future:
        raise DataError(
            f"A past of {past} and a future of {future} need at least {past + future} rows, "
            f"but there are {rows}."
        )
    stop = rows - future + 1
    cells = values.size // rows * (stop - past) * (past + future)
    require_room(cells, "These blocks", "Shorten the past and the future.")
    both = lagged(values, past, past, stop), led(values, future, past, stop)
    return np.concatenate(both[0], axis=-1), np.concatenate(both[1], axis=-1)


def subspace_angle(A: Any, B: Any) -> Any:
    """The largest principal angle between the column spaces of A and B, in radians.

    Frames with the same row labels are matched by them. Stacks give an angle for each member,
    which is NaN where a member is.
    """
    first, second = _basis(A, "A"), _basis(_in_order_of(A, B), "B")
    sizes = {len(basis) for basis in (first, second) if basis.ndim == 3}
    if first.shape[-2] != second.shape[-2] or len(sizes) > 1:
        raise DataError(
            f"A and B must have a row for each of the same series, but their shapes are "
            f"{first.shape} and {second.shape}."
        )
    angle = largest_angle(first, second)
    return angle if angle.ndim else float(angle)


def _in_order_of(lead: Any, data: Any) -> Any:
    if not all(isinstance(each, pd.DataFrame | pd.Series) for each in (lead, data)):
        return data
    same = lead.index.is_unique and len(lead) == len(data) and set(lead.index) == set(data.index)
    return data.loc[lead.index] if same else data


def _block(data: Any, prefix: str, *, in_time: bool = False) -> tuple[Array, list[str]]:
    if isinstance(data, np.ndarray) and data.ndim == 3 and data.dtype.kind in "fiub" and data.size:
        values = np.ma.filled(data.astype(float, copy=False), np.nan)
        return values, [f"{prefix}{i + 1}" for i in range(data.shape[-1])]
    if getattr(data, "shape", ())[1:] == (0,) and prefix == "given":
        return np.empty(data.shape), []
    table = checked_table(data, prefix=prefix, in_time=in_time)
    return table.values, [str(name) for name in table.names]


def _check_shapes(values: list[Array]) -> None:
    rows, columns = values[1].shape[-2], sum(block.shape[-1] for block in values)
    stacks = {len(block) for block in values if block.ndim == 3}
    if len(stacks) > 1 or any(block.shape[-2] != rows for block in values):
        shapes = ", ".join(str(block.shape) for block in values if block.size)
        raise DataError(f"The blocks must have the same rows, but their shapes are {shapes}.")
    if rows < columns:
        raise DataError(
            f"{columns} columns need at least {columns} rows, but there are {rows}: correlations "
            "of 1 would appear whatever the data. Use fewer columns."
        )
    require_width(rows, columns, "This problem")


def _of_stack(R: Array, given: int, width: int, solver: Solver) -> tuple[Array, ...]:
    solution = canonical(R, given, width, solver)
    if poor := int((~(solution.conditioning > _NEARLY_SINGULAR)).sum()):
        warn(
            f"{poor:,} of {len(R):,} members have missing cells, or columns that are dependent or "
            "nearly so. Their results are NaN, or have lost digits. One member alone says which."
        )
    return solution[:3]


def _of_one(
    R: Array, given: int, width: int, solver: Solver, names: list[str]
) -> tuple[Array, ...]:
    keep, stop = np.ones(len(R), bool), given + width
    for columns in (np.r_[:stop], np.r_[:given, stop : len(R)]):
        keep[columns] = independent_columns(R[:, columns])
    if not keep.all():
        _report_dependence(R, keep, solver, names, (given, stop))
    x_kept, y_kept = keep[given:stop], keep[stop:]
    solution = canonical(triangular(R[:, keep]), keep[:given].sum(), x_kept.sum(), solver)
    if not np.isfinite(solution.correlations).all():
        raise DataError(
            f'The "{solver}" solver broke down on near-singular data. Use solver="svd".'
        )
    if solution.conditioning < _NEARLY_SINGULAR:
        lost = -np.log10(solution.conditioning)
        warn(f"The columns are nearly dependent: about {lost:.0f} of the 16 digits may be lost.")
    x_weights, y_weights = (
        np.zeros((len(k), len(solution.correlations))) for k in (x_kept, y_kept)
    )
    x_weights[x_kept], y_weights[y_kept] = solution.x_weights, solution.y_weights
    return solution.correlations, x_weights, y_weights


def _report_dependence(
    R: Array, keep: Mask, solver: Solver, names: list[str], edges: tuple[int, int]
) -> None:
    given, stop = edges
    scaled, causes = R / np.maximum(column_norms(R), np.finfo(float).tiny), []
    for column in np.flatnonzero(~keep):
        earlier = [j for j in range(column) if keep[j] and (column < stop or not given <= j < stop)]
        weights = np.linalg.lstsq(scaled[:, earlier], scaled[:, column])[0]
        others = [
            names[j] for j, weight in zip(earlier, weights, strict=True) if abs(weight) > 1e-8
        ]
        fault = f"linearly dependent on {all_of(others)}" if others else "all zero"
        causes.append(f"{names[column]} is {fault}")
    text = "; ".join(causes)
    if not (keep[given:stop].any() and keep[stop:].any()):
        raise DataError(f"{text}, which leaves nothing to correlate.")
    if solver != "svd" and not keep[given:].all():
        raise DataError(f'{text}. Leave that column out, or use solver="svd".')
    warn(f"{text}. The results are those without it.")


def _basis(vectors: Any, name: str) -> Array:
    try:
        basis = np.array(vectors, float) if not np.iscomplexobj(vectors) else np.array(np.nan)
    except (TypeError, ValueError):
        basis = np.array(np.nan)
    basis = basis[:, None] if basis.ndim == 1 else basis
    if basis.ndim not in (2, 3) or (basis.ndim == 2 and not np.isfinite(basis).all()):
        raise DataError(f"{name} must be a vector, a matrix or a stack of finite real numbers.")
    basis[np.isinf(basis)] = np.nan
    if basis.shape[-1]:
        basis /= np.maximum(np.abs(basis).max(axis=-2, keepdims=True, initial=0), 1e-300)
        rows = np.maximum(np.abs(basis).max(axis=-1, keepdims=True), 1e-300)
        wide = basis.shape[-1] > basis.shape[-2]
        if wide or (singular_values(basis / rows)[..., -1] < DEPENDENT).any():
            raise DataError(
                f"The columns of {name} are linearly dependent. Give a basis, one vector a column."
            )
    return basis
