"""Johansen's maximum likelihood estimator.

Δy(t) = α β' [y(t−1); d(t)] + Γ₁ Δy(t−1) + … + Γₖ₋₁ Δy(t−k+1) + Φ q(t) + e(t)
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from subspace_coint.data.options import choice
from subspace_coint.data.sample import Sample
from subspace_coint.linalg.canonical import SOLVERS, Solver
from subspace_coint.linalg.factor import covariance_root
from subspace_coint.linalg.regression import given_coefficients, reduced_rank
from subspace_coint.linalg.stacks import Array, blanked, groups, inverse
from subspace_coint.model.estimate import Estimate, take
from subspace_coint.model.forms import from_vecm
from subspace_coint.model.system import concentrated_loglik
from subspace_coint.vecm.factor import Factor, precise_factor
from subspace_coint.vecm.lags import LagRule, choose_lags


@dataclass(frozen=True, eq=False)
class Vecm:
    """The coefficients. `beta` has the rows of X, `gamma` is (R, k − 1, m, m), `phi` (R, m, q)."""

    alpha: Array
    beta: Array
    gamma: Array
    phi: Array
    root: Array


def johansen(
    sample: Sample,
    rank: int,
    *,
    lags: int | LagRule = "bic",
    max_lags: int | None = None,
    solver: Solver = "svd",
) -> Iterator[Estimate]:
    choice("solver", solver, SOLVERS)
    chosen, criteria = choose_lags(sample, lags, max_lags)
    for (order,), members in groups(chosen):
        alike = sample.take(members)
        data = precise_factor(alike, order, solver)
        alpha, beta, solution = reduced_rank(data.R, data.given, data.width, rank, solver)
        vecm = given_relations(data, alpha, beta)
        vecm = replace(vecm, root=blanked(vecm.root, solution.singular))
        yield replace(
            as_estimate(vecm, alike, solution.correlations),
            members=members,
            settings={"lags": order, "solver": solver},
            criteria=take(criteria, members),
            flags={"lost_digits": solution.conditioning < 1e-8},
        )


def given_relations(data: Factor, alpha: Array, beta: Array) -> Vecm:
    """The rest of the model by least squares, for any α and β, restricted or not."""
    short_run, residual = given_coefficients(data.R, data.given, beta @ alpha.mT)
    terms, m = len(data.terms.unrestricted), data.series
    gamma = short_run[:, terms:].reshape(len(beta), data.lags - 1, m, m).mT
    vecm = Vecm(alpha, beta, gamma, short_run[:, :terms].mT, covariance_root(residual, data.rows))
    if data.basis is None or data.origin is None:
        return vecm
    return _in_own_units(vecm, data, data.basis, data.origin)


def as_estimate(vecm: Vecm, sample: Sample, correlations: Array) -> Estimate:
    """The same model in innovations form. Its filter forgets its start after k rows."""
    terms, m, lags = sample.terms, sample.series, vecm.gamma.shape[1] + 1
    long_run = vecm.alpha @ vecm.beta.mT
    D = np.empty((sample.size, m, terms.count))
    D[..., terms.unrestricted], D[..., terms.restricted] = vecm.phi, long_run[..., m:]
    system = from_vecm(long_run[..., :m], vecm.gamma, D, vecm.root)
    # As if y had stood at its first value, so that a simulation starts near the data.
    parts = (system.K @ sample.y[:, 0, :, None]).reshape(sample.size, lags, m)
    return Estimate(
        members=np.arange(sample.size),
        system=system,
        start=parts[:, ::-1].cumsum(axis=1)[:, ::-1].reshape(sample.size, lags * m),
        beta=vecm.beta[:, :m],
        trend_rule="unit",
        loglik=concentrated_loglik(vecm.root, sample.rows - lags),
        correlations=correlations,
        presample=lags,
        alpha=vecm.alpha,
        beta_terms=vecm.beta[:, m:],
        settings={"lags": lags},
        detail=vecm,
    )


def _in_own_units(vecm: Vecm, data: Factor, basis: Array, origin: Array) -> Vecm:
    """From the model of (y − origin) basis to that of y."""
    back = inverse(basis).mT
    alpha, beta, phi = back @ vecm.alpha, vecm.beta.copy(), back @ vecm.phi
    beta[:, : data.series] = basis @ beta[:, : data.series]
    offsets = origin[:, None, :] @ beta[:, : data.series]
    if data.terms.deterministic == "restricted-constant":
        beta[:, data.series] -= offsets[:, 0]
    elif data.terms.has_constant:
        phi[..., :1] -= alpha @ offsets.mT
    gamma = back[:, None] @ vecm.gamma @ basis.mT[:, None]
    return Vecm(alpha, beta, gamma, phi, back @ vecm.root)
