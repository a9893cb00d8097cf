"""What the filter runs on: the data, and a column for each unknown that enters linearly.

    E(t) = Y(t) − C X(t)        X(t+1) = F X(t) + K Y(t) + U(t+1)        X(1) = U(1)

With d for those unknowns, the innovations are the data's column of E less the others times d.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from subspace_coint.likelihood.dynamics import BLOCK
from subspace_coint.likelihood.problem import Problem, places
from subspace_coint.linalg.stacks import Array, Indices


@dataclass(frozen=True, eq=False)
class Columns:
    """In order: the data; xₛ(1); the mean, or else x₁(1); levels; drifts; and exog.

    The trends start at 0 if there is a mean. Exog adds to E alone, and so stands apart. Rows of
    zeros in front make the length a multiple of `BLOCK`, and change no sum.
    """

    Y: Array  # (R, columns, T, m)
    U: Array  # (columns, T, n)
    exog: Array  # (columns, T, m)
    rows: int
    # How many of the unknowns are integrated out: xₛ(1) and the mean.
    integrated: int

    @classmethod
    def of(cls, problem: Problem, order: int, trends: int) -> Self:
        count, rows, series = problem.z.shape
        has_mean, (levels, drifts, exog) = problem.terms.has_constant, places(problem.terms)
        padding = -rows % BLOCK
        w = np.zeros((padding + rows, problem.terms.count))
        w[padding:] = problem.w
        first = np.eye(len(w), 1, -padding)
        states = -np.eye(order)

        starts = _spread(first, np.roll(states, -trends, axis=0)[: order - trends * has_mean])
        shifts = _spread(w[:, [0] * has_mean + levels], np.eye(series))
        steps = _spread(_delayed(w[:, drifts]), states[:trends])
        middle, end = 1 + len(starts), 1 + len(starts) + len(shifts)
        Y = np.zeros((count, end + len(steps), len(w), series))
        Y[:, 0, padding:], Y[:, middle:end] = problem.z, shifts
        U = np.zeros((*Y.shape[1:3], order))
        U[1:middle], U[end:] = starts, steps
        integrated = order - trends + series * has_mean
        return cls(Y, U, _spread(w[:, exog], np.eye(series)), rows, integrated)

    def take(self, members: Indices) -> Self:
        """The members at these positions, which must be in rising order."""
        return self if len(members) == len(self.Y) else replace(self, Y=self.Y[members])


def linear_terms(problem: Problem, K: Array, trends: int, d: Array) -> tuple[Array, Array, Array]:
    """x(1), B and D for `problem.w`, from the unknowns d in the order of the columns."""
    count, order, series = K.shape
    has_mean, (levels, drifts, exog) = problem.terms.has_constant, places(problem.terms)
    shifted = [0] * has_mean + levels
    sizes = (order - trends * has_mean, len(shifted) * series, len(drifts) * trends)
    starts, shifts, steps, effects = np.split(d, np.cumsum(sizes), axis=1)
    start = np.roll(np.pad(starts, ((0, 0), (0, trends * has_mean))), trends, axis=1)
    B, D = (np.zeros((count, height, problem.terms.count)) for height in (order, series))
    D[..., shifted] = shifts.reshape(count, len(shifted), series).mT
    D[..., exog] = effects.reshape(count, len(exog), series).mT
    B[:, :trends, drifts] = steps.reshape(count, len(drifts), trends).mT
    B[..., exog] = K @ D[..., exog]
    return start, B, D


def _delayed(regressors: Array) -> Array:
    return np.pad(regressors[:-1], ((1, 0), (0, 0)))


def _spread(regressors: Array, directions: Array) -> Array:
    """A column for each regressor (T, k) in each direction (j, width), by regressor."""
    rows, number = regressors.shape
    columns = regressors.T[:, None, :, None] * directions[:, None, :]
    return columns.reshape(number * len(directions), rows, directions.shape[1])
