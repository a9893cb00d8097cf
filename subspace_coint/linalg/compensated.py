"""A matrix product as if in twice the precision (Dekker 1971; Ogita, Rump and Oishi 2005)."""

import numpy as np

from subspace_coint.linalg.stacks import Array

_SPLITTER = 2.0**27 + 1
_CHUNK = 1 << 12


def accurate_product(X: Array, M: Array) -> Array:
    """X M, right to the last digits even where its terms all but cancel."""
    result = np.empty((*X.shape[:-1], M.shape[-1]))
    for first in range(0, X.shape[-2], _CHUNK):
        rows = X[..., first : first + _CHUNK, :]
        total = lost = np.zeros((*rows.shape[:-1], M.shape[-1]))
        for inner in range(X.shape[-1]):
            term, product_error = exact_product(rows[..., inner, None], M[..., None, inner, :])
            total, sum_error = _exact_sum(total, term)
            lost = lost + (product_error + sum_error)
        result[..., first : first + _CHUNK, :] = total + lost
    return result


def _exact_sum(a: Array, b: Array) -> tuple[Array, Array]:
    total = a + b
    b_part = total - a
    return total, (a - (total - b_part)) + (b - b_part)


def exact_product(a: Array, b: Array) -> tuple[Array, Array]:
    """The rounded product, and exactly what the rounding lost."""
    product = a * b
    (a_high, a_low), (b_high, b_low) = _halves(a), _halves(b)
    return product, a_low * b_low - (product - a_high * b_high - a_low * b_high - a_high * b_low)


def _halves(a: Array) -> tuple[Array, Array]:
    scaled = _SPLITTER * a
    high = scaled - (scaled - a)
    return high, a - high
