"""Aoki's two stages: a model of the trends, and then a model of what it leaves.

y(t) = C_τ τ(t) + y*(t)        τ(t+1) = A_τ τ(t) + K_τ y*(t)
y*(t) = C_η η(t) + e(t)        η(t+1) = A_η η(t) + K_η e(t)
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from subspace_coint.linalg.equations import sylvester
from subspace_coint.linalg.stacks import Array, Mask
from subspace_coint.model.estimate import Estimate
from subspace_coint.model.filter import innovations
from subspace_coint.model.minimum_phase import minimum_phase
from subspace_coint.model.system import System
from subspace_coint.subspace.finish import finish, with_terms
from subspace_coint.subspace.horizons import Horizons
from subspace_coint.subspace.order import Order
from subspace_coint.subspace.prepare import Prepared
from subspace_coint.subspace.problem import Problem, problems
from subspace_coint.subspace.regressions import one_step, state_regressions

Form = Literal["stacked", "rotated"]
FORMS = ("stacked", "rotated")
Weights = Callable[[Problem], Array]


def two_stages(
    data: Prepared,
    rank: int,
    weights: Weights,
    horizons: tuple[Horizons, Horizons],
    order: Order,
    form: Form,
) -> Iterator[Estimate]:
    """`order` counts the states of both stages. There must be a trend."""
    trends = data.sample.series - rank
    trend, rest, correlations, repaired = _first_stage(data, trends, weights, horizons[0])
    cycle_order = order if isinstance(order, str) else order - trends
    for problem in problems(replace(data, y=rest), horizons[1], cycle_order, least=0):
        members = problem.members
        system, either = trend.take(members), repaired[members]
        if problem.order:
            cycle, second = minimum_phase(identified(problem, weights))
            system, either = _joined(system, cycle, form), either | second
        estimate = finish(system, replace(problem, data=data.take(members)), rank, "leading")
        yield replace(
            estimate,
            correlations=correlations[members],
            settings=estimate.settings | {"order": system.order},
            flags=estimate.flags | {"repaired": either},
        )


def identified(problem: Problem, weights: Weights) -> System:
    return state_regressions(one_step(problem.data, problem.past).states(weights(problem)))


def _first_stage(
    data: Prepared, trends: int, weights: Weights, horizons: Horizons
) -> tuple[System, Array, Array, Mask]:
    """The trend model, y*, the first m canonical correlations, and which filters were repaired."""
    size, _, series = data.y.shape
    shapes = (trends, trends), (series, trends), (trends, series), (series, series)
    A, C, K, root = (np.full((size, *shape), np.nan) for shape in shapes)
    rest, correlations = np.full(data.y.shape, np.nan), np.full((size, series), np.nan)
    repaired = np.zeros(size, bool)
    for problem in problems(data, horizons, trends, trends):
        members, alike = problem.members, problem.data
        system, start, repaired[members] = with_terms(identified(problem, weights), alike)
        A[members], C[members], K[members], root[members] = (
            system.A,
            system.C,
            system.K,
            system.root,
        )
        # From the filter, not the regression: else the joined model is not the one fitted.
        rest[members] = innovations(system, alike.y, alike.sample.w, start)[0]
        correlations[members] = problem.correlations[:, :series]
    return System.without_terms(A, C, K, root), rest, correlations, repaired


def _joined(trend: System, cycle: System, form: Form) -> System:
    """One model with the state (τ, η). Rotating it takes the cycle out of the trend's equation."""
    coupling, K, C = trend.K @ cycle.C, trend.K, cycle.C
    if form == "rotated":
        X = sylvester(trend.A, cycle.A, coupling)
        coupling, K, C = np.zeros(coupling.shape), K + X @ cycle.K, C - trend.C @ X
    return System.without_terms(
        np.block([[trend.A, coupling], [np.zeros(coupling.mT.shape), cycle.A]]),
        np.concatenate([trend.C, C], axis=-1),
        np.concatenate([K, cycle.K], axis=-2),
        cycle.root,
    )
