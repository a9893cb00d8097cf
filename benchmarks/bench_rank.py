"""The rank test and its bootstrap, beside statsmodels' `coint_johansen`."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from statsmodels.tsa.vector_ar.vecm import coint_johansen

import subspace_coint as sc
from benchmarks.harness import Row, seconds
from subspace_coint.data.inputs import checked_sample
from subspace_coint.vecm.bootstrap import null_model


def walks(rows: int, series: int) -> np.ndarray:
    return np.random.default_rng(0).normal(0.3, 1, (rows, series)).cumsum(axis=0)


def measure() -> Iterator[Row]:
    # The peer gets a bare array, on which it is fastest.
    for rows, series, lags in (100, 2, 2), (300, 3, 4):
        y = walks(rows, series)
        frame = pd.DataFrame(y, index=pd.period_range("1950Q1", periods=rows, freq="Q"))
        ours, peer = (
            partial(sc.rank_test, frame, lags=lags),
            partial(coint_johansen, y, 0, lags - 1),
        )
        np.testing.assert_allclose(ours().table["statistic"], peer().lr1, rtol=1e-7)
        work = f"one labelled `rank_test`: T = {rows}, m = {series}, lags = {lags}"
        our_time, peer_time = seconds(ours, peer)
        yield Row(work, our_time, "`coint_johansen`", peer_time, at_least=1.5)

    y = walks(200, 3)
    sample, rng = checked_sample(y)[0], np.random.default_rng(0)
    our_time, peer_time = seconds(
        lambda: null_model(sample, 2, 1).statistics("trace", 999, rng, wild=False),
        lambda: [coint_johansen(y, 0, 1) for _ in range(100)],
    )
    work = "999 bootstrap draws of one null rank: T = 200, m = 3, lags = 2"
    yield Row(work, our_time, "100 × `coint_johansen`", peer_time, at_least=1)
