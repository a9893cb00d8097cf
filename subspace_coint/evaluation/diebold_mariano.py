"""The test of equal forecast accuracy of Diebold and Mariano (1995).

With d the difference of two forecasts' losses at n origins, the statistic is

    mean(d) / √(S / n) · √((n + 1 − 2h + h(h − 1)/n) / n)

S is Newey and West's long-run variance of d with max(h − 1, ⌈n^⅓⌉) lags. The last factor, and
the reference to Student's t with n − 1 degrees of freedom, are from Harvey, Leybourne and
Newbold (1997).
"""

import math

import numpy as np
from scipy.special import stdtr

from subspace_coint.linalg.stacks import Array

_FEWEST_ORIGINS = 8


def diebold_mariano(loss: Array, other: Array, overlap: int) -> tuple[float, float]:
    """The statistic, negative if `loss` is the smaller, and its two-sided p-value.

    `overlap` is the horizon counted in origins. Both results are NaN where there is nothing to
    test: too few origins for the horizon, or forecasts that differ only by rounding.
    """
    d = loss - other
    n = len(d)
    if n < max(_FEWEST_ORIGINS, 2 * overlap + 1) or d.std() <= 1e-8 * (loss + other).mean():
        return math.nan, math.nan
    d = d / np.abs(d).max()
    centred = d - d.mean()
    lags = max(overlap - 1, math.ceil(n ** (1 / 3)))
    long_run = centred @ centred + 2 * sum(
        (1 - lag / (lags + 1)) * (centred[lag:] @ centred[:-lag]) for lag in range(1, lags + 1)
    )
    correction = (n + 1 - 2 * overlap + overlap * (overlap - 1) / n) / n
    statistic = float(d.sum() * math.sqrt(correction / long_run))
    return statistic, float(2 * stdtr(n - 1, -abs(statistic)))
