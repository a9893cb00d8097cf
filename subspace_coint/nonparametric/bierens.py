"""Bierens' (1997) nonparametric analysis, for I(d) series after Cerqueti and Costantini (2008).

With z = Δᵈ⁻¹y and the weights Fⱼ(t) = cos(2πj (t − ½) / T), for j = 1 … J,

    aⱼ = j √(8π²/T) · mean Fⱼ(t) z(t)        A = Σ aⱼaⱼ'
    bⱼ = √(2T) · mean Fⱼ(t) Δz(t)            B = Σ bⱼbⱼ'

The roots of det[A − λ(B + T⁻²A⁻¹)] = 0 stay away from zero along the common trends, and fall like
T⁻² along the relations. Neither A nor B is formed here: all comes from SVDs of the aⱼ and bⱼ.
"""

import math
from dataclasses import dataclass

import numpy as np

from subspace_coint.data.terms import centred_steps
from subspace_coint.limits.wishart import smallest_root_cdf, smallest_root_quantile
from subspace_coint.linalg.factor import DEPENDENT, covariance_root, r_factor
from subspace_coint.linalg.stacks import Array, blanked, column_norms, inverse, singular_values, svd

_CHUNK = 1 << 14


@dataclass(frozen=True)
class WeightedMeans:
    """The aⱼ and bⱼ, as rows, of the series y · basis. J runs to 2m."""

    a: Array
    b: Array
    basis: Array
    rows: int

    def roots(self, count: int) -> Array:
        """λ₁ ≥ … ≥ λₘ, from the first `count` weights."""
        _, s, right = svd(self.a[:, :count])
        s = blanked(s, ~(s[:, -1] > 0))
        # In A's own axes, scaled so that A = I, the second matrix is this one's Gram matrix.
        noise = self.b[:, :count] @ right.mT / s[:, None, :]
        penalty = np.eye(s.shape[-1]) / (self.rows * s[:, None, :] ** 2)
        return singular_values(np.concatenate([noise, penalty], axis=-2))[:, ::-1] ** -2.0

    def statistics(self) -> Array:
        """λ-min for the null ranks 0 … m − 1. Small values reject."""
        series = self.a.shape[-1]
        statistics = self.roots(series)[:, ::-1].copy()
        statistics[:, 0] = self.roots(series + 1)[:, -1]
        return statistics

    def log_criterion(self) -> Array:
        """log g(r) for r = 0 … m, where g(r) = T²ʳ · Π (r smallest λ) / Π (the other λ)."""
        logs = np.log(self.roots(self.a.shape[-1]))[:, ::-1]
        steps = np.column_stack([-logs.sum(axis=-1), 2 * (logs + math.log(self.rows))])
        return steps.cumsum(axis=-1)

    def relations(self, rank: int) -> Array:
        """β, as (R, m, rank): the vectors of the least roots of det[A − λ(A + T⁻²A⁻¹)⁻¹] = 0.

        Both matrices have A's eigenvectors, in the same order, so A's own are taken.
        """
        return self.basis @ svd(self.a)[2][:, ::-1][:, :rank].mT


def weighted_means(
    y: Array, *, d: int = 1, seasons: int | None = None, standardize: bool = True
) -> WeightedMeans:
    """The weighted means of a stack (R, rows, m). A member with dependent series is NaN.

    `standardize` gives Δz the identity as its covariance, without which the T⁻²A⁻¹ term makes
    every result depend on the units.
    """
    steps = centred_steps(y, d, seasons)
    rows, series = steps.shape[-2:]
    R = r_factor([steps])
    # Differencing leaves rounding errors in proportion to the levels.
    sizes = np.maximum(column_norms(y), np.finfo(float).tiny)
    failed = ~(singular_values(R / sizes[:, None, :])[:, -1] > DEPENDENT)
    basis = inverse(covariance_root(R, rows)).mT if standardize else np.eye(series) + 0 * R
    basis = blanked(basis, failed)

    # The weights cancel a constant and a trend, so the sums of the centred steps serve for z.
    levels = steps.cumsum(axis=-2)
    j = np.arange(1, 2 * series + 1)[:, None]
    a, b = np.zeros((2, len(y), len(j), series))
    for first in range(0, rows, _CHUNK):
        part = slice(first, min(first + _CHUNK, rows))
        weights = np.cos(2 * math.pi / rows * j * (np.arange(part.start, part.stop) + 0.5)) / rows
        a += weights @ levels[:, part]
        b += weights @ steps[:, part]
    a *= j * math.sqrt(8 * math.pi**2 / rows)
    return WeightedMeans(a @ basis, math.sqrt(2 * rows) * b @ basis, basis, rows)


def rows_needed(series: int, d: int, seasons: int | None) -> int:
    """The fastest of the 2m cosines needs more than two rows to a cycle."""
    return d + 4 * series + (seasons or 1)


def limits(series: int) -> list[tuple[int, int]]:
    """The trends and the number of weights of each null rank. Rank 0 needs J > m for any power."""
    return [(series - rank, series + (rank == 0)) for rank in range(series)]


def pvalues(statistics: Array) -> Array:
    """For the statistics of one data set."""
    laws = limits(len(statistics))
    return np.array([smallest_root_cdf(x, *law) for x, law in zip(statistics, laws, strict=True)])


def critical_values(series: int, significance: float) -> Array:
    return np.array([smallest_root_quantile(significance, *law) for law in limits(series)])
