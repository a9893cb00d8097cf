"""How a study's draws are cut into batches, and how their scores are put together again."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

# Seven digits are far more than any simulation supports, and they halve a large study's memory.
Scores = NDArray[np.float32]


class Piece(NamedTuple):
    """The replications `first` … `stop` − 1 of one cell, which is one design at one size."""

    cell: int
    first: int
    stop: int


class Failure(NamedTuple):
    cell: int
    replication: int
    method: int
    reason: str


@dataclass(frozen=True)
class Outcome:
    """A finished batch. `scores` is (draws, methods, fields), its draws in the pieces' order."""

    pieces: tuple[Piece, ...]
    scores: Scores
    seconds: tuple[float, ...]
    failures: tuple[Failure, ...]


class Ledger:
    """All the scores of a study, filled in batch by batch and in any order.

    A draw's first field is NaN if, and only if, the method was not run on it.
    """

    def __init__(self, cells: int, replications: Sequence[int], fields: int) -> None:
        self.scores = [np.full((cells, n, fields), np.nan, np.float32) for n in replications]
        self.seconds = np.zeros((cells, len(replications)))
        self.failures: list[Failure] = []
        self.done = np.zeros((cells, max(replications)), bool)

    def add(self, outcome: Outcome) -> None:
        """Enter a batch, unless a second run in the same folder has supplied its draws."""
        if any(self.done[cell, first:stop].any() for cell, first, stop in outcome.pieces):
            return
        fits = np.zeros_like(self.seconds)
        row = 0
        for cell, first, stop in outcome.pieces:
            for method, scores in enumerate(self.scores):
                kept = scores[cell, first:stop]
                kept[:] = outcome.scores[row : row + len(kept), method]
                fits[cell, method] += np.count_nonzero(~np.isnan(kept[:, 0]))
            self.done[cell, first:stop] = True
            row += stop - first
        self.seconds += fits * outcome.seconds / np.maximum(fits.sum(axis=0), 1)
        self.failures += outcome.failures


def remaining(
    done: NDArray[np.bool_], kinds: Sequence[Hashable], sizes: Sequence[int]
) -> Iterator[tuple[Piece, ...]]:
    """Batches that cover the draws not yet done, with at most `sizes[cell]` draws in each.

    Cells of one kind can be fitted as one stack, so they share batches. That keeps the stacks
    tall in a study of many cells and few replications.
    """
    cells_by_kind: dict[Hashable, list[int]] = {}
    for cell, kind in enumerate(kinds):
        cells_by_kind.setdefault(kind, []).append(cell)
    for cells in cells_by_kind.values():
        batch: list[Piece] = []
        room = size = sizes[cells[0]]
        for cell in cells:
            for first, stop in _gaps(done[cell]):
                while first < stop:
                    taken = min(room, stop - first)
                    batch.append(Piece(cell, first, first + taken))
                    first, room = first + taken, room - taken
                    if room == 0:
                        yield tuple(batch)
                        batch, room = [], size
        if batch:
            yield tuple(batch)


def _gaps(done: NDArray[np.bool_]) -> list[list[int]]:
    """The start and the end of each run of False."""
    edges = np.flatnonzero(np.diff(done, prepend=True, append=True))
    return edges.reshape(-1, 2).tolist()
