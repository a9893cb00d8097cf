"""Further restrictions that bind nothing, and make β unique where the stated ones do not."""

import numpy as np

from subspace_coint.linalg.stacks import Array, finite, svd
from subspace_coint.model.normalization import WEAK
from subspace_coint.vecm.restrictions.hypothesis import Hypothesis
from subspace_coint.vecm.restrictions.maximise import rotated
from subspace_coint.vecm.restrictions.problem import Problem

Entry = tuple[int, int, float]


def normalisation(
    problem: Problem,
    hypothesis: Hypothesis,
    alpha: Array,
    beta: Array,
    pivots: list[int],
) -> list[Entry]:
    """For one estimate: entries of β to fix, as near to an identity at `pivots` as may be."""
    moves = _moves(hypothesis, alpha, beta)
    ones = [(row, j, 1.0) for j, row in enumerate(pivots)]
    zeros = [(row, j, 0.0) for j in range(len(pivots)) for row in pivots if row != pivots[j]]
    for candidates in (ones + zeros, ones):
        entries = _free(candidates, moves)
        whole = normalised(hypothesis, entries)
        if finite(rotated(problem, whole, alpha[None], beta[None])[1])[0]:
            return entries
    return []


def normalised(hypothesis: Hypothesis, entries: list[Entry]) -> Hypothesis:
    return Hypothesis(hypothesis.alpha, hypothesis.beta.with_entries(entries))


def _free(candidates: list[Entry], moves: Array) -> list[Entry]:
    """The entries that a rotation can still change once those before them are held."""
    moves = moves / np.maximum(np.abs(moves).max(axis=(0, 2), keepdims=True, initial=0), 1e-300)
    entries = []
    for row, j, value in candidates:
        effect = moves[:, row, j]
        if (length := np.linalg.norm(effect)) > 1e-8:
            entries.append((row, j, value))
            moves = moves - np.multiply.outer(effect, np.tensordot(effect, moves, 1)) / length**2
    return entries


def choose_pivots(
    hypothesis: Hypothesis, alpha: Array, beta: Array, units: Array, order: list[int]
) -> list[int]:
    """A series for each relation: one fixed already, or the first in `order` that is well in it."""
    m, family = len(units), hypothesis.beta
    moves = _moves(hypothesis, alpha, beta)[:, :m] * units[:, None]
    own = (beta / hypothesis.sizes(beta))[:m] * units[:, None]
    pivots: dict[int, int] = {}
    for j in np.argsort([space.shape[1] for space in hypothesis.spaces], kind="stable"):
        axes, values, _ = svd(np.column_stack([own[:, j], moves[..., j].T]))
        rows = rest = axes[:, values > 1e-8 * values[0]]
        for taken in pivots.values():
            if (length := np.linalg.norm(rest[taken])) > 1e-8:
                rest = rest - np.outer(rest @ rest[taken], rest[taken]) / length**2
        weights = np.linalg.norm(rest if np.abs(rest).max() > 1e-8 else rows, axis=1)
        unused = ~np.isin(np.arange(m), list(pivots.values()))
        stated = family.fixed[:m, j] & (family.offset[:m, j] != 0) & unused
        merit = 4 * stated * (1 + (family.offset[:m, j] == 1)) + 2 * (weights >= WEAK) + unused
        pivots[int(j)] = order[int(np.argmax(merit[order]))]
    return [pivots[j] for j in range(len(pivots))]


def _moves(hypothesis: Hypothesis, alpha: Array, beta: Array) -> Array:
    """The changes in β that leave Π and the restrictions as they are."""
    return beta / hypothesis.sizes(beta) @ hypothesis.rotations(alpha, beta)
