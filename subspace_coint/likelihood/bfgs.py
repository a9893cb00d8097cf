"""BFGS on a stack of separate problems. Each member has its own steps, and leaves when done."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from subspace_coint.linalg.stacks import Array, Indices, Mask

_SUFFICIENT_DECREASE = 1e-4
_SHORTEST_STEP = 1e-10
# What the first long steps teach is soon stale. Start afresh at this round, and at its doubles.
_FIRST_RESTART = 8


@dataclass(frozen=True)
class Minimum:
    point: Array
    value: Array
    converged: Mask


def minimise(
    function: Callable[[Array, Indices], tuple[Array, Array]],
    inverse_hessian: Callable[[Array, Indices], Array],
    start: Array,
    *,
    tolerance: float,
    limit: int,
) -> Minimum:
    """Minimise `function(points, members)`, which gives values and gradients, NaN if not allowed.

    `inverse_hessian` takes the same arguments, and gives a positive definite approximation.
    A round tries one point for each member, so no member waits for another's line search. A member
    has converged when its last step gained less than `tolerance`, and the next one promises less.
    """
    members = np.arange(len(start))
    point, H = start, inverse_hessian(start, members)
    value, gradient = function(point, members)
    best = Minimum(point.copy(), value.copy(), np.zeros(len(start), bool))
    length, gain = np.ones(len(start)), np.zeros(len(start))
    for evaluations in range(1, limit + 1):
        if evaluations >= _FIRST_RESTART and evaluations.bit_count() == 1:
            H = inverse_hessian(point, members)
        direction = -(H @ gradient[:, :, None])[:, :, 0]
        slope = (direction * gradient).sum(axis=1)
        converged = (np.abs(slope) < 2 * tolerance) & (gain < tolerance)
        going = ~converged & (slope < 0) & (length > _SHORTEST_STEP) & (evaluations < limit)
        if not going.all():
            best.point[members], best.value[members] = point, value
            best.converged[members] = converged
            if not going.any():
                break
            members, point, value, gradient, H, length, gain, direction, slope = (
                x[going]
                for x in (members, point, value, gradient, H, length, gain, direction, slope)
            )

        step = length[:, None] * direction
        new_value, new_gradient = function(point + step, members)
        fall, promised = value - new_value, -length * slope
        accepted = (fall >= _SUFFICIENT_DECREASE * promised) & np.isfinite(new_gradient).all(axis=1)
        moved = accepted[:, None]
        H = _updated(H, step, np.where(moved, new_gradient - gradient, 0.0))
        point = np.where(moved, point + step, point)
        gradient = np.where(moved, new_gradient, gradient)
        value, gain = np.where(accepted, new_value, value), np.where(accepted, fall, gain)
        # After a failure, go to the bottom of the parabola through what is known, within limits.
        shorter = np.fmin(np.fmax(promised / (2 * (promised - fall)), 0.2), 0.5)
        length = np.where(accepted, 1.0, length * shorter)
    return best


def _updated(H: Array, step: Array, change: Array) -> Array:
    """The BFGS update of the inverse Hessian, for the members that met positive curvature."""
    curvature = (step * change).sum(axis=1, keepdims=True)
    rho = np.where(curvature > 0, 1 / curvature, 0.0)
    bent = (H @ change[:, :, None])[:, :, 0]
    other = rho * ((1 + rho * (bent * change).sum(axis=1, keepdims=True)) / 2 * step - bent)
    update = np.stack([step, other], axis=2) @ np.stack([other, step], axis=1)
    update += H
    return update
