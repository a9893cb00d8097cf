"""The subspace methods beside nfoursid, and every quick method on long and on wide data."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from nfoursid.nfoursid import NFourSID
from statsmodels.tsa.vector_ar.vecm import VECM, select_order

import subspace_coint as sc
from benchmarks.data import one_trend
from benchmarks.harness import Row, peak_bytes, seconds
from subspace_coint.vecm.lags import default_max_lags

QUICK = (sc.johansen, sc.cca, sc.acca, sc.cca2, sc.ssats, sc.ssecm)


def measure() -> Iterator[Row]:
    yield beside_nfoursid(300, 5)
    yield beside_nfoursid(10_000, 100)
    yield from long()
    yield from wide()


def beside_nfoursid(rows: int, target: float) -> Row:
    y = one_trend(rows, 3)
    frame = pd.DataFrame(y - y.mean(axis=0), columns=list("abc"))

    def theirs():
        problem = NFourSID(frame, output_columns=list("abc"), num_block_rows=8)
        problem.subspace_identification()
        return problem.system_identification(rank=3)[0]

    ours = partial(sc.cca, frame, rank=2, order=3, past=8, future=8)
    # The weights differ, so the two agree only within sampling error.
    roots = [np.abs(np.linalg.eigvals(A)).max() for A in (ours().model.A, theirs().a)]
    np.testing.assert_allclose(*roots, atol=10 / rows)
    (mine,), (peer,) = seconds(ours), seconds(theirs, rounds=3 if rows < 1000 else 1)
    return Row(f"one CCA fit, T = {rows:,}, m = 3, f = p = 8", mine, "nfoursid", peer, target)


def long() -> Iterator[Row]:
    y = one_trend(10**6, 5)
    for method in QUICK:
        name = f"`{method.__name__}`, T = 10⁶, m = 5"
        peak = peak_bytes(partial(method, y, rank=4))
        yield Row(f"memory of {name}", peak, "the data", y.nbytes, at_most=10, unit="B")
        fixed = partial(method, rank=4, **method(y[:100_000], rank=4).settings)
        whole, tenth = seconds(partial(fixed, y), partial(fixed, y[:100_000]), rounds=2)
        yield Row(f"time of {name}", whole, "T = 10⁵", tenth)


def wide() -> Iterator[Row]:
    y = one_trend(700, 30)

    def theirs():
        lags = select_order(y, default_max_lags(700, 30) - 1, deterministic="co").bic
        return VECM(y, k_ar_diff=lags, coint_rank=29, deterministic="co").fit()

    peer, *ours = seconds(theirs, *(partial(method, y, rank=29) for method in QUICK))
    for method, mine in zip(QUICK, ours, strict=True):
        work = f"`{method.__name__}`, T = 700, m = 30"
        yield Row(work, mine, "`select_order` and `fit`", peer, at_most=3)
