"""Run a model forwards: from data to innovations, and from innovations to data."""

from typing import NamedTuple

import numpy as np

from subspace_coint.linalg.recursion import recurse
from subspace_coint.linalg.stacks import Array
from subspace_coint.model.system import System

_CHUNK = 1 << 14


class Path(NamedTuple):
    """x(1) … x(T+1), and e(1) … e(T)."""

    states: Array
    residuals: Array


def run_filter(system: System, y: Array, w: Array, start: Array) -> Path:
    """x(t+1) = F x(t) + K (y(t) − D w(t)) + B w(t), from x(1) = start."""
    centred = y - w @ system.D.mT
    inputs = centred @ system.K.mT
    if system.B.any():
        inputs += w @ system.B.mT
    states = recurse(system.F, start, inputs)
    centred -= states[..., :-1, :] @ system.C.mT
    return Path(states, centred)


def innovations(system: System, y: Array, w: Array, start: Array) -> tuple[Array, Array]:
    """The residuals and x(T+1). However long the data, few states are held at once."""
    residuals = np.empty(y.shape)
    for first in range(0, y.shape[-2], _CHUNK):
        rows = slice(first, first + _CHUNK)
        states, residuals[..., rows, :] = run_filter(system, y[..., rows, :], w[rows], start)
        start = states[..., -1, :]
    return residuals, start


def generate(system: System, shocks: Array, w: Array, start: Array) -> Array:
    """The data that the innovations `shocks` produce. A stack of one system serves any number."""
    y = shocks + w @ system.D.mT
    for first in range(0, y.shape[-2], _CHUNK):
        rows = slice(first, first + _CHUNK)
        inputs = shocks[..., rows, :] @ system.K.mT + w[rows] @ system.B.mT
        states = recurse(system.A, start, inputs)
        y[..., rows, :] += states[..., :-1, :] @ system.C.mT
        start = states[..., -1, :]
    return y
