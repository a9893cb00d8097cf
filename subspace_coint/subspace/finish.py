"""The last steps of every subspace method: a stable filter, the terms, x(1), Ω and β."""

from dataclasses import replace
from typing import Literal

import numpy as np

from subspace_coint.linalg.regression import regress
from subspace_coint.linalg.stacks import Array, Mask, solve
from subspace_coint.model.estimate import Estimate
from subspace_coint.model.forms import adjustment
from subspace_coint.model.minimum_phase import minimum_phase
from subspace_coint.model.start import fitted_to
from subspace_coint.model.system import System, concentrated_loglik
from subspace_coint.model.trends import TrendRule, relations
from subspace_coint.subspace.prepare import Prepared
from subspace_coint.subspace.problem import Problem

# C₁ comes from the model's trend-cycle form or, as in the literature, from the first c states.
BetaFrom = Literal["trends", "first-states"]
BETA_FROM = ("trends", "first-states")

# A filter with this many times the error variance of its regressions forecasts badly too.
_POOR = 2.0


def finish(
    system: System, problem: Problem, rank: int, rule: TrendRule, beta_from: BetaFrom = "trends"
) -> Estimate:
    data = problem.data
    sample, trends = data.sample, data.sample.series - rank
    promised = system.shock_sizes
    system, start, repaired = with_terms(system, data)
    poor_fit = np.maximum.reduce(system.shock_sizes / promised, axis=-1) ** 2 > _POOR
    beta, split_pair = relations(system, trends, rule if beta_from == "trends" else "leading")
    beta_terms = None
    if sample.terms.restricts_polynomial and sample.terms.exog:
        system, start, beta_terms = _confined(system, data, beta)
    return Estimate(
        members=problem.members,
        system=replace(system, D=system.D + data.D),
        start=start,
        beta=beta,
        trend_rule=rule,
        loglik=concentrated_loglik(system.root, sample.rows),
        correlations=problem.correlations,
        beta_terms=beta_terms,
        settings=problem.settings,
        criteria=problem.criteria,
        flags={"repaired": repaired, "split_pair": split_pair, "poor_fit": poor_fit},
    )


def with_terms(system: System, data: Prepared) -> tuple[System, Array, Mask]:
    """The minimum-phase model of `data.y`, its x(1), and the members that had to be repaired.

    Ω comes last, from the final filter: an earlier one would make the bands too narrow.
    """
    system, repaired = minimum_phase(system)
    w = data.sample.w
    system = System.without_terms(system.A, system.C, system.K, system.root, w.shape[1])
    return *fitted_to(system, data.y, w, data.free), repaired


def _confined(system: System, data: Prepared, beta: Array) -> tuple[System, Array, Array]:
    """Refit with the restricted term acting through α alone, as it does in a VECM."""
    terms = data.sample.terms
    alpha, D = adjustment(system, beta), system.D.copy()
    shift = regress(solve(system.root, alpha), solve(system.root, D[..., terms.restricted]))
    D[..., terms.restricted] = alpha @ shift
    system = replace(system, B=system.K @ D, D=D)
    system, start = fitted_to(system, data.y, data.sample.w, terms.unrestricted)
    return system, start, shift.mT - data.D[..., terms.restricted].mT @ beta
