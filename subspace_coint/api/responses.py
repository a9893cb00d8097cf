"""Labelled impulse responses and variance decompositions."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from subspace_coint.api.forecasts import checked_steps, require_finite
from subspace_coint.api.result import Result
from subspace_coint.data.options import switch
from subspace_coint.linalg.stacks import Array
from subspace_coint.model.estimate import Estimate
from subspace_coint.model.responses import variance_shares
from subspace_coint.report import blocks
from subspace_coint.report.figures.responses import decomposition_figure, response_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CHOLESKY = "Shocks are orthogonal, by the Cholesky factor of Ω in the order of the series."


@dataclass(frozen=True, eq=False, repr=False)
class ImpulseResponse(Result):
    """`values[h, response, shock]`, for h = 0 … steps."""

    values: Array
    names: tuple[Hashable, ...]
    orthogonal: bool

    def to_frame(self) -> pd.DataFrame:
        """A row for each h, and a column for each (response, shock)."""
        return _frame(self.values, self.names, 0, "response")

    def plot(self) -> Figure:
        return response_figure(self.values, self.names)

    def _blocks(self) -> Iterator[blocks.Block]:
        yield blocks.Heading("Impulse responses")
        yield blocks.Paragraph(_CHOLESKY if self.orthogonal else "Shocks are unit innovations.")
        for name, frame in _by_series(self.values, self.names, 0):
            yield blocks.Table(frame, title=f"Response of {name}, by shock")


@dataclass(frozen=True, eq=False, repr=False)
class VarianceDecomposition(Result):
    """`values[h, series, shock]` is the shock's share in the forecast error h + 1 steps ahead."""

    values: Array
    names: tuple[Hashable, ...]

    def to_frame(self) -> pd.DataFrame:
        """A row for each number of steps ahead, and a column for each (series, shock)."""
        return _frame(self.values, self.names, 1, "series")

    def plot(self) -> Figure:
        return decomposition_figure(self.values, self.names)

    def _blocks(self) -> Iterator[blocks.Block]:
        yield blocks.Heading("Variance decomposition")
        yield blocks.Paragraph(_CHOLESKY)
        for name, frame in _by_series(self.values, self.names, 1):
            yield blocks.Table(frame, title=f"Shares in {name}, by shock", formats=".3f")


def impulse_response(
    estimate: Estimate, names: tuple[Hashable, ...], steps: int, orthogonal: bool
) -> ImpulseResponse:
    steps, orthogonal = checked_steps(steps, estimate, 0), switch("orthogonal", orthogonal)
    with np.errstate(all="ignore"):
        values = estimate.responses(steps + 1, orthogonal=orthogonal)[0]
    require_finite(values)
    return ImpulseResponse(values, names, orthogonal)


def variance_decomposition(
    estimate: Estimate, names: tuple[Hashable, ...], steps: int
) -> VarianceDecomposition:
    with np.errstate(all="ignore"):
        values = variance_shares(estimate.responses(checked_steps(steps, estimate))[0])
    require_finite(values)
    return VarianceDecomposition(values, names)


def _by_series(
    values: Array, names: tuple[Hashable, ...], first: int
) -> Iterator[tuple[Hashable, pd.DataFrame]]:
    steps = pd.RangeIndex(first, first + len(values), name="h")
    for row, name in enumerate(names):
        yield name, pd.DataFrame(values[:, row], steps, list(map(str, names)))


def _frame(values: Array, names: tuple[Hashable, ...], first: int, outer: str) -> pd.DataFrame:
    labels = pd.Index(names, tupleize_cols=False)
    return pd.DataFrame(
        values.reshape(len(values), -1),
        index=pd.RangeIndex(first, first + len(values), name="h"),
        columns=pd.MultiIndex.from_product([labels, labels], names=[outer, "shock"]),
        copy=True,
    )
