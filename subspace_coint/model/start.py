"""The initial state, the unrestricted terms and Ω, by GLS on the filter's residuals."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from subspace_coint.linalg.factor import covariance_root, r_factor
from subspace_coint.linalg.recursion import powers
from subspace_coint.linalg.stacks import Array, diagonal, eigh, inverse, solve
from subspace_coint.model.filter import innovations, run_filter
from subspace_coint.model.system import System

# Later rows say next to nothing about x(1).
_INFORMATIVE_ROWS = 1000
_UNOBSERVABLE = 1e-12


def initial_state(system: System, y: Array, w: Array, free: Sequence[int] = ()) -> Array:
    """Regress the residuals of a zero start on C Fᵗ⁻¹, and on the columns `free` of w."""
    y, w = y[:, :_INFORMATIVE_ROWS], w[:_INFORMATIVE_ROWS]
    size, rows, series = y.shape
    order = system.order
    whitening = inverse(system.root)
    residuals = run_filter(system, y, w, np.zeros(order)).residuals @ whitening.mT
    effects = powers(whitening @ system.C, system.F, rows).reshape(size, rows * series, order)
    moments = effects.mT @ effects
    lengths = np.sqrt(diagonal(moments))
    if len(free):
        basis = _range_of(w[:, free])
        residuals -= basis @ (basis.T @ residuals)
        explained = basis.T @ effects.reshape(size, rows, series * order)
        explained = explained.reshape(size, basis.shape[1] * series, order)
        moments = moments - explained.mT @ explained
    scores = effects.mT @ residuals.reshape(size, rows * series, 1)
    lengths = np.where(lengths == 0, 1.0, lengths)[..., None]
    values, vectors = eigh(moments / lengths / lengths.mT)
    values = np.where(values < _UNOBSERVABLE, np.inf, values)[..., None]
    return (vectors @ (vectors.mT @ (scores / lengths) / values) / lengths)[..., 0]


def fitted_to(system: System, y: Array, w: Array, free: Sequence[int]) -> tuple[System, Array]:
    """The system with Ω, and D for the columns `free`, fitted to its own filter; and x(1).

    B moves by K times the change in D, so that those terms enter as they do in a VECM.
    """
    start = initial_state(system, y, w, free)
    count = len(free)
    R = r_factor([w[:, free], innovations(system, y, w, start)[0]])
    change = np.zeros(system.D.shape)
    change[..., free] = solve(R[:, :count, :count], R[:, :count, count:]).mT
    root = covariance_root(R[:, count:, count:], y.shape[-2])
    return replace(system, B=system.B + system.K @ change, D=system.D + change, root=root), start


def _range_of(terms: Array) -> Array:
    """An orthonormal basis. A dummy may well be zero in all the first rows."""
    lengths = np.linalg.norm(terms, axis=0)
    basis, values, _ = np.linalg.svd(terms / np.where(lengths, lengths, 1), full_matrices=False)
    return basis[:, values > 1e-12]
