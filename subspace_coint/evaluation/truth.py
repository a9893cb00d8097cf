"""What an estimator should find in a given model: its relations and its order."""

import numpy as np

from subspace_coint.linalg.recursion import powers
from subspace_coint.linalg.stacks import Array
from subspace_coint.model.system import System

_ZERO = 1e-9
_HIGHEST_INTEGRATION = 4


def true_relations(system: System) -> Array:
    """β (m, r): the combinations that are free of the highest order of integration.

    With P the projector on A's unit roots, the innovations' lasting effect on Δᵈ⁻¹y is
    C (A − I)ᵈ⁻¹ P K. Its rank also leaves out roots that no shock reaches or no series shows.
    """
    A, C, K = _whitened(system)
    step = A - np.eye(len(A))
    impact = np.zeros((len(C), len(C)))
    for d in range(1, _HIGHEST_INTEGRATION + 1):
        left, values, right = np.linalg.svd(np.linalg.matrix_power(step, d))
        null = values < _ZERO * values.max(initial=1.0)
        left, right = left[:, null], right[null].T
        # The two null spaces pair up only once they hold every chain of roots whole.
        if null.any() and np.linalg.svd(left.T @ right, compute_uv=False)[-1] > _ZERO**0.5:
            P = right @ np.linalg.solve(left.T @ right, left.T)
            impact = C @ np.linalg.matrix_power(step, d - 1) @ P @ K
            break
    left, values, _ = np.linalg.svd(impact)
    return np.linalg.solve(system.root[0].T, left[:, values < _ZERO * max(values[0], 1)])


def minimal_order(system: System) -> int:
    """The rank of the Hankel matrix of the impulse responses."""
    A, C, K = _whitened(system)
    if not (order := len(A)):
        return 0
    seen = np.linalg.qr(powers(C, A, order).reshape(-1, order)).R
    reached = np.linalg.qr(powers(K.T, A.T, order).reshape(-1, order)).R
    return int(np.linalg.matrix_rank(seen @ reached.T, rtol=_ZERO**1.25))


def _whitened(system: System) -> tuple[Array, Array, Array]:
    """A, C and K, free of the units of the states and of the series."""
    system = system.with_states_scaled(system.state_scales())
    root = system.root[0]
    return system.A[0], np.linalg.solve(root, system.C[0]), system.K[0] @ root
