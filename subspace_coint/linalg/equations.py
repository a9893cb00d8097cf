"""The Stein and Sylvester equations, on stacks."""

import warnings
from collections.abc import Callable
from contextlib import suppress

import numpy as np
from scipy.linalg import solve_discrete_lyapunov, solve_sylvester

from subspace_coint.linalg.stacks import Array, finite, solve

# Up to this many unknowns, one stacked solve beats a Python loop over Schur forms.
_FEW_UNKNOWNS = 64


def stein(A: Array, Q: Array) -> Array:
    """The X with X = A X A' + Q."""
    size = A.shape[-1] ** 2
    if size <= _FEW_UNKNOWNS:
        return _solve_flat(np.eye(size) - _kronecker(A, A), Q)
    return _each(solve_discrete_lyapunov, A, Q)


def sylvester(A: Array, B: Array, Q: Array) -> Array:
    """The X with A X − X B = Q."""
    rows, columns = Q.shape[-2:]
    if rows * columns <= _FEW_UNKNOWNS:
        return _solve_flat(_kronecker(A, np.eye(columns)) - _kronecker(np.eye(rows), B.mT), Q)
    return _each(solve_sylvester, A, -B, Q)


def _kronecker(A: Array, B: Array) -> Array:
    product = A[..., :, None, :, None] * B[..., None, :, None, :]
    size = A.shape[-1] * B.shape[-1]
    return product.reshape(*product.shape[:-4], size, size)


def _solve_flat(operator: Array, Q: Array) -> Array:
    return solve(operator, Q.reshape(*Q.shape[:-2], operator.shape[-1], 1)).reshape(Q.shape)


def _each(solver: Callable[..., Array], *stacks: Array) -> Array:
    solutions = np.full(stacks[-1].shape, np.nan)
    usable = np.all([finite(stack) for stack in stacks], axis=0)
    for member in map(tuple, np.argwhere(usable)):
        with suppress(np.linalg.LinAlgError), warnings.catch_warnings(action="ignore"):
            solutions[member] = solver(*(stack[member] for stack in stacks))
    return solutions
