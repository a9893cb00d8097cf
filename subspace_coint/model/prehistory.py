"""What the regressors were before the sample. No one knows, but the first cycles depend on it."""

import numpy as np

from subspace_coint.linalg.factor import TINY
from subspace_coint.linalg.recursion import powers
from subspace_coint.linalg.stacks import Array, solve
from subspace_coint.model.system import System

# Odd, so that the median of a dummy is one of its values.
_EARLY_ROWS = 21
# Regressors that stand still this long, as most dummies do, are taken to have always done so.
_STILL_ROWS = 4
_LONGEST_ECHO = 1000


def earlier_level(exog: Array) -> Array:
    """Each regressor's value in the row before the sample, by an AR(1) about its early median.

    That is the first value for a step or a trend, and the median for noise or an impulse.
    """
    median = np.median(exog[:_EARLY_ROWS], axis=0)
    gaps = exog[:_EARLY_ROWS] - median
    slope = (gaps[:-1] * gaps[1:]).sum(axis=0) / ((gaps[1:] ** 2).sum(axis=0) + TINY)
    return median + slope.clip(0, 1) * gaps[0]


def doubt(system: System, P: Array, exog: Array) -> Array:
    """How far the first cycles (R, rows, m) move if those levels are out by a typical change."""
    moving = np.ptp(exog[:_STILL_ROWS], axis=0) > 0
    if not moving.any():
        return np.zeros((len(P), 0, system.series))
    errors = moving * np.sqrt((np.diff(exog[:_EARLY_ROWS], axis=0) ** 2).mean(axis=0))
    keep = np.eye(system.order) - P
    A, B = system.A @ keep, keep @ system.B[..., -len(errors) :] * errors
    echoes = powers(system.C, A, min(len(exog), _LONGEST_ECHO))
    return np.linalg.norm(echoes @ solve(np.eye(system.order) - A, B)[:, None], axis=-1)
