"""Impulse responses, and the forecast variances and decompositions that follow from them."""

import numpy as np

from subspace_coint.linalg.recursion import powers
from subspace_coint.linalg.stacks import Array
from subspace_coint.model.system import System


def impulse_responses(system: System, count: int, *, orthogonal: bool = True) -> Array:
    """Ψ₀ = I and Ψⱼ = C Aʲ⁻¹ K for j < count, as [member, j, response, shock].

    Orthogonal shocks have unit variance, and are ordered as the series are.
    """
    impact = (
        system.root if orthogonal else np.broadcast_to(np.eye(system.series), system.root.shape)
    )
    responses = np.empty((len(impact), count, *impact.shape[1:]))
    responses[:, 0] = impact
    if count > 1:
        responses[:, 1:] = powers(system.C, system.A, count - 1) @ (system.K @ impact)[:, None]
    return responses


def forecast_variances(system: System, steps: int) -> Array:
    """The diagonal of V(h) = Σ_{j<h} Ψⱼ Ω Ψⱼ', for h = 1 … steps."""
    return (impulse_responses(system, steps) ** 2).sum(axis=-1).cumsum(axis=-2)


def variance_shares(responses: Array) -> Array:
    """Each orthogonal shock's share in the variance of the forecast j + 1 steps ahead."""
    parts = (responses**2).cumsum(axis=-3)
    return parts / parts.sum(axis=-1, keepdims=True)
