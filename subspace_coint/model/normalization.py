"""β is known only as a space. It is shown with an identity in r of its rows, the pivots."""

import numpy as np

from subspace_coint.linalg.spaces import orthonormal
from subspace_coint.linalg.stacks import Array, Indices, singular_values, solve

# Below this, the other coefficients would be some 20 times the pivot's, in units of the shocks.
WEAK = 0.05


def strength(beta: Array, units: Array, pivots: Indices) -> Array:
    """How firmly the pivots' series are in the relations: from 0 to 1, whatever the units."""
    return singular_values(_rows(orthonormal(beta * units[..., None]), pivots)).min(-1, initial=1.0)


def choose_pivots(beta: Array, units: Array) -> Indices:
    """The first r series, unless that is weak: then the earliest series that are not."""
    size, _, rank = beta.shape
    pivots = np.tile(np.arange(rank), (size, 1))
    # The strength is 1 over the norm of the normalised β, so its length clears most members.
    scaled = beta * units[..., None]
    entries = solve(scaled[:, :rank].mT, scaled.mT).reshape(size, -1)
    with np.errstate(over="ignore", invalid="ignore"):
        doubtful = np.flatnonzero(~(np.vecdot(entries, entries) < WEAK**-2))
    for member in doubtful[strength(beta[doubtful], units[doubtful], pivots[doubtful]) < WEAK]:
        rest = orthonormal(beta[member] * units[member, :, None])
        for position in range(rank):
            lengths = np.linalg.norm(rest, axis=1)
            pivots[member, position] = row = np.argmax(lengths >= lengths.max() / 3)
            rest = rest - np.outer(rest @ rest[row], rest[row]) / lengths[row] ** 2
    return np.sort(pivots, axis=-1)


def normalized(beta: Array, pivots: Indices) -> Array:
    """β may have further rows, for its restricted terms, below those of the series."""
    result = solve(_rows(beta, pivots).mT, beta.mT).mT
    result[np.arange(len(beta))[:, None], pivots] = np.eye(beta.shape[-1])
    return result


def matching_alpha(alpha: Array, beta: Array, pivots: Indices) -> Array:
    """The α that leaves αβ' unchanged when β is normalised."""
    return alpha @ _rows(beta, pivots).mT


def _rows(beta: Array, pivots: Indices) -> Array:
    return beta[np.arange(len(beta))[:, None], pivots]
