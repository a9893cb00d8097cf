"""The order n, from the canonical correlations s₁ ≥ s₂ ≥ … of past and future.

BA(n) = −log(1 − s²ₙ₊₁) + 2 n m log(T) / T        SVC(n) = s²ₙ₊₁ + 2 n m log(T) / T
"""

from typing import Literal

import numpy as np

from subspace_coint.data.options import whole_or_choice
from subspace_coint.errors import OptionError
from subspace_coint.linalg.stacks import Array
from subspace_coint.model.estimate import Criterion

OrderRule = Literal["ba", "svc"]
Order = int | OrderRule


def order_criteria(correlations: Array, rows: int, series: int) -> dict[str, Criterion]:
    squares = np.concatenate([correlations**2, 0 * correlations[:, :1]], axis=-1)
    penalty = 2 * np.arange(squares.shape[-1]) * series * np.log(rows) / rows
    return {
        "ba": Criterion("order", 0, penalty - np.log1p(-np.minimum(squares, 1 - 1e-16))),
        "svc": Criterion("order", 0, penalty + squares),
    }


def states_needed(order: Order, least: int, reason: str = "one for each common trend") -> int:
    """Check the option, and say how many states the horizons must leave room for."""
    order = whole_or_choice("order", order, 1, ("ba", "svc"))
    if isinstance(order, str):
        return least
    if order < least:
        raise OptionError(f"order must be at least {least}, {reason}, but it is {order}.")
    return int(order)
