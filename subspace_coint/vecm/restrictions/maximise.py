"""The restricted estimate: in closed form where there is one, and otherwise by switching."""

from typing import NamedTuple

import numpy as np

from subspace_coint.linalg.stacks import Array, Mask, blanked, finite, solve, svd
from subspace_coint.vecm.restrictions.closed_form import closed_form
from subspace_coint.vecm.restrictions.hypothesis import Hypothesis
from subspace_coint.vecm.restrictions.problem import Problem
from subspace_coint.vecm.restrictions.switching import STARTS, search

_NEWTON_STEPS = 20


class Maximum(NamedTuple):
    """A stack of estimates. `searched` marks those that no closed form gave."""

    alpha: Array
    beta: Array
    correlations: Array
    searched: Mask
    converged: Mask


def maximise(problem: Problem, hypothesis: Hypothesis, starts: int = STARTS) -> Maximum:
    wider, rank = hypothesis.relaxation, len(hypothesis.spaces)
    alpha, guess, correlations = closed_form(problem, rank, wider.known, wider.H, wider.B)
    places = np.argsort(np.argsort([s.shape[1] > 1 for s in hypothesis.spaces], kind="stable"))
    alpha, guess = alpha[..., places], guess[..., places]
    beta = np.full_like(guess, np.nan)
    if hypothesis.df == wider.df:
        # The other restrictions do not bind: they only pick a basis for the relations.
        alpha, beta = rotated(problem, hypothesis, alpha, guess)
    searched, converged = finite(guess) & ~finite(beta), finite(beta)
    if searched.any():
        part = problem.take(np.flatnonzero(searched))
        found, relations, converged[searched] = search(part, hypothesis, guess[searched], starts)
        alpha[searched], beta[searched] = _rescaled(hypothesis, found, relations)
        correlations[searched] = 0.0
        correlations[searched, :rank] = closed_form(part, rank, relations, wider.H[:, :0], wider.B)[
            2
        ]
    shown = correlations[:, :rank] if searched.all() else correlations
    return Maximum(alpha, beta, shown, searched, converged & finite(beta))


def rotated(
    problem: Problem, hypothesis: Hypothesis, alpha: Array, beta: Array
) -> tuple[Array, Array]:
    """The same αβ' in a basis that meets the restrictions, or NaN if none is found.

    Newton's method needs one step, unless the restrictions on α differ between relations.
    """
    before, r = problem.deviance(alpha, beta), beta.shape[-1]
    wanted = hypothesis.group_sizes(hypothesis.beta.offset)
    with np.errstate(all="ignore"):
        factors = np.where(wanted > 0, wanted, 1.0) / hypothesis.group_sizes(beta)
        alpha, beta = alpha / factors[:, None], beta * factors[:, None]
        for _ in range(_NEWTON_STEPS):
            slopes, gaps = hypothesis.linearised(alpha, beta)
            gaps[~(np.abs(gaps).max(axis=1, initial=0.0) > 1e-14)] = 0.0
            if not gaps.any():
                break
            left, values, right = svd(slopes)
            reach = np.where(values > 1e-10, 1 / values, 0.0)[..., None]
            D = (right.mT @ (reach * (left.mT @ gaps[..., None]))).reshape(-1, r, r)
            sizes = hypothesis.sizes(beta)[:, None]
            alpha = solve(np.eye(r) + D, (alpha * sizes).mT).mT / sizes
            beta = (beta / sizes) @ (np.eye(r) + D) * sizes
        alpha, beta = hypothesis.alpha.snap(alpha), hypothesis.beta.snap(beta)
        failed = ~(np.abs(problem.deviance(alpha, beta) - before) < 1e-7 * problem.rows)
    return blanked(alpha, failed), blanked(beta, failed)


def _rescaled(hypothesis: Hypothesis, alpha: Array, beta: Array) -> tuple[Array, Array]:
    """Give back to each group of relations the scale that the search set free."""
    family = hypothesis.beta
    # What the basis does not account for is a multiple of the offset.
    along = (beta - family.free_part(beta)) * family.offset * family.scale[:, None] ** 2
    length = np.sum((family.offset * family.scale[:, None]) ** 2, axis=0)
    tied = hypothesis.groups.T @ hypothesis.groups
    with np.errstate(all="ignore"):
        multiples = np.where(length @ tied > 0, along.sum(axis=1) @ tied / (length @ tied), 1.0)
        return hypothesis.alpha.snap(alpha * multiples[:, None]), family.snap(
            beta / multiples[:, None]
        )
