"""From the scores of single draws to means, medians and Monte Carlo standard errors."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from subspace_coint.evaluation.batches import Scores
from subspace_coint.linalg.stacks import Array, Indices

PLAIN = ("failed", "log_angle", "rank_found", "order_found", "order")
BY_HORIZON = ("relative_mspe", "mspe", "coverage")


def fields(horizons: Sequence[int]) -> list[tuple[str, int]]:
    """The stored scores of a draw, as (measure, horizon). Horizon 0 means that it has none."""
    return [(name, 0) for name in PLAIN] + [(name, h) for name in BY_HORIZON for h in horizons]


@dataclass(frozen=True)
class Scorebook:
    """`scores[method]` is (cells, draws, fields), and NaN where a measure does not apply.

    MSPEs are stored over the true model's, which are in `true_mspe` (cells, horizons), so that
    single precision holds them in any units.
    """

    scores: Sequence[Scores]
    true_mspe: Array
    horizons: tuple[int, ...]

    @property
    def measures(self) -> list[tuple[str, int]]:
        return [*fields(self.horizons), ("angle", 0)]

    def draws(self, method: int, cell: int, stop: int | None = None) -> Array:
        """(draws, measures), in the data's units."""
        values = self.scores[method][cell, :stop].astype(float)
        first = len(PLAIN) + BY_HORIZON.index("mspe") * len(self.horizons)
        values[:, first : first + len(self.horizons)] *= self.true_mspe[cell]
        return np.column_stack([values, np.exp(values[:, PLAIN.index("log_angle")])])

    def tabulate(
        self, groups: Sequence[Sequence[int]], baseline: int, stop: int | None = None
    ) -> pd.DataFrame:
        """A row for each group of cells, method and measure that applies."""
        methods, measures = range(len(self.scores)), self.measures
        rows = [self._group(cells, k, baseline, stop) for cells in groups for k in methods]
        table = pd.DataFrame(np.concatenate(rows), columns=_STATISTICS)
        keys = np.indices((len(groups), len(methods), len(measures))).reshape(3, -1)
        names, horizons = (np.array(column)[keys[2]] for column in zip(*measures, strict=True))
        labels = {"group": keys[0], "method": keys[1], "measure": names, "horizon": horizons}
        table = pd.concat([pd.DataFrame(labels), table], axis=1)
        return table[table["count"] > 0].astype({"count": int, "failed": int})

    def differences(self, method: int, other: int, cells: Sequence[int]) -> Array:
        """The mean paired difference, its standard error and its count: (3, cells, measures)."""
        stop = min(self.scores[method].shape[1], self.scores[other].shape[1])
        paired = (self.draws(method, cell, stop) - self.draws(other, cell, stop) for cell in cells)
        return np.stack([_mean_of_cells(values[None]) for values in paired], axis=1)

    def _group(self, cells: Sequence[int], method: int, baseline: int, stop: int | None) -> Array:
        own = np.stack([self.draws(method, cell, stop) for cell in cells])
        other = np.stack([self.draws(baseline, cell, own.shape[1]) for cell in cells])
        mean, stderr, count = _mean_of_cells(own)
        difference, difference_stderr, _ = _mean_of_cells(own[:, : other.shape[1]] - other)
        failed = np.full(len(count), np.nansum(own[..., PLAIN.index("failed")]))
        median = _median(own.reshape(-1, len(count)), count)
        return np.column_stack([mean, stderr, median, count, failed, difference, difference_stderr])


_STATISTICS = ["mean", "stderr", "median", "count", "failed", "difference", "difference_stderr"]


def _mean_of_cells(values: Array) -> tuple[Array, Array, Indices]:
    """The mean of (cells, draws, measures), its standard error, and the count.

    Each cell weighs the same. Their draws are independent, so their variances add. Where a cell
    has a single draw, the spread between cells stands in, which can only overstate the error.
    """
    present = ~np.isnan(values)
    count = present.sum(axis=1)
    cells = (count > 0).sum(axis=0)
    with np.errstate(invalid="ignore", divide="ignore"):
        means = np.where(present, values, 0).sum(axis=1) / count
        mean = np.nansum(means, axis=0) / cells
        squares = (np.where(present, values - means[:, None], 0) ** 2).sum(axis=1)
        within = np.where(count > 0, squares / (count * (count - 1)), 0).sum(axis=0) / cells**2
        between = np.nansum((means - mean) ** 2, axis=0) / (cells * (cells - 1))
    return mean, np.sqrt(np.where(np.isnan(within), between, within)), count.sum(axis=0)


def _median(values: Array, count: Indices) -> Array:
    ordered, columns = np.sort(values, axis=0), np.arange(len(count))  # NaNs sort last
    return (ordered[(count - 1) // 2, columns] + ordered[count // 2, columns]) / 2
