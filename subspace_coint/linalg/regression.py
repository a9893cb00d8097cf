"""Least squares and reduced-rank regression, on data or on an R factor that stands in for them."""

from typing import NamedTuple

import numpy as np

from subspace_coint.linalg.canonical import Canonical, Solver, canonical
from subspace_coint.linalg.factor import triangular
from subspace_coint.linalg.stacks import Array, blanked, solve


def regress(X: Array, Y: Array) -> Array:
    """The B that brings X B nearest to Y."""
    width = X.shape[-1]
    R = triangular(np.concatenate([X, Y], axis=-1))
    return solve(R[..., :width, :width], R[..., :width, width:])


class ReducedRank(NamedTuple):
    """The α and β of Y = X β α' + Z Ψ + E. The variates X β are orthonormal, given Z."""

    alpha: Array
    beta: Array
    solution: Canonical


def reduced_rank(R: Array, given: int, width: int, rank: int, solver: Solver) -> ReducedRank:
    """Regress Y on `rank` combinations of X, where R is the factor of [Z X Y]."""
    solution = canonical(R, given, width, solver)
    beta = solution.x_weights[..., :rank]
    X = slice(given, given + width)
    alpha = R[..., X, X.stop :].mT @ (R[..., X, X] @ beta)
    return ReducedRank(blanked(alpha, solution.singular), beta, solution)


def given_coefficients(R: Array, given: int, coefficients: Array) -> tuple[Array, Array]:
    """Ψ, and the R factor of E, in Y = X B + Z Ψ + E with B known."""
    stop = given + coefficients.shape[-2]
    rest = R[..., stop:] - R[..., given:stop] @ coefficients
    return solve(R[..., :given, :given], rest[..., :given, :]), triangular(rest[..., given:, :])
