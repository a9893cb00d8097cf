"""From a VARMA or a VECM to the innovations form, and back to the VECM's Π."""

import numpy as np

from subspace_coint.linalg.stacks import Array, solve
from subspace_coint.model.system import System


def from_varma(ar: Array, ma: Array | None, D: Array, root: Array) -> System:
    """y(t) = Σ Φⱼ y(t−j) + D w(t) + e(t) + Σ Θⱼ e(t−j), with Φ and Θ as (R, lags, m, m)."""
    size, lags, series, _ = ar.shape
    order = lags * series
    first = ar.reshape(size, order, series)
    A = np.empty((size, order, order))
    A[...] = np.eye(order, k=series)
    A[..., :series] = first
    C = np.zeros((size, series, order))
    C[..., :series] = np.eye(series)
    return System(
        A, first @ D, C, D, first if ma is None else first + ma.reshape(first.shape), root
    )


def from_vecm(Pi: Array, gamma: Array, D: Array, root: Array) -> System:
    """Δy(t) = Π y(t−1) + Σ Γⱼ Δy(t−j) + D w(t) + e(t), with Γ as (R, lags − 1, m, m)."""
    size, differences, series, _ = gamma.shape
    ar = np.zeros((size, differences + 1, series, series))
    ar[:, 0] = Pi + np.eye(series)
    ar[:, :-1] += gamma
    ar[:, 1:] -= gamma
    return from_varma(ar, None, D, root)


def steady_gain(system: System) -> Array:
    """R = (I − F)⁻¹K: the filter's state after y has long stood still is R y."""
    return solve(np.eye(system.order) - system.F, system.K)


def adjustment(system: System, beta: Array) -> Array:
    """α = Π Ω β (β'Ω β)⁻¹, with Π = C R − I. Only where the roots are imposed is Π = αβ'."""
    Pi = system.C @ steady_gain(system) - np.eye(system.series)
    basis, triangle = np.linalg.qr(system.root.mT @ beta)
    return solve(triangle, (Pi @ system.root @ basis).mT).mT
