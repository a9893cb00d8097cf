"""Johansen's fit beside statsmodels, gretl, urca and a bare QR. The answers must agree."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from statsmodels.tsa.vector_ar.vecm import VECM, coint_johansen

import subspace_coint as sc
from benchmarks import peers
from benchmarks.data import dated, one_trend
from benchmarks.harness import Row, seconds

MEMBERS = 1000


def measure() -> Iterator[Row]:
    yield from small(100, 2, 2)
    yield from small(300, 3, 4)
    yield from long(10**6, 5, 4)


def statsmodels_fit(y, lags):
    return VECM(y, k_ar_diff=lags - 1, coint_rank=1, deterministic="co").fit()


def outside(y: np.ndarray, lags: int, calls: int, rounds: int) -> dict[str, float]:
    ours = sc.johansen(y, rank=1, lags=lags).canonical_correlations[0] ** 2
    found = {"gretl": peers.gretl(y, lags, calls, rounds)}
    found["urca"] = peers.urca(y, lags, max(calls // 20, 1), min(rounds, 5))
    installed = {name: timed for name, timed in found.items() if timed}
    for timed in installed.values():
        np.testing.assert_allclose(timed.largest_eigenvalue, ours, rtol=1e-7)
    return {name: timed.seconds for name, timed in installed.items()}


def small(rows: int, series: int, lags: int) -> Iterator[Row]:
    stack = one_trend(MEMBERS, rows, series)
    y, frame = stack[0], dated(stack[0])
    design = np.random.default_rng(0).normal(size=(MEMBERS, rows - lags, 1 + series * (lags + 1)))
    many = sc.fit_many(stack, "johansen", rank=1, lags=lags)
    np.testing.assert_allclose(many.beta[0], statsmodels_fit(y, lags).beta, rtol=1e-7)
    whole, floor = seconds(
        lambda: sc.fit_many(stack, "johansen", rank=1, lags=lags).beta,
        lambda: np.linalg.qr(design, mode="r"),
        budget=2,
    )
    one, one_peer, plain, plain_peer = seconds(
        lambda: sc.johansen(frame, rank=1, lags=lags),
        lambda: statsmodels_fit(frame, lags),
        lambda: sc.johansen(y, rank=1, lags=lags),
        lambda: statsmodels_fit(y, lags),
    )
    size, each = f"T = {rows}, m = {series}, lags = {lags}", whole / MEMBERS
    work = f"Johansen on a stack, per fit, {size}"
    for name, theirs in outside(y, lags, 200, 30).items():
        yield Row(work, each, name, theirs, at_least=2 if name == "gretl" else 0)
    yield Row(work, each, "`VECM.fit`", plain_peer, at_least=10 if rows == 100 else 0)
    yield Row(work, each, "a bare QR", floor / MEMBERS, at_most=4 if rows == 300 else None)
    yield Row(f"one `johansen` call on a frame, {size}", one, "`VECM.fit`", one_peer, at_least=1.5)
    yield Row(
        f"one `johansen` call on an array, {size}", plain, "`VECM.fit`", plain_peer, at_least=1
    )


def long(rows: int, series: int, lags: int) -> Iterator[Row]:
    y = one_trend(rows, series)
    (ours,) = seconds(lambda: sc.johansen(y, rank=1, lags=lags))
    times = outside(y, lags, 1, 2)
    (times["`coint_johansen`"],) = seconds(lambda: coint_johansen(y, 0, lags - 1), rounds=2)
    # Before version 0.15, statsmodels asks for a T × T matrix.
    with suppress(MemoryError):
        (times["`VECM.fit`"],) = seconds(lambda: statsmodels_fit(y, lags), rounds=2)
    for name, peer in times.items():
        work = f"Johansen, T = 10⁶, m = {series}, lags = {lags}"
        yield Row(work, ours, name, peer, at_least=10 if peer == min(times.values()) else 0)
