"""Forecasts of a model whose parameters are taken as known."""

from typing import NamedTuple

import numpy as np

from subspace_coint.linalg.recursion import powers, recurse
from subspace_coint.linalg.stacks import Array
from subspace_coint.model.filter import innovations, run_filter
from subspace_coint.model.missing import filled
from subspace_coint.model.responses import forecast_variances
from subspace_coint.model.system import System


class Prediction(NamedTuple):
    """Both are [member, origin, step, series]. The last origin is the last row of the data."""

    mean: Array
    variance: Array


def predict(system: System, y: Array, w: Array, start: Array, origins: int = 1) -> Prediction:
    """Forecast from each of the last `origins` rows, for as many steps as w is longer than y."""
    rows = y.shape[-2]
    steps, first = len(w) - rows, rows - origins + 1
    y, uncertainty = filled(system, y, w[:rows], start)
    state = innovations(system, y[:, :first], w[:first], start)[1]
    states = run_filter(system, y[:, first:], w[first:rows], state).states
    future = w[first + np.arange(origins)[:, None] + np.arange(steps)]
    A, B, C, D = (matrix[:, None] for matrix in (system.A, system.B, system.C, system.D))
    mean = recurse(A, states, future[:, :-1] @ B.mT) @ C.mT + future @ D.mT
    variance = forecast_variances(system, steps)
    if uncertainty is not None:
        effects = powers(system.C, system.A, steps)
        variance += ((effects @ uncertainty[:, None]) * effects).sum(axis=-1)
    return Prediction(mean, np.broadcast_to(variance[:, None], mean.shape))
