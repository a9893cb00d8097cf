"""The bootstrap rank test of Cavaliere, Rahbek and Taylor (2012).

For each null rank: fit the VECM of that rank, run it forward from the data's own first rows with
the data's own regressors and redrawn residuals, and compute the statistic again.
"""

from dataclasses import dataclass, replace

import numpy as np

from subspace_coint.data.hankel import lagged
from subspace_coint.data.sample import Sample
from subspace_coint.errors import OptionError
from subspace_coint.linalg.compensated import accurate_product
from subspace_coint.linalg.regression import reduced_rank
from subspace_coint.linalg.stacks import Array, spectral_radius
from subspace_coint.vecm.factor import Factor, factor, precise_factor
from subspace_coint.vecm.johansen import given_relations
from subspace_coint.vecm.rank import likelihood_ratios

MAX_DRAWS = 1_000_000
_MAX_OPERATIONS = 2e13  # about an hour of one core
_BATCH_CELLS = 1 << 20
_OVERFLOW = 1e100


@dataclass(frozen=True, eq=False)
class NullModel:
    """y(t) = coefficients · [y(t−k); …; y(t−1)] + forcing(t) + e(t), fitted to `sample`."""

    sample: Sample
    coefficients: Array
    forcing: Array
    residuals: Array

    @property
    def lags(self) -> int:
        return self.sample.rows - len(self.residuals)

    def largest_root(self) -> float:
        """Above 1, the model is explosive, and the bootstrap has no theory behind it."""
        series, states = self.coefficients.shape
        companion = np.vstack([np.eye(states)[series:], self.coefficients])
        return float(spectral_radius(companion))

    def simulate(self, count: int, rng: np.random.Generator, wild: bool) -> Sample:
        """New data sets. The wild form flips the residuals' signs, and leaves each at its date."""
        (rows, series), lags = self.residuals.shape, self.lags
        # With the draws on the last axis, a step of all of them is one matrix product.
        y = np.empty((lags + rows, series, count))
        y[:lags] = self.sample.y[0, :lags, :, None]
        if wild:
            signs = 2.0 * rng.integers(2, size=(rows, 1, count)) - 1
            y[lags:] = self.residuals[:, :, None] * signs
        else:
            chosen = rng.integers(rows, size=(rows, count))
            y[lags:] = self.residuals.T.take(chosen, axis=1).swapaxes(0, 1)
        y[lags:] += self.forcing[:, :, None]
        with np.errstate(over="ignore", invalid="ignore"):
            for t in range(rows):
                y[t + lags] += self.coefficients @ y[t : t + lags].reshape(-1, count)
        y[..., ~(np.abs(y[-1]).max(axis=0) < _OVERFLOW)] = np.nan
        return replace(self.sample, y=y.transpose(2, 0, 1))

    def statistics(self, statistic: str, draws: int, rng: np.random.Generator, wild: bool) -> Array:
        """A row for each draw and a column for each null rank. A draw that fails is NaN."""
        batch = max(1, _BATCH_CELLS // self.sample.y.size)
        parts = []
        for done in range(0, draws, batch):
            data = factor(self.simulate(min(batch, draws - done), rng, wild), self.lags)
            # The fastest of the stable solvers, as Doornik and O'Brien advise for simulations.
            correlations = data.canonical("qr-joint").correlations
            parts.append(likelihood_ratios(correlations, data.rows, statistic))
        return np.concatenate(parts)


def null_model(sample: Sample, lags: int, rank: int) -> NullModel:
    """The fit of one data set under a null rank, with centred residuals."""
    sample, data = _well_conditioned(sample, lags)
    alpha, beta, _ = reduced_rank(data.R, data.given, data.width, rank, "svd")
    vecm = given_relations(data, alpha, beta)
    y, w, terms, m = sample.y[0], sample.w[lags:], sample.terms, sample.series
    long_run = (alpha @ beta.mT)[0]
    # The VAR in levels has Aⱼ = Γⱼ − Γⱼ₋₁, where Γ₀ = −I − αβ' and Γₖ = 0.
    gamma = np.concatenate([[-np.eye(m) - long_run[:, :m]], vecm.gamma[0], np.zeros((1, m, m))])
    A = np.diff(gamma, axis=0)
    forcing = w[:, terms.unrestricted] @ vecm.phi[0].T + w[:, terms.restricted] @ long_run[:, m:].T
    residuals = y[lags:] - forcing
    for past, coefficient in zip(lagged(y, lags, lags, len(y)), A, strict=True):
        residuals -= past @ coefficient.T
    return NullModel(sample, np.hstack(list(A[::-1])), forcing, residuals - residuals.mean(axis=0))


def decision(statistic: float, draws: Array, significance: float) -> tuple[float, float]:
    """The p-value, and the value that the statistic must pass for it to be significant."""
    pvalue = (1 + np.count_nonzero(draws >= statistic)) / (1 + len(draws))
    return float(pvalue), float(np.sort(draws)[-_tail(len(draws), significance)])


def enough(draws: int, significance: float) -> bool:
    """Whether so many draws could ever reject."""
    return _tail(draws, significance) >= 1


def require_time(sample: Sample, lags: int, draws: int) -> None:
    """Refuse at once what would run for hours."""
    columns = sample.series * (lags + 1) + sample.terms.count
    # A QR for each draw of each null rank; a narrow one is bound by memory instead.
    each = 2 * sample.series * sample.rows * max(columns, 24) ** 2
    if draws * each > _MAX_OPERATIONS:
        raise OptionError(
            f"bootstrap={draws} on {sample.rows:,} rows of {sample.series} series would take "
            f"hours. The most is {int(_MAX_OPERATIONS // each):,} draws; or use bootstrap=0."
        )


def _tail(draws: int, significance: float) -> int:
    return int(significance * (draws + 1) + 1e-9)


def _well_conditioned(sample: Sample, lags: int) -> tuple[Sample, Factor]:
    """The data in the coordinates of their precise factor, where the statistics are the same."""
    data = precise_factor(sample, lags)
    if data.basis is None:
        return sample, data
    y = accurate_product(sample.y, data.basis)
    sample = replace(sample, y=y - y[:, :1] if sample.terms.has_constant else y)
    return sample, factor(sample, lags)
