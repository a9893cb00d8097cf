"""Cointegrated data to time on."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter


def one_trend(*shape: int) -> np.ndarray:
    """A common random walk, and an AR(1) of its own in each series. The shape ends in (T, m)."""
    rng = np.random.default_rng(1)
    trend = rng.normal(size=(*shape[:-1], 1)).cumsum(axis=-2)
    return trend + lfilter([1], [1, -0.5], rng.normal(size=shape), axis=-2)


def dated(y: np.ndarray) -> pd.DataFrame:
    index = pd.period_range("1940Q1", periods=len(y), freq="Q")
    return pd.DataFrame(y, index=index, columns=[f"y{i + 1}" for i in range(y.shape[1])])
