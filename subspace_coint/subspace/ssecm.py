"""CCA, then one regression in the error-correction form of Ribarits and Hanzon (2014).

With R = (I − F)⁻¹K and v(t) = x(t) − R y(t−1), any model is

    Δy(t) = (C R − I) y(t−1) + C v(t) + e(t)

Hold CCA's F and K fixed, write C = (I + αβ') R⁺ + G R⊥', and this is Johansen's regression:

    Δy(t) − R⁺v(t) = αβ' [y(t−1) + R⁺v(t)] + G R⊥'v(t) + e(t)

F stays stable, and A = F + K C has exactly c unit roots.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from subspace_coint.data.sample import Sample
from subspace_coint.linalg.factor import covariance_root, r_factor, triangular
from subspace_coint.linalg.recursion import recurse
from subspace_coint.linalg.regression import given_coefficients, reduced_rank
from subspace_coint.linalg.stacks import Array, solve
from subspace_coint.model.estimate import Estimate
from subspace_coint.model.forms import steady_gain
from subspace_coint.model.start import fitted_to
from subspace_coint.model.system import System, concentrated_loglik
from subspace_coint.subspace.finish import with_terms
from subspace_coint.subspace.horizons import choose_horizons
from subspace_coint.subspace.order import Order, states_needed
from subspace_coint.subspace.prepare import Prepared, prepare
from subspace_coint.subspace.problem import problems
from subspace_coint.subspace.regressions import one_step, state_regressions

_CHUNK = 1 << 14


def ssecm(
    sample: Sample,
    rank: int,
    *,
    order: Order = "ba",
    past: int | None = None,
    future: int | None = None,
    max_lags: int | None = None,
) -> Iterator[Estimate]:
    states = states_needed(order, sample.series, "one for each series")
    horizons = choose_horizons(sample, past, future, max_lags, states=states, per_lag=1)
    for problem in problems(prepare(sample), horizons, order, sample.series):
        data = problem.data
        first = state_regressions(one_step(data, problem.past).states(problem.weights))
        first, start, repaired = with_terms(first, data)
        system, alpha, beta = _error_correction(first, start, data, rank)
        system, start = fitted_to(system, data.y, data.sample.w, sample.terms.unrestricted)
        levels, terms = beta[:, : sample.series], beta[:, sample.series :]
        yield Estimate(
            members=problem.members,
            system=replace(system, D=system.D + data.D),
            start=start,
            beta=levels,
            trend_rule="unit",
            loglik=concentrated_loglik(system.root, sample.rows),
            correlations=problem.correlations,
            alpha=alpha,
            beta_terms=terms - data.D[..., sample.terms.restricted].mT @ levels,
            settings=problem.settings,
            criteria=problem.criteria,
            flags={"repaired": repaired},
        )


def _error_correction(
    first: System, start: Array, data: Prepared, rank: int
) -> tuple[System, Array, Array]:
    terms, m = data.sample.terms, first.series
    gain = steady_gain(first)
    Q, triangle = np.linalg.qr(gain, mode="complete")
    left_inverse, across = solve(triangle[:, :m], Q[..., :m].mT), Q[..., m:]
    R = _regression_factor(first.F, gain, start, data)
    w, levels, changes, v = np.split(R, terms.count + m * np.arange(3), axis=-1)
    ahead = v @ left_inverse.mT
    Z = [w[..., terms.unrestricted], v @ across]
    X = [levels + ahead, w[..., terms.restricted]]
    R = triangular(np.concatenate([*Z, *X, changes - ahead], axis=-1))
    free = len(terms.unrestricted)
    given = free + first.order - m
    alpha, beta, _ = reduced_rank(R, given, m + len(terms.restricted), rank, "svd")
    long_run = alpha @ beta.mT
    short_run, residual = given_coefficients(R, given, long_run.mT)
    C = (np.eye(m) + long_run[..., :m]) @ left_inverse + (across @ short_run[:, free:]).mT
    D = terms.joined(short_run[:, :free].mT, long_run[..., m:])
    root = covariance_root(residual, data.sample.rows - 1)
    return System(first.F + first.K @ C, first.K @ D, C, D, first.K, root), alpha, beta


def _regression_factor(F: Array, gain: Array, start: Array, data: Prepared) -> Array:
    """R of [w(t), y(t−1), Δy(t), v(t)] for t = 2 … T, where v(t+1) = F (v(t) − R Δy(t))."""
    y, w = data.y, data.sample.w
    state = (F @ (start[..., None] - gain @ y[:, 0, :, None]))[..., 0]
    factors = []
    for top in range(1, data.sample.rows, _CHUNK):
        now = y[:, top : top + _CHUNK]
        before = y[:, top - 1 : top - 1 + now.shape[1]]
        changes = now - before
        v = recurse(F, state, changes @ -(F @ gain).mT)
        factors.append(r_factor([w[top : top + _CHUNK], before, changes, v[:, :-1]]))
        state = v[:, -1]
    return np.concatenate(factors, axis=-2)
