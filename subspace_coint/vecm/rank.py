"""Johansen's likelihood-ratio tests of the cointegrating rank."""

import numpy as np

from subspace_coint.data.sample import Sample
from subspace_coint.limits.tables import Limit, critical_value
from subspace_coint.linalg.canonical import Solver
from subspace_coint.linalg.stacks import Array, Indices, Mask, blanked, groups
from subspace_coint.vecm.factor import precise_factor
from subspace_coint.vecm.lags import LagRule, choose_lags

# Laws for data that lack the highest term that is fitted. The first is Hamilton's case 2.
DRIFTLESS = {"constant": "demeaned", "trend": "detrended"}
# A canonical correlation nearer to 1 than this is an identity in the data, and not evidence.
_PERFECT = 1 - 1e-14


def likelihood_ratios(correlations: Array, rows: int, statistic: str = "trace") -> Array:
    """The statistics of the null ranks 0 … m − 1. A member with a perfect fit is NaN."""
    correlations = blanked(correlations, correlations[..., 0] > _PERFECT)
    each = -rows * np.log1p(-correlations * correlations)
    return each[..., ::-1].cumsum(axis=-1)[..., ::-1] if statistic == "trace" else each


def limits(statistic: str, deterministic: str, series: int, drift: bool = True) -> list[Limit]:
    """The limit law of each null rank."""
    law = deterministic if drift else DRIFTLESS[deterministic]
    return [(statistic, law, trends) for trends in range(series, 0, -1)]


def first_accepted(rejected: Mask) -> Indices:
    """The lowest null rank that stands, or m if none does."""
    return rejected.cumprod(axis=-1).sum(axis=-1)


def choose_rank(
    sample: Sample,
    *,
    lags: int | LagRule = "bic",
    max_lags: int | None = None,
    solver: Solver = "svd",
    statistic: str = "trace",
    significance: float = 0.05,
    drift: bool = True,
) -> Indices:
    """Each member's rank by the sequence of tests, or −1 where it fails."""
    laws = limits(statistic, sample.terms.deterministic, sample.series, drift)
    critical = [critical_value(law, significance) for law in laws]
    ranks = np.full(sample.size, -1)
    for (order,), members in groups(choose_lags(sample, lags, max_lags)[0]):
        data = precise_factor(sample.take(members), order, solver)
        solution = data.canonical(solver)
        statistics = likelihood_ratios(solution.correlations, data.rows, statistic)
        failed = solution.singular | np.isnan(statistics[:, 0])
        ranks[members] = np.where(failed, -1, first_accepted(statistics > critical))
    return ranks
