"""What is exactly true of a given model: its unit roots, its relations and its order."""

from typing import NamedTuple

import numpy as np

from subspace_coint.linalg.recursion import powers
from subspace_coint.linalg.stacks import Array, column_norms, powers_of_two
from subspace_coint.model.system import System

# Matrices that were typed with eight digits still have their unit roots.
_ZERO = 1e-7
_UNSEEN = 5e-12
_HIGHEST_INTEGRATION = 4


class UnitRoots(NamedTuple):
    """How many roots of A are 1, and the length d of their longest chain: 1 in an I(1) model.

    `beta` (m, r) holds the combinations that are free of the highest order of integration.
    """

    number: int
    integration: int
    beta: Array


def unit_roots(system: System) -> UnitRoots:
    """With P the projector on them, the lasting effect on Δᵈ⁻¹y is C (A − I)ᵈ⁻¹ P K.

    Its rank leaves out the roots that no shock reaches or no series shows.
    """
    A, C, K = _whitened(system)
    step = A - np.eye(len(A))
    impact = np.zeros((len(C), len(C)))
    for d in range(1, _HIGHEST_INTEGRATION + 1):
        left, values, right = np.linalg.svd(np.linalg.matrix_power(step, d))
        null = values < _ZERO * values.max(initial=1.0) / 100 ** (d - 1)
        if not null.any():
            break
        left, right = left[:, null], right[null].T
        # The two null spaces pair up only once they hold every chain of roots whole.
        if np.linalg.svd(left.T @ right, compute_uv=False)[-1] > 100 * _ZERO:
            P = right @ np.linalg.solve(left.T @ right, left.T)
            impact = C @ np.linalg.matrix_power(step, d - 1) @ P @ K
            break
    left, values, _ = np.linalg.svd(impact)
    beta = np.linalg.solve(system.root[0].T, left[:, values < _ZERO * max(values[0], 1)])
    return UnitRoots(int(null.sum()), d, beta)


def minimal_order(system: System) -> int:
    """The rank of the Hankel matrix of the impulse responses."""
    A, C, K = _whitened(system)
    if not (order := len(A)):
        return 0
    seen = np.linalg.qr(powers(C, A, order).reshape(-1, order)).R
    reached = np.linalg.qr(powers(K.T, A.T, order).reshape(-1, order)).R
    return int(np.linalg.matrix_rank(seen @ reached.T, rtol=_UNSEEN))


def _whitened(system: System) -> tuple[Array, Array, Array]:
    """A, C and K, free of the units of the states and of the series."""
    system = system.with_states_scaled(system.state_scales())
    # A state that the shocks barely move at once may be moved a step later.
    later = column_norms((system.A @ system.K @ system.root).mT)
    system = system.with_states_scaled(powers_of_two(np.maximum(later, 0.5)))
    root = system.root[0]
    return system.A[0], np.linalg.solve(root, system.C[0]), system.K[0] @ root
