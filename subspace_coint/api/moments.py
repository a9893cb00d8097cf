"""Canonical correlations from moment matrices (Hamilton 1994, proposition 20.1)."""

from typing import Any

import numpy as np

from subspace_coint.api.kernel import CanonicalCorrelations
from subspace_coint.data.options import MAX_COLUMNS
from subspace_coint.errors import DataError, warn
from subspace_coint.linalg.canonical import from_moments
from subspace_coint.linalg.stacks import Array, eigh

_SINGULAR, _NEARLY_SINGULAR = 1e-14, 1e-10


def canonical_from_moments(Sxx: Any, Syy: Any, Sxy: Any) -> CanonicalCorrelations:
    """The canonical correlations of x and y, from E xx', E yy' and E xy'.

    The weights satisfy a' Sxx a = 1 and b' Syy b = 1. Where the data themselves are at hand,
    `canonical_correlations` loses half as many digits.
    """
    (xx, x_sizes), (yy, y_sizes) = _standardised("Sxx", Sxx), _standardised("Syy", Syy)
    xy = _matrix("Sxy", Sxy)
    if min(xy.shape) == 1 == min(len(xx), len(yy)) and xy.size == len(xx) * len(yy):
        xy = xy.reshape(len(xx), len(yy))
    if xy.shape != (len(xx), len(yy)):
        raise DataError(
            f"Sxy must have a row for each x and a column for each y, {len(xx)} × {len(yy)}, but "
            f"it is {xy.shape[0]} × {xy.shape[1]}."
        )
    with np.errstate(all="ignore"):
        found = from_moments(xx, xy / x_sizes[:, None] / y_sizes, yy)
    if not found.correlations.max() <= 1 + 1e-6:
        raise DataError(
            "No data have these moments: they give a correlation above 1. Check that Sxy has x "
            "down its rows, and that all three have the same divisor."
        )
    return CanonicalCorrelations(
        np.minimum(found.correlations, 1.0),
        found.x_weights / x_sizes[:, None],
        found.y_weights / y_sizes[:, None],
    )


def _standardised(name: str, value: Any) -> tuple[Array, Array]:
    """The matrix with a unit diagonal, and the standard deviations."""
    S = _matrix(name, value)
    if S.shape[0] != S.shape[1] or not (S.diagonal() > 0).all():
        raise DataError(f"{name} must be a square matrix with a positive diagonal.")
    sizes = np.sqrt(S.diagonal())
    S = S / sizes / sizes[:, None]
    if np.abs(S - S.T).max() > 1e-8:
        raise DataError(f"{name} must be symmetric. Look for a mistyped entry.")
    least = eigh(S)[0][0]
    if not least > _SINGULAR:
        raise DataError(
            f"{name} must be positive definite. Leave out any variable that the others explain."
        )
    if least < _NEARLY_SINGULAR:
        warn(f"{name} is nearly singular: about {-np.log10(least):.0f} of 16 digits may be lost.")
    return (S + S.T) / 2, sizes


def _matrix(name: str, value: Any) -> Array:
    try:
        matrix = np.array(np.nan if np.iscomplexobj(value) else value, float, ndmin=2)
    except (TypeError, ValueError):
        matrix = np.array(np.nan)
    if matrix.ndim != 2 or not matrix.size or not np.isfinite(matrix).all():
        raise DataError(f"{name} must be a matrix of finite real numbers.")
    if max(matrix.shape) > MAX_COLUMNS:
        raise DataError(f"{name} has over {MAX_COLUMNS:,} variables, the limit. Use fewer.")
    return matrix
