"""Missing cells, filled in by statsmodels' Kalman smoother.

With each such cell at its expected value, the ordinary filter gives the expected states and
innovations, because it is linear. So nothing else needs to know of missing cells.
"""

import numpy as np

from subspace_coint.linalg.stacks import Array
from subspace_coint.model.filter import generate, innovations
from subspace_coint.model.system import System


def filled(system: System, y: Array, w: Array, start: Array) -> tuple[Array, Array | None]:
    """A single data set made whole, and Var x(T+1) if it was not whole before.

    In a stack, a NaN marks a failed member, and stays.
    """
    if len(y) != 1 or not (absent := np.isnan(y[0])).any():
        return y, None
    first = int(absent.any(axis=1).argmax())
    state = innovations(system, y[:, :first], w[:first], np.atleast_2d(start))[1]
    # The smoother sees only what is random, in units of the innovations' size.
    expected = generate(system, np.zeros(y[:, first:].shape), w[first:], state)[0]
    surprises, uncertainty = _smoothed(system, y[0, first:] - expected)
    whole = y.copy()
    whole[0, first:] = np.where(absent[first:], expected + surprises, y[0, first:])
    return whole, uncertainty[None]


def _smoothed(system: System, y: Array) -> tuple[Array, Array]:
    """The expected data, and Var x(T+1), from x(1) = 0. The smoother's state is (x, root⁻¹e)."""
    from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

    n, m = system.order, system.series
    scales, units = system.state_scales(), system.shock_sizes[0]
    scaled = system.with_states_scaled(scales)
    design = np.hstack([scaled.C[0], scaled.root[0]]) / units[:, None]
    # Its default tolerance declares a steady state by a rule that depends on the units.
    smoother = KalmanSmoother(k_endog=m, k_states=n + m, k_posdef=m, tolerance=0)
    smoother.bind(np.ascontiguousarray(y / units))
    smoother["design"] = design
    moves = np.hstack([scaled.A[0], scaled.K[0] @ scaled.root[0]])
    smoother["transition"] = np.vstack([moves, np.zeros((m, n + m))])
    smoother["selection"], smoother["state_cov"] = np.eye(n + m, m, -n), np.eye(m)
    smoother.initialize_known(np.zeros(n + m), np.diag([0.0] * n + [1.0] * m))
    result = smoother.smooth()
    uncertainty = result.predicted_state_cov[:n, :n, -1] * scales.T * scales
    return result.smoothed_state.T @ design.T * units, uncertainty
