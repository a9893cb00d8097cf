"""The recursion x(t+1) = F x(t) + u(t), which filters, simulations and gradients all run."""

import numpy as np

from subspace_coint.linalg.stacks import Array

_CHUNK = 1 << 12


def recurse(F: Array, start: Array, inputs: Array) -> Array:
    """x(1) … x(T+1), from x(1) = start and inputs (..., T, n). Leading axes broadcast."""
    rows, order = inputs.shape[-2:]
    leading = np.broadcast_shapes(F.shape[:-2], start.shape[:-1], inputs.shape[:-2])
    states = np.empty((*leading, rows + 1, order))
    states[..., 0, :] = start
    states[..., 1:, :] = inputs
    transition = np.ascontiguousarray(F.mT)
    for first in range(0, rows, _CHUNK):
        _accumulate(states[..., first : first + _CHUNK + 1, :], transition)
    return states


def _accumulate(x: Array, transition: Array) -> None:
    """Set x(t) += F x(t−1) for t = 1, 2, … in turn, with linear work in log T steps.

    The odd rows obey a recursion in F² of half the length, and the even rows follow from them.
    """
    even, odd = x[..., 0::2, :], x[..., 1::2, :]
    half = even[..., : odd.shape[-2], :] @ transition
    half += odd
    if half.shape[-2] > 1:
        _accumulate(half, transition @ transition)
    odd[...] = half
    if even.shape[-2] > 1:
        even[..., 1:, :] += half[..., : even.shape[-2] - 1, :] @ transition


def powers(C: Array, A: Array, count: int) -> Array:
    """C, C A, …, C A^(count−1), as (..., count, m, n)."""
    rows, order = C.shape[-2:]
    result = np.empty((*C.shape[:-2], count * rows, order))
    result[..., :rows, :] = C if count else 0.0
    done = rows
    while done < count * rows:
        step = min(done, count * rows - done)
        result[..., done : done + step, :] = result[..., :step, :] @ A
        done += step
        if done < count * rows:
            A = A @ A
    return result.reshape(*C.shape[:-2], count, rows, order)
