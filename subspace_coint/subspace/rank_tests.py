"""Tests of c common trends from the estimated state, after Bauer and Wagner.

With u₁ … u_c the eigenvalues of CCA's A − I nearest 0, and l₁ ≤ l₂ ≤ … the squared canonical
correlations of ACCA's state with its next change, large values of these reject:

    state-trace      −T Σ log(1 − lᵢ)        real-part-sum     −T Σ Re uᵢ
    eigenvalue-sum    T Σ |uᵢ|               last-eigenvalue    T |u_c|

Each null hypothesis has the order that an estimator would take under it, which is at least c.
"""

from collections.abc import Iterator

import numpy as np

from subspace_coint.data.sample import Sample
from subspace_coint.limits.tables import Limit
from subspace_coint.linalg.stacks import Array, blanked, eigvals
from subspace_coint.subspace.acca import adapted_weights
from subspace_coint.subspace.horizons import choose_horizons
from subspace_coint.subspace.order import Order, states_needed
from subspace_coint.subspace.prepare import prepare
from subspace_coint.subspace.problem import Problem, problems
from subspace_coint.subspace.regressions import one_step, state_error_correction, state_regressions

STATISTICS = ("state-trace", "eigenvalue-sum", "real-part-sum", "last-eigenvalue")

# What is regressed out of the Brownian motion, where the data lack the highest term fitted.
_REMOVED = {
    "none": "none",
    "restricted-constant": "demeaned",
    "constant": "demeaned",
    "restricted-trend": "detrended",
    "trend": "detrended",
}
# And where they have it, so that a deterministic trend takes the place of one component.
_REMOVED_BESIDE_DRIFT = {"constant": "detrended", "trend": "quadratic"}


def null_statistics(
    sample: Sample,
    statistic: str,
    *,
    order: Order = "ba",
    past: int | None = None,
    future: int | None = None,
    max_lags: int | None = None,
) -> Iterator[tuple[int, Problem, Array]]:
    """Each null rank in rising order, with each group of members and their statistics."""
    series = sample.series
    states = states_needed(order, series, "so that every series can have a trend of its own")
    horizons = choose_horizons(sample, past, future, max_lags, states=states)
    data = prepare(sample)
    for rank in range(series):
        for problem in problems(data, horizons, order, series - rank):
            yield rank, problem, _statistic(problem, statistic, series - rank)


def limits(statistic: str, deterministic: str, series: int, drift: bool = True) -> list[Limit]:
    """The limit law of each null rank."""
    return [_limit(statistic, deterministic, trends, drift) for trends in range(series, 0, -1)]


def _statistic(problem: Problem, statistic: str, trends: int) -> Array:
    step = one_step(problem.data, problem.past)
    if statistic == "state-trace":
        states = step.states(adapted_weights(problem, step, trends, standardize=True))
        solution = state_error_correction(states, problem.order - trends).solution
        least = blanked(solution.correlations[:, -trends:], solution.singular)
        return -step.rows * np.log1p(-(least**2)).sum(axis=-1)
    u = step.rows * (eigvals(state_regressions(step.states(problem.weights)).A) - 1)
    u = np.take_along_axis(u, np.argsort(np.abs(u), axis=-1)[:, :trends], axis=-1)
    if statistic == "real-part-sum":
        return -u.real.sum(axis=-1)
    return np.abs(u).sum(axis=-1) if statistic == "eigenvalue-sum" else np.abs(u[:, -1])


def _limit(statistic: str, deterministic: str, trends: int, drift: bool) -> Limit:
    drifts = drift and deterministic in _REMOVED_BESIDE_DRIFT
    if statistic == "state-trace":
        return "trace", deterministic if drifts else _REMOVED[deterministic], trends
    # The drifting trend's root converges faster than 1/T, and so drops out of the limit. Where it
    # is the only one nothing is left, and the law without drift gives a conservative test.
    if drifts and trends > 1:
        return statistic, _REMOVED_BESIDE_DRIFT[deterministic], trends - 1
    return statistic, _REMOVED[deterministic], trends
