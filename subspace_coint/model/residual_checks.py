"""Tests on the residuals of one fit, T × m: autocorrelation, normality, ARCH and outliers.

Each test serves the whole system, or one series when given one column. It returns None where the
sample is too short for it. Lagged values before the sample are zeros, so no row is lost.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from subspace_coint.data.hankel import lagged
from subspace_coint.linalg.factor import independent_columns, r_factor, triangular
from subspace_coint.linalg.stacks import Array, column_norms, singular_values, solve, svd

# The system ARCH test regresses m(m+1)/2 products on their lags: past this width, it is left out.
_MOST_ARCH_COLUMNS = 600
_MOST_ARCH_CELLS = 50_000_000
_FEWEST_FOR_NORMALITY = 8


class Check(NamedTuple):
    """A statistic that is F(df, df2), or χ²(df) where df2 is NaN."""

    statistic: float
    df: int
    df2: float
    pvalue: float


def autocorrelation(residuals: Array, regressors: Array, lags: int) -> Check | None:
    """The LM test against a VAR in the errors, in Rao's F form (Doornik 1996).

    The residuals are regressed on the model's own regressors, with and without their lags.
    """
    rows, m = residuals.shape
    added = m * lags
    if rows - regressors.shape[1] - added < m:
        return None
    cotangents, kept = _explained(regressors, _lagged(residuals, lags), residuals)
    if cotangents is None:
        return None
    return rao_f(float(np.log1p(cotangents**2).sum()), rows - kept - added, m, added)


def rao_f(log_ratio: float, residual_df: int, series: int, added: int) -> Check:
    """Rao's F for `added` regressors in each equation, from minus the log of Wilks' lambda."""
    df, squares = series * added, series**2 + added**2
    power = np.sqrt((df**2 - 4) / (squares - 5)) if squares > 5 else 1.0
    df2 = float((residual_df - (series - added + 1) / 2) * power - df / 2 + 1)
    statistic = float(np.expm1(log_ratio / power) * df2 / df)
    return Check(statistic, df, df2, float(special.fdtrc(df, df2, statistic)))


def normality(residuals: Array) -> Check | None:
    """The test of Doornik and Hansen (2008), from the skewness and the kurtosis."""
    rows, m = residuals.shape
    if rows < max(_FEWEST_FOR_NORMALITY, m + 2):
        return None
    centred = residuals - residuals.mean(axis=0)
    # The symmetric root of the correlation matrix, so that the order of the series is immaterial.
    left, _, right = svd(centred / column_norms(centred))
    scores = np.sqrt(rows) * left @ right
    skewness, kurtosis = np.mean(scores**3, axis=0), np.mean(scores**4, axis=0)
    normals = [_skewness_score(skewness, rows), _kurtosis_score(skewness**2, kurtosis, rows)]
    return _chi_square(float(np.sum(np.square(normals))), 2 * m)


def arch(residuals: Array, lags: int) -> Check | None:
    """The LM test that regresses the residuals' products on their lags (Lütkepohl 2005)."""
    rows, m = residuals.shape
    products = m * (m + 1) // 2
    columns = products * (lags + 1)
    if columns >= rows or columns > _MOST_ARCH_COLUMNS or columns * rows > _MOST_ARCH_CELLS:
        return None
    # The test is the same in any basis, and an orthonormal one keeps the digits.
    white = np.linalg.qr(residuals)[0]
    first, second = np.tril_indices(m)
    squares = white[:, first] * white[:, second]
    cotangents, _ = _explained(np.ones((rows, 1)), _lagged(squares, lags), squares)
    if cotangents is None:
        return None
    return _chi_square(float(rows * np.sum(1 - 1 / (1 + cotangents**2))), lags * products**2)


def outlier_sizes(residuals: Array) -> tuple[Array, float]:
    """The size of each residual, and the least size that counts as an outlier.

    Normal residuals pass that size anywhere in one sample of twenty. Sizes are in standard
    deviations of the other residuals, so that one huge outlier does not hide the rest.
    """
    rows, m = residuals.shape
    limit = float(-special.stdtrit(max(rows - 1, 1), 0.025 / (rows * m)))
    flagged = np.zeros(residuals.shape, bool)
    while True:
        squares = np.where(flagged, 0.0, residuals**2)
        others = np.maximum(np.sum(~flagged, axis=0) - ~flagged, 1)
        spread = np.sqrt(np.maximum(squares.sum(axis=0) - squares, 0.0) / others)
        sizes = residuals / np.maximum(spread, 1e-16 * np.abs(residuals).max(axis=0) + 1e-300)
        found = (np.abs(sizes) > limit) & ~flagged
        if not found.any():
            return sizes, limit
        flagged |= found


def _explained(given: Array, added: Array, targets: Array) -> tuple[Array | None, int]:
    """Cotangents of the angles between `added` and `targets`, and the rank of `given`."""
    R = r_factor([given, added, targets])[0]
    keep = independent_columns(R)
    kept, m = int(keep[: given.shape[1]].sum()), targets.shape[1]
    if not keep[-m:].all():
        return None, kept
    R = triangular(R[:, keep])
    return singular_values(solve(R[-m:, -m:].T, R[kept:-m, -m:].T)), kept


def _lagged(values: Array, lags: int) -> Array:
    padded = np.vstack([np.zeros((lags, values.shape[1])), values])
    return np.hstack(lagged(padded, lags, lags, len(padded)))


def _chi_square(statistic: float, df: int) -> Check:
    return Check(statistic, df, np.nan, float(special.chdtrc(df, statistic)))


def _skewness_score(skewness: Array, n: float) -> Array:
    """D'Agostino's transformation to a standard normal."""
    beta = 3 * (n**2 + 27 * n - 70) * (n + 1) * (n + 3) / ((n - 2) * (n + 5) * (n + 7) * (n + 9))
    omega_squared = np.sqrt(2 * (beta - 1)) - 1
    y = skewness * np.sqrt((omega_squared - 1) * (n + 1) * (n + 3) / (12 * (n - 2)))
    return np.arcsinh(y) / np.sqrt(np.log(omega_squared) / 2)


def _kurtosis_score(b1: Array, b2: Array, n: float) -> Array:
    """A gamma distribution given the skewness, and then Wilson and Hilferty's cube root."""
    common = (n + 5) * (n + 7) / (6 * (n - 3) * (n + 1) * (n**2 + 15 * n - 4))
    a = common * (n - 2) * (n**2 + 27 * n - 70)
    c = common * (n - 7) * (n**2 + 2 * n - 5)
    k = common * (n**3 + 37 * n**2 + 11 * n - 313) / 2
    shape = a + b1 * c
    return (np.cbrt((b2 - 1 - b1) * k / shape) - 1 + 1 / (9 * shape)) * np.sqrt(9 * shape)
