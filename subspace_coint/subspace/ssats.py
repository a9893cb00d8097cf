"""Aoki's state space method for time series (Aoki 1990): CCA with other weights.

With Σ Yf Yp' = U S V', the state is V'(Σ Yp Yp')⁻¹ Yp(t). K comes from CCA's regressions, because
Aoki's Riccati equation often has no solution on integrated data.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from subspace_coint.data.options import choice, switch, whole
from subspace_coint.data.sample import Sample
from subspace_coint.data.terms import centred_steps
from subspace_coint.errors import OptionError
from subspace_coint.linalg.stacks import Array, solve, svd
from subspace_coint.model.estimate import Estimate
from subspace_coint.subspace.finish import BETA_FROM, BetaFrom, finish
from subspace_coint.subspace.horizons import choose_horizons
from subspace_coint.subspace.order import Order, states_needed
from subspace_coint.subspace.prepare import prepare
from subspace_coint.subspace.problem import Problem, problems
from subspace_coint.subspace.two_stage import FORMS, Form, identified, two_stages


def ssats(
    sample: Sample,
    rank: int,
    *,
    order: Order = "ba",
    past: int | None = None,
    future: int | None = None,
    max_lags: int | None = None,
    stages: int = 2,
    form: Form = "stacked",
    standardize: bool = True,
    beta_from: BetaFrom = "trends",
) -> Iterator[Estimate]:
    choice("form", form, FORMS)
    choice("beta_from", beta_from, BETA_FROM)
    trends = sample.series - rank
    least = max(trends, 1)
    staged = whole("stages", stages, 1, 2) == 2 and trends > 0
    if stages == 1 and form != "stacked":
        raise OptionError('form="rotated" needs two stages. Leave it out, or use stages=2.')
    states = states_needed(order, least) - staged * trends
    horizons = choose_horizons(sample, past, future, max_lags, states=states)
    units = np.ones((sample.size, sample.series))
    if switch("standardize", standardize):
        steps = centred_steps(sample.y, 1, sample.terms.seasons)
        units = np.ascontiguousarray(steps.mT).std(axis=-1)
    weights = partial(aoki_weights, units)
    if staged:
        shortest = choose_horizons(sample, 1, 1, None)
        yield from two_stages(prepare(sample), rank, weights, (shortest, horizons), order, form)
        return
    for problem in problems(prepare(sample), horizons, order, least):
        yield finish(identified(problem, weights), problem, rank, "nearest", beta_from)


def aoki_weights(units: Array, problem: Problem) -> Array:
    """Each series is first divided by its entry of `units`, which has a row for every member."""
    width = problem.width
    scales = np.tile(units[problem.members], problem.past + problem.future)[:, None]
    R = problem.hankel[:, :width] / scales
    past, future = R[..., :width], R[..., width:]
    V = svd(future.mT @ past)[2][:, : problem.order].mT
    return solve(past, solve(past.mT, V)) / scales[..., :width].mT
