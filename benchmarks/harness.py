"""Timing and memory tools. A benchmark is a module whose `measure()` yields `Row`s."""

import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """One comparison. With `at_least` the ratio is peer / ours, and otherwise ours / peer.

    `at_least=0` shows a speed-up that has no target.
    """

    work: str
    ours: float
    peer_name: str
    peer: float
    at_least: float | None = None
    at_most: float | None = None
    unit: str = "s"

    @property
    def ratio(self) -> float:
        return self.peer / self.ours if self.at_least is not None else self.ours / self.peer

    @property
    def met(self) -> bool | None:
        if self.at_least:
            return self.ratio >= self.at_least
        return None if self.at_most is None else self.ratio <= self.at_most


def seconds(*calls: Callable[[], object], budget: float = 1.0, rounds: int = 3) -> list[float]:
    """The best time of each call. They take turns, so that a busy spell hits them alike."""
    best = [float("inf")] * len(calls)
    stop = time.perf_counter() + budget
    done = 0
    while done < rounds or time.perf_counter() < stop:
        for position, call in enumerate(calls):
            began = time.perf_counter()
            call()
            best[position] = min(best[position], time.perf_counter() - began)
        done += 1
    return best


def peak_bytes(call: Callable[[], object]) -> int:
    """The most memory that the call holds at once, NumPy's arrays included."""
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
