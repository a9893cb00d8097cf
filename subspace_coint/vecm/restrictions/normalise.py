"""Further restrictions that bind nothing, and make β unique where the stated ones do not."""

import numpy as np

from subspace_coint.linalg.spaces import orthonormal
from subspace_coint.linalg.stacks import Array, finite
from subspace_coint.vecm.restrictions.hypothesis import Hypothesis
from subspace_coint.vecm.restrictions.maximise import rotated
from subspace_coint.vecm.restrictions.problem import Problem

Entry = tuple[int, int, float]

# A series with less than this share of the strongest one's weight is not normalised on.
_WEAK = 0.05


def normalisation(
    problem: Problem,
    hypothesis: Hypothesis,
    alpha: Array,
    beta: Array,
    pivots: list[int] | None = None,
) -> list[Entry]:
    """For one estimate: entries of β to fix, as near to an identity in r of its rows as may be."""
    moves = beta / hypothesis.sizes(beta) @ hypothesis.rotations(alpha, beta)
    moves = moves * hypothesis.beta.scale[:, None]
    pivots = _pivots(hypothesis, beta, moves) if pivots is None else pivots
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


def _pivots(hypothesis: Hypothesis, beta: Array, moves: Array) -> list[int]:
    """A series for each relation: one fixed already, or else the first that is well inside it."""
    m, family = len(hypothesis.alpha.scale), hypothesis.beta
    own = orthonormal((beta * family.scale[:, None]).T[..., None])
    pivots: dict[int, int] = {}
    for j in np.argsort([space.shape[1] for space in hypothesis.spaces], kind="stable"):
        axes, values, _ = np.linalg.svd(np.hstack([own[j], moves[..., j].T]), full_matrices=False)
        rows = rest = axes[:m, values > 1e-8]
        for taken in pivots.values():
            if (length := np.linalg.norm(rest[taken])) > 1e-8:
                rest = rest - np.outer(rest @ rest[taken], rest[taken]) / length**2
        if np.abs(rest).max() < 1e-8:
            rest = rows
        weights = np.linalg.norm(rest, axis=1)
        stated = family.fixed[:m, j] & (family.offset[:m, j] != 0)
        unused = ~np.isin(np.arange(m), list(pivots.values()))
        strong = weights >= _WEAK * weights.max()
        pivots[int(j)] = int(np.argmax(4 * (stated & unused) + 2 * strong + unused))
    return [pivots[j] for j in range(len(pivots))]
