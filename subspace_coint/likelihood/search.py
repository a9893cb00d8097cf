"""Minimise the objective at one order, and walk up the orders until they stop paying."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from subspace_coint.likelihood.bfgs import minimise
from subspace_coint.likelihood.columns import Columns
from subspace_coint.likelihood.curvature import inverse_curvature
from subspace_coint.likelihood.form import Form, identified
from subspace_coint.likelihood.objective import objective
from subspace_coint.likelihood.problem import Problem
from subspace_coint.likelihood.start import truncated
from subspace_coint.linalg.stacks import Array, Indices, Mask

# What a parameter must gain in the objective to be worth having, in a long sample.
PRICE = 3.0
# The tolerance in the objective, and the most evaluations: to compare models, and to report one.
ROUGH = 0.05, 63
FINE = 1e-3, 1000


@dataclass(frozen=True, eq=False)
class Candidate:
    """Fits of one order and rank, to the problem's `members`."""

    members: Indices
    form: Form
    objective: Array
    parameters: int
    converged: Mask


def cost(parameters: int, problem: Problem) -> float:
    """The price rises as the parameters use up the observations, as in the corrected AIC."""
    _, rows, series = problem.z.shape
    return PRICE * parameters / (1 - parameters / (rows * series))


def fit_order(
    problem: Problem, members: Indices, start: Form, effort: tuple[float, int], *, penalty: bool
) -> Candidate:
    """`start` has a row for each of `members`."""
    n, m, c = start.order, start.series, start.trends
    columns = Columns.of(problem.take(members), n, c)

    def evaluate(points: Array, active: Indices) -> tuple[Array, Array]:
        return objective(start.unpacked(points), columns.take(active), penalty=penalty)

    def scale(points: Array, active: Indices) -> Array:
        return inverse_curvature(start.unpacked(points), columns.take(active))

    tolerance, limit = effort
    found = minimise(evaluate, scale, start.packed(), tolerance=tolerance, limit=limit)
    parameters = identified(n, m, c) + problem.profiled(c)
    form = start.unpacked(found.point)
    return Candidate(members, form, found.value, parameters, found.converged)


def fit_orders(
    problem: Problem, members: Indices, start: Form, last: int, *, penalty: bool
) -> Iterator[Candidate]:
    """Orders from the least. A member stops at the first order above m that is no improvement."""
    best = np.full(len(members), np.inf)
    for order in range(max(start.trends, 1), last + 1):
        fits = fit_order(problem, members, truncated(start, order), ROUGH, penalty=penalty)
        yield fits
        scores = fits.objective + cost(fits.parameters, problem)
        going = (scores < best) | (order <= start.series)
        if not going.any():
            return
        members, start, best = members[going], start.take(going), np.fmin(best, scores)[going]
