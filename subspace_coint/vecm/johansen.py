"""Johansen's maximum likelihood estimator: a reduced-rank regression of Δy(t) on y(t−1)."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from subspace_coint.data.options import choice
from subspace_coint.data.sample import Sample
from subspace_coint.linalg.canonical import SOLVERS, Solver
from subspace_coint.linalg.factor import covariance_root
from subspace_coint.linalg.regression import given_coefficients, reduced_rank
from subspace_coint.linalg.stacks import Array, blanked, groups, inverse, some
from subspace_coint.model.estimate import Estimate, take
from subspace_coint.model.system import concentrated_loglik
from subspace_coint.vecm.coefficients import Vecm, innovations_form
from subspace_coint.vecm.factor import Factor, precise_factor
from subspace_coint.vecm.lags import LagRule, choose_lags

_HALF_THE_DIGITS = 1e-8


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
        lost_digits = ~(solution.conditioning > _HALF_THE_DIGITS)
        if some(lost_digits):
            vecm = replace(vecm, root=blanked(vecm.root, solution.singular))
        yield as_estimate(
            vecm,
            alike,
            solution.correlations,
            data.basis,
            members=members,
            criteria=take(criteria, members),
            flags={"lost_digits": lost_digits},
        )


def given_relations(data: Factor, alpha: Array, beta: Array) -> Vecm:
    """The rest of the model by least squares, for any α and β. It is in the factor's basis."""
    short_run, residual = given_coefficients(data.R, data.given, beta @ alpha.mT)
    terms, m = len(data.terms.unrestricted), data.series
    gamma = short_run[:, terms:].reshape(len(beta), data.lags - 1, m, m).mT
    vecm = Vecm(alpha, beta, gamma, short_run[:, :terms].mT, covariance_root(residual, data.rows))
    return vecm if data.origin is None else vecm.shifted(data.origin, data.terms)


def as_estimate(
    vecm: Vecm, sample: Sample, correlations: Array, basis: Array | None = None, **more: Any
) -> Estimate:
    """`vecm` is the model of y, or of y basis. `more` sets further fields."""
    system, start = innovations_form(vecm, sample, basis)
    if basis is not None:
        vecm = vecm.in_basis(inverse(basis))
    lags = vecm.gamma.shape[1] + 1
    return Estimate(
        members=more.pop("members", np.arange(sample.size)),
        system=system,
        start=start,
        beta=vecm.beta[:, : sample.series],
        trend_rule="unit",
        loglik=concentrated_loglik(system.root, sample.rows - lags),
        correlations=correlations,
        presample=lags,
        alpha=vecm.alpha,
        beta_terms=vecm.beta[:, sample.series :],
        settings={"lags": lags},
        detail=vecm,
        **more,
    )
