"""Trend and cycle. The cycle is what the model expects to die out.

| split            | cycle                     | irregular |
| beveridge-nelson | Cₛ xₛ(t) + (I − Ξ) e(t)   |           |
| predicted        | Cₛ xₛ(t)                  | e(t)      |

xₛ is measured from its own deterministic path. That path, and the effect of exogenous series,
belong to the trend, and the seasonal pattern stands apart.
"""

from typing import Literal, NamedTuple

import numpy as np

from subspace_coint.data.sample import Sample
from subspace_coint.linalg.recursion import recurse
from subspace_coint.linalg.stacks import Array, solve
from subspace_coint.model.filter import run_filter
from subspace_coint.model.missing import filled
from subspace_coint.model.prehistory import earlier_level
from subspace_coint.model.system import System
from subspace_coint.model.trends import long_run_impact

SplitName = Literal["beveridge-nelson", "predicted"]


class Parts(NamedTuple):
    """Stacks (R, T, m) that add up to the data. An average of models gives its cycles' range."""

    trend: Array
    cycle: Array
    seasonal: Array
    irregular: Array
    cycle_low: Array | None = None
    cycle_high: Array | None = None


def split(system: System, P: Array, sample: Sample, start: Array, name: SplitName) -> Parts:
    """P is the projector on the trends."""
    y = filled(system, sample.y, sample.w, start)[0]
    states, residuals = run_filter(system, y, sample.w, start)
    seasonal, seasonal_start = _seasonal_pattern(system, sample)
    keep = np.eye(system.order) - P
    deviations = states @ keep.mT - _forced_path(system, keep, sample, seasonal_start)
    cycle, irregular = deviations[:, :-1] @ system.C.mT, residuals
    if name == "beveridge-nelson":
        cycle += residuals - residuals @ long_run_impact(system, P).mT
        irregular = np.zeros(y.shape)
    return Parts(y - cycle - seasonal - irregular, cycle, seasonal, irregular)


def _forced_path(system: System, keep: Array, sample: Sample, seasonal_start: Array) -> Array:
    """The path of xₛ without shocks, had exogenous series always been at their earlier level."""
    terms = sample.terms
    A, B = system.A @ keep, keep @ system.B
    gap = np.eye(system.order) - A
    first = sample.w[0].copy()
    first[terms.seasonal] = 0
    if sample.exog is not None:
        first[terms.seasonal.stop :] = earlier_level(sample.exog)
    level = B @ first[:, None]
    if terms.has_trend:
        level = level - solve(gap, B[..., 1:2])
    start = solve(gap, level) + keep @ seasonal_start[..., None]
    return recurse(A, start[..., 0], sample.w @ B.mT)


def _seasonal_pattern(system: System, sample: Sample) -> tuple[Array, Array]:
    """The periodic response of y to the centred dummies, and that of x at t = 1."""
    period, columns = sample.terms.seasons, sample.terms.seasonal
    if not period:
        return np.zeros(sample.y.shape), np.zeros(system.A.shape[:-1])
    dummies = sample.terms.matrix(period, np.zeros(1))[:, columns]
    inputs = np.fft.rfft(dummies @ system.B[..., columns].mT, axis=-2)
    shifts = np.exp(2j * np.pi * np.arange(1, inputs.shape[-2]) / period)
    gaps = shifts[:, None, None] * np.eye(system.order) - system.A[:, None]
    waves = np.zeros_like(inputs)
    waves[:, 1:] = solve(gaps, inputs[:, 1:, :, None])[..., 0]  # type: ignore[arg-type]
    states = np.fft.irfft(waves, period, axis=-2)
    pattern = states @ system.C.mT + dummies @ system.D[..., columns].mT
    return pattern[:, np.arange(sample.rows) % period], states[:, 0]
