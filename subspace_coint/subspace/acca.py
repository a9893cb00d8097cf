"""Adapted CCA, after Bauer and Wagner (2002): the first c states are made to be the trends."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from subspace_coint.data.options import choice, switch
from subspace_coint.data.sample import Sample
from subspace_coint.linalg.spaces import completed, orthonormal
from subspace_coint.linalg.stacks import Array, Mask, inverse, solve, svd
from subspace_coint.model.estimate import Estimate
from subspace_coint.model.system import System
from subspace_coint.model.trends import cycle_radius, trend_projector
from subspace_coint.subspace.finish import BETA_FROM, BetaFrom, finish
from subspace_coint.subspace.horizons import choose_horizons
from subspace_coint.subspace.order import Order, states_needed
from subspace_coint.subspace.prepare import prepare
from subspace_coint.subspace.problem import Problem, problems
from subspace_coint.subspace.regressions import (
    OneStep,
    States,
    one_step,
    state_error_correction,
    state_regressions,
)


def acca(
    sample: Sample,
    rank: int,
    *,
    order: Order = "ba",
    past: int | None = None,
    future: int | None = None,
    max_lags: int | None = None,
    unit_roots: bool = True,
    standardize: bool = True,
    beta_from: BetaFrom = "trends",
) -> Iterator[Estimate]:
    unit_roots, standardize = switch("unit_roots", unit_roots), switch("standardize", standardize)
    choice("beta_from", beta_from, BETA_FROM)
    trends = sample.series - rank
    least = max(trends, 1)
    horizons = choose_horizons(sample, past, future, max_lags, states=states_needed(order, least))
    for problem in problems(prepare(sample), horizons, order, least):
        step = one_step(problem.data, problem.past)
        weights = adapted_weights(problem, step, trends, standardize)
        if unit_roots and trends:
            system, flags = _with_unit_roots(problem, step, weights, trends)
            estimate = finish(system, problem, rank, "unit", beta_from)
            yield replace(estimate, flags=estimate.flags | flags)
        else:
            system = state_regressions(step.states(weights))
            yield finish(system, problem, rank, "nearest", beta_from)


def adapted_weights(problem: Problem, step: OneStep, trends: int, standardize: bool) -> Array:
    """Rotate the future so that CCA's trend directions come first, and predict those."""
    if not trends:
        return problem.weights
    first = state_regressions(step.states(problem.weights))
    whitening = inverse(first.root) if standardize else np.eye(first.series)
    rotation = whitening.mT @ completed(whitening @ first.C[..., :trends])
    R, width = problem.hankel, problem.width
    future = R[..., width:]
    rotated = (future.reshape(len(R), -1, first.series) @ rotation).reshape(future.shape)
    # The future's weight must be this triangular one, which keeps the trend directions apart.
    overlap = orthonormal(rotated)[:, :width]
    U = svd(overlap.mT)[0][..., : problem.order]
    U[:, :trends] = U[..., :trends] = 0
    U[:, :trends, :trends] = np.eye(trends)
    return solve(R[:, :width, :width], overlap @ U)


def _with_unit_roots(
    problem: Problem, step: OneStep, weights: Array, trends: int
) -> tuple[System, dict[str, Mask]]:
    """Where a further root lands near 1, try Bauer's rows, and keep them if they help."""
    rows = problem.data.sample.rows
    # The sample cannot tell such a root from 1. In a short one, that would be every slow cycle.
    near_one = max(1 - 5 / rows, 0.97)
    system = _imposed(step.states(weights), trends)
    radius = _radius(system, trends)
    doubtful = np.flatnonzero(radius > near_one)
    refitted = np.zeros(len(radius), bool)
    if doubtful.size:
        shorter = one_step(problem.data.take(doubtful), problem.past, rows - problem.future + 1)
        second = _imposed(shorter.states(weights[doubtful]), trends)
        better = _radius(second, trends) <= near_one
        refitted[doubtful[better]] = True
        for name in ("A", "C", "K", "root"):
            getattr(system, name)[refitted] = getattr(second, name)[better]
    return system, {"refitted": refitted, "extra_root": (radius > near_one) & ~refitted}


def _imposed(states: States, trends: int) -> System:
    order = states.x.shape[-1]
    alpha, beta, _ = state_error_correction(states, order - trends)
    return replace(state_regressions(states), A=np.eye(order) + alpha @ beta.mT)


def _radius(system: System, trends: int) -> Array:
    return cycle_radius(system, trend_projector(system, trends, "unit"))
