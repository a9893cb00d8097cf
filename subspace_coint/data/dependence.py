"""Series whose changes repeat those of other series, exactly or nearly."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from subspace_coint.errors import all_of
from subspace_coint.linalg.factor import r_factor, triangular
from subspace_coint.linalg.stacks import Array, column_norms

# A change this small beside the levels is the rounding of the data themselves.
ROUNDING = 1e-14
# With less of its own than this, a series costs a method on moment matrices half its digits.
NEARLY = 1e-4


@dataclass(frozen=True)
class Dependence:
    """But for a straight line, `series` is a combination of the earlier series `on`.

    `share` is the part of its changes that they leave unexplained.
    """

    series: int
    on: tuple[int, ...]
    share: float
    exact: bool
    flat: bool = False

    def text(self, names: Sequence[Hashable]) -> str:
        name, others = names[self.series], all_of(names[i] for i in self.on)
        if not self.on:
            return f"{name} is {'constant' if self.flat else 'an exact straight line'}"
        if self.exact:
            return f"{name} is linearly dependent on {others}"
        return f"{name} is nearly dependent on {others}, to within {self.share:.0e} of its changes"


def dependences(y: Array) -> list[Dependence]:
    """What is wrong with one table (T, m), which must have at least m + 2 rows."""
    level = np.maximum(np.abs(y).max(axis=0), np.finfo(float).tiny)
    changes = np.diff(y, axis=0)
    changes /= level
    whole = r_factor([np.ones((len(changes), 1)), changes])[0] / np.sqrt(len(changes))
    R, drift = whole[1:, 1:], whole[0, 1:]
    sizes = column_norms(R)
    found: list[Dependence] = []
    kept: list[int] = []
    for series in range(y.shape[1]):
        factor = triangular(R[:, [*kept, series]])
        own = abs(factor[-1, -1])
        weights = np.abs(np.linalg.solve(factor[:-1, :-1], factor[:-1, -1]))
        exact = bool(own < ROUNDING * (1 + weights.sum()))
        if exact or own < NEARLY * sizes[series]:
            on = np.array(kept, int)[weights * sizes[kept] > 10 * max(own, ROUNDING)]
            share = float(own / sizes[series]) if own else 0.0
            flat = bool(abs(drift[series]) < ROUNDING)
            found.append(Dependence(series, tuple(on.tolist()), share, exact, flat))
        if not exact:
            kept.append(series)
    return found
