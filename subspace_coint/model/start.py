"""The initial state, the unrestricted terms and Ω, by GLS on the filter's residuals."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.linalg.lapack import dgesdd

from subspace_coint.linalg.factor import TINY, covariance_root, r_factor
from subspace_coint.linalg.recursion import powers
from subspace_coint.linalg.stacks import (
    Array,
    column_norms,
    diagonal,
    eigh,
    inverse,
    singular_values,
    solve,
)
from subspace_coint.model.filter import innovations, run_filter
from subspace_coint.model.system import System

# Later rows say next to nothing about x(1).
_INFORMATIVE_ROWS = 1000
_UNOBSERVABLE = 1e-12


def initial_state(system: System, y: Array, w: Array) -> Array:
    return _start_and_residuals(system, y, w, ())[0]


def fitted_to(system: System, y: Array, w: Array, free: Sequence[int]) -> tuple[System, Array]:
    """The system with Ω, and D for the columns `free`, fitted to its own filter; and x(1).

    B moves by K times the change in D, so that those terms enter as they do in a VECM.
    """
    start, residuals = _start_and_residuals(system, y, w, free)
    if residuals.shape != y.shape:
        residuals = innovations(system, y, w, start)[0]
    count = len(free)
    R = r_factor([w.take(free, axis=1), residuals])
    root = covariance_root(R[:, count:, count:], y.shape[-2])
    if not count:
        return replace(system, root=root), start
    change = np.zeros(system.D.shape)
    change[..., free] = solve(R[:, :count, :count], R[:, :count, count:]).mT
    return replace(system, B=system.B + system.K @ change, D=system.D + change, root=root), start


def start_error(system: System, rows: int) -> float:
    """The variance that fitting one system's x(1) to so many rows adds to a later innovation.

    It is in units of that innovation's own, and vast where the rows leave x(1) open.
    """
    if rows > _INFORMATIVE_ROWS:
        return 0.0
    system = system.with_states_scaled(system.state_scales())
    order = system.order
    effects = powers(solve(system.root, system.C), system.F, rows + order)[0]
    seen = effects[:rows].reshape(-1, order)
    floor = (_UNOBSERVABLE * np.abs(seen).max() + TINY**0.25) * np.eye(order)
    spread = effects[rows:] @ inverse(r_factor([np.vstack([seen, floor])])[0])
    return float(singular_values(spread).max() ** 2)


def _start_and_residuals(
    system: System, y: Array, w: Array, free: Sequence[int]
) -> tuple[Array, Array]:
    """x(1), and the first residuals from it.

    Regress the residuals of a zero start on C Fᵗ⁻¹, and on the columns `free` of w.
    """
    y, w = y[:, :_INFORMATIVE_ROWS], w[:_INFORMATIVE_ROWS]
    size, rows, series = y.shape
    order = system.order
    whitening = inverse(system.root)
    from_zero = run_filter(system, y, w, np.zeros(order)).residuals
    white = from_zero @ whitening.mT
    effects = powers(whitening @ system.C, system.F, rows).reshape(size, rows * series, order)
    moments = effects.mT @ effects
    lengths = np.sqrt(diagonal(moments))
    if len(free):
        basis = _range_of(w.take(free, axis=1))
        white -= basis @ (basis.T @ white)
        explained = basis.T @ effects.reshape(size, rows, series * order)
        explained = explained.reshape(size, basis.shape[1] * series, order)
        moments = moments - explained.mT @ explained
    scores = effects.mT @ white.reshape(size, rows * series, 1)
    lengths = np.where(lengths == 0, 1.0, lengths)[..., None]
    values, vectors = eigh(moments / lengths / lengths.mT)
    values = np.where(values < _UNOBSERVABLE, np.inf, values)[..., None]
    start = vectors @ (vectors.mT @ (scores / lengths) / values) / lengths
    return start[..., 0], from_zero - (effects @ start).reshape(y.shape) @ system.root.mT


def _range_of(terms: Array) -> Array:
    """An orthonormal basis. A dummy may well be zero in all the first rows."""
    basis, values, _, _ = dgesdd(terms / (column_norms(terms) + TINY), full_matrices=False)
    return basis[:, values > 1e-12]
