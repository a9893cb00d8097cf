"""The canonical-correlation problem of past and future, at the horizons and order that suit."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from subspace_coint.data.hankel import lagged, led
from subspace_coint.errors import OptionError
from subspace_coint.linalg.canonical import canonical
from subspace_coint.linalg.factor import independent_part, r_factor
from subspace_coint.linalg.stacks import Array, Indices, groups
from subspace_coint.model.estimate import Criterion, Setting, take
from subspace_coint.subspace.horizons import Horizons
from subspace_coint.subspace.order import Order, order_criteria
from subspace_coint.subspace.prepare import Prepared


@dataclass(frozen=True, eq=False)
class Problem:
    """Members that share p, f and n.

    `hankel` is the R factor of [Yp Yf] with the terms partialled out, and `weights` turn Yp into
    its first n canonical variates.
    """

    members: Indices
    data: Prepared
    past: int
    future: int
    hankel: Array
    correlations: Array
    weights: Array
    criteria: dict[str, Criterion]

    @property
    def order(self) -> int:
        return self.weights.shape[-1]

    @property
    def width(self) -> int:
        """The columns of Yp."""
        return self.weights.shape[-2]

    @property
    def settings(self) -> dict[str, Setting]:
        return {"order": self.order, "past": self.past, "future": self.future}


def problems(data: Prepared, horizons: Horizons, order: Order, least: int) -> Iterator[Problem]:
    """An order that is chosen from the data is at least `least`."""
    series = data.sample.series
    for (past, future), members in groups(horizons.past, horizons.future):
        most = min(past, future) * series
        if not isinstance(order, str) and order > most:
            raise OptionError(
                f"A past of {past} and a future of {future} for {series} series give at most "
                f"{most} states, but {order} are asked for. Lower the order, or lengthen both."
            )
        alike = data.take(members)
        R, given = _hankel_factor(alike, past, future)
        solution = canonical(R, given, past * series, "qr-joint")
        criteria = take(horizons.criteria, members)
        if isinstance(order, str):
            criteria |= order_criteria(solution.correlations, data.sample.rows, series)
            best = criteria[order].best()
            orders = np.where(best < 0, -1, np.maximum(best, least))
        else:
            orders = np.where(solution.singular, -1, order)
        for (states,), rows in groups(orders):
            yield Problem(
                members[rows],
                alike.take(rows),
                past,
                future,
                R[rows, given:, given:],
                solution.correlations[rows],
                solution.x_weights[rows, :, :states],
                take(criteria, rows),
            )


def _hankel_factor(data: Prepared, past: int, future: int) -> tuple[Array, int]:
    """R of [Z Yp Yf] for t = p+1 … T−f+1, and the width of Z."""
    sample, stop = data.sample, data.sample.rows - future + 1
    terms = sample.w[past:stop, data.free]
    if sample.exog is not None:
        # Exogenous series act on the whole future. The leads of dummies can repeat each other.
        terms = independent_part(np.hstack([terms, *led(sample.exog, future, past, stop)[1:]]))
    blocks = [terms, *lagged(data.y, past, past, stop), *led(data.y, future, past, stop)]
    return r_factor(blocks), terms.shape[1]
