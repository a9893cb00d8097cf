"""`qml` at a given order, against the nearest thing in statsmodels."""

import warnings
from collections.abc import Iterator

from statsmodels.tsa.statespace.varmax import VARMAX

import subspace_coint as sc
from benchmarks.data import dated, one_trend
from benchmarks.harness import Row, seconds


def measure() -> Iterator[Row]:
    samples = {"simulated": dated(one_trend(200, 3)), "US": sc.datasets.us_macro()[:200]}
    for name, y in samples.items():
        changes = y.diff().dropna()
        assert sc.qml(y, rank=2, order=3).converged
        with warnings.catch_warnings(action="ignore"):
            ours, peer = seconds(
                lambda y=y: sc.qml(y, rank=2, order=3),
                lambda changes=changes: VARMAX(changes, order=(1, 1)).fit(disp=False),
                rounds=5,
            )
        work = f"`qml` of order 3, T = 200, m = 3, {name} data"
        yield Row(work, ours, "`VARMAX` (1, 1) on the differences", peer, at_least=20)
