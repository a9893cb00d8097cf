"""From a VARMA or a VECM to the innovations form, and back to the VECM's Π."""

from functools import lru_cache

import numpy as np

from subspace_coint.linalg.stacks import Array, solve
from subspace_coint.model.system import System


def from_varma(ar: Array, ma: Array | None, D: Array, root: Array) -> System:
    """y(t) = Σ Φⱼ y(t−j) + D w(t) + e(t) + Σ Θⱼ e(t−j), with Φ and Θ as (R, lags, m, m)."""
    size, lags, series, _ = ar.shape
    order = lags * series
    first = ar.reshape(size, order, series)
    A, C = _identity(order, order, series).repeat(size, 0), _identity(series, order).repeat(size, 0)
    A[..., :series] = first
    return System(
        A, first @ D, C, D, first if ma is None else first + ma.reshape(first.shape), root
    )


def from_vecm(Pi: Array, gamma: Array, D: Array, root: Array) -> System:
    """Δy(t) = Π y(t−1) + Σ Γⱼ Δy(t−j) + D w(t) + e(t), with Γ as (R, lags − 1, m, m)."""
    series = Pi.shape[-1]
    ar = np.concatenate([(Pi + _identity(series, series))[:, None], -gamma], axis=1)
    ar[:, :-1] += gamma
    return from_varma(ar, None, D, root)


def steady_gain(system: System) -> Array:
    """R = (I − F)⁻¹K: the filter's state after y has long stood still is R y."""
    return solve(np.eye(system.order) - system.F, system.K)


def adjustment(system: System, beta: Array) -> Array:
    """α = Π Ω β (β'Ω β)⁻¹, with Π = C R − I. Only where the roots are imposed is Π = αβ'."""
    Pi = system.C @ steady_gain(system) - np.eye(system.series)
    basis, triangle = np.linalg.qr(system.root.mT @ beta)
    return solve(triangle, (Pi @ system.root @ basis).mT).mT


@lru_cache(maxsize=32)
def _identity(rows: int, columns: int, shift: int = 0) -> Array:
    return np.eye(rows, columns, shift)[None]
