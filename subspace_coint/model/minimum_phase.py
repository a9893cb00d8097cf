"""The same process, with a stable filter."""

from dataclasses import replace

import numpy as np

from subspace_coint.linalg.equations import stein
from subspace_coint.linalg.spaces import invariant_subspace
from subspace_coint.linalg.stacks import (
    Array,
    Mask,
    cholesky,
    groups,
    inverse,
    solve,
    some,
    spectral_radius,
)
from subspace_coint.model.system import System

# Rounding can put a repeated root this far outside the unit circle.
_OUTSIDE = 1 + 1e-7


def minimum_phase(system: System) -> tuple[System, Mask]:
    """Reflect the roots of F that lie outside the unit circle, and say which members had any.

    A, C and the mean path stay. Unlike a Riccati solver, this allows other roots on the circle.
    """
    repaired = spectral_radius(system.F) > _OUTSIDE
    if not some(repaired):
        return system, repaired
    members = np.flatnonzero(repaired)
    scales = system.take(members).state_scales()
    unstable = system.take(members).with_states_scaled(scales)
    bases = [invariant_subspace(F, lambda roots: np.abs(roots) > _OUTSIDE) for F in unstable.F]
    K, root = system.K.copy(), system.root.copy()
    for _, alike in groups(np.array([basis.shape[1] for basis in bases])):
        basis = np.stack([bases[member] for member in alike])
        gain, root[members[alike]] = _reflected(unstable.take(alike), basis)
        K[members[alike]] = gain * scales[alike, :, None]
    return replace(system, K=K, root=root), repaired


def _reflected(system: System, Q: Array) -> tuple[Array, Array]:
    """K* = (A P C' + K Ω) Ω*⁻¹ and the root of Ω* = Ω + C P C', worked out where Ω = I.

    F Q = Q S holds the offending roots, P = Q G⁻¹ Q', and G = S⁻ᵀ (G + Q'C'C Q) S⁻¹.
    """
    whitening = inverse(system.root)
    C = whitening @ system.C
    backward = inverse(Q.mT @ system.F @ Q)
    seen = C @ Q @ backward
    PC = Q @ solve(stein(backward.mT, seen.mT @ seen), (C @ Q).mT)
    Omega = np.eye(system.series) + C @ PC
    gain = solve(Omega, (system.A @ PC + system.K @ system.root).mT).mT
    return gain @ whitening, system.root @ cholesky(Omega)
