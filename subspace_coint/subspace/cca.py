"""Canonical correlation analysis (Larimore 1983; for unit roots, Bauer and Wagner 2002).

The state is the n combinations of the past that correlate best with the future.
"""

from collections.abc import Iterator

from subspace_coint.data.options import choice
from subspace_coint.data.sample import Sample
from subspace_coint.model.estimate import Estimate
from subspace_coint.subspace.finish import BETA_FROM, BetaFrom, finish
from subspace_coint.subspace.horizons import choose_horizons
from subspace_coint.subspace.order import Order, states_needed
from subspace_coint.subspace.prepare import prepare
from subspace_coint.subspace.problem import problems
from subspace_coint.subspace.regressions import one_step, state_regressions


def cca(
    sample: Sample,
    rank: int,
    *,
    order: Order = "ba",
    past: int | None = None,
    future: int | None = None,
    max_lags: int | None = None,
    beta_from: BetaFrom = "trends",
) -> Iterator[Estimate]:
    choice("beta_from", beta_from, BETA_FROM)
    least = max(sample.series - rank, 1)
    horizons = choose_horizons(sample, past, future, max_lags, states=states_needed(order, least))
    for problem in problems(prepare(sample), horizons, order, least):
        states = one_step(problem.data, problem.past).states(problem.weights)
        yield finish(state_regressions(states), problem, rank, "nearest", beta_from)
