"""Canonical correlations from an R factor, by the four algorithms of Doornik and O'Brien (2002).

R is the factor of [Z X Y]. Its rows below Z stand in for X and Y with Z partialled out, so each
algorithm runs on them as it would on the data. Columns are first scaled to unit length, which
frees every threshold from the units.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from scipy.linalg import qr

from subspace_coint.linalg.factor import DEPENDENT, TINY
from subspace_coint.linalg.stacks import (
    Array,
    Mask,
    blanked,
    cholesky,
    column_norms,
    diagonal,
    eigh,
    every,
    finite,
    inverse,
    solve,
    svd,
)

Solver = Literal["moments", "qr-pivoted", "qr-joint", "svd"]


class Canonical(NamedTuple):
    """The correlations in falling order, and weights that give variates of unit length.

    Where Z, X or Y has dependent columns, `singular` is set. The "svd" solver then leaves the
    dependent directions of X and Y out, with correlations of zero; the rest give NaN.
    `conditioning` is the least reciprocal condition number, roughly, of the scaled blocks.
    """

    correlations: Array
    x_weights: Array
    y_weights: Array
    conditioning: Array

    @property
    def singular(self) -> Mask:
        return ~(self.conditioning > DEPENDENT)


def canonical(R: Array, given: int, width: int, solver: Solver = "svd") -> Canonical:
    """Correlate X, the `width` columns after the first `given`, with the remaining columns."""
    # Lengths before partialling: a column that Z explains must stay as small as it has become.
    norms = (column_norms(R) + TINY)[..., None, :]
    scaled = R / norms
    correlations, x_weights, y_weights, conditioning = SOLVERS[solver](
        scaled[..., given:, given:], width
    )
    norms = norms.mT
    x_weights /= norms[..., given : given + width, :]
    y_weights /= norms[..., given + width :, :]
    of_given = np.minimum.reduce(np.abs(diagonal(scaled)[..., :given]), axis=-1, initial=1.0)
    least = np.minimum(conditioning, of_given)
    if not every(least > DEPENDENT):
        failed = ~((of_given if solver == "svd" else least) > DEPENDENT)
        correlations = blanked(correlations, failed)
        x_weights, y_weights = blanked(x_weights, failed), blanked(y_weights, failed)
    return Canonical(np.minimum(correlations, 1.0), x_weights, y_weights, least)


def from_moments(S_xx: Array, S_xy: Array, S_yy: Array) -> Canonical:
    """Algorithm 1: a Cholesky factor, then a symmetric eigenproblem. It loses twice the digits."""
    x_root, y_root = cholesky(S_xx), cholesky(S_yy)
    whitening = inverse(x_root)
    regression = solve(S_yy, S_xy.mT)
    values, vectors = eigh(whitening @ (S_xy @ regression) @ whitening.mT)
    count = min(S_xy.shape[-2:])
    correlations = np.sqrt(np.maximum(values[..., ::-1][..., :count], 0.0))
    x_weights = whitening.mT @ vectors[..., ::-1][..., :count]
    # A QR, not a division by the correlations, so that one of zero still has a direction.
    directions, triangle = np.linalg.qr(y_root.mT @ regression @ x_weights)
    y_weights = solve(y_root.mT, directions * np.copysign(1.0, diagonal(triangle))[..., None, :])
    conditioning = np.minimum(_least_diagonal(x_root), _least_diagonal(y_root)) ** 2
    return Canonical(correlations, x_weights, y_weights, conditioning)


def _moments(R: Array, width: int) -> Canonical:
    S = R.mT @ R
    return from_moments(S[..., :width, :width], S[..., :width, width:], S[..., width:, width:])


def _qr_pivoted(R: Array, width: int) -> Canonical:
    """Algorithm 2: pivoted QRs of Y and of Q'X, then an SVD."""
    y_basis, y_triangle, y_pivots = _pivoted_qr(R[..., width:])
    x_basis, x_triangle, x_pivots = _pivoted_qr(y_basis.mT @ R[..., :width])
    left, correlations, right = svd(x_basis[..., : R.shape[-1] - width, :width].mT)
    return Canonical(
        correlations,
        x_pivots @ solve(x_triangle, left),
        y_pivots @ solve(y_triangle, right.mT),
        np.minimum(_least_diagonal(x_triangle), _least_diagonal(y_triangle)),
    )


def _qr_joint(R: Array, width: int) -> Canonical:
    """Algorithm 3: the SVD of R₁₀R₀₀⁻¹, whose singular values are cotangents."""
    R_xx, R_xy, R_yy = R[..., :width, :width], R[..., :width, width:], R[..., width:, width:]
    whitening = inverse(R_yy)
    left, cotangents, right = svd(R_xy @ whitening)
    sines = 1 / np.hypot(1.0, cotangents)
    y_weights = whitening @ right.mT * sines[..., None, :]
    return Canonical(cotangents * sines, solve(R_xx, left), y_weights, _least_diagonal(R))


def _svd(R: Array, width: int) -> Canonical:
    """Algorithm 4: SVDs of X and of Y, without their null directions, then of U₁'U₀."""
    x_basis, x_whitening, x_least = _range(R[..., :width, :width])
    y_basis, y_whitening, y_least = _range(R[..., width:])
    left, correlations, right = svd(x_basis.mT @ y_basis[..., :width, :])
    return Canonical(
        correlations, x_whitening @ left, y_whitening @ right.mT, np.minimum(x_least, y_least)
    )


def _range(block: Array) -> tuple[Array, Array, Array]:
    """An orthonormal basis, the weights that give it, and the least singular value."""
    basis, values, right = svd(block)
    least = values[..., -1]
    if not every(least > DEPENDENT):
        null = values <= DEPENDENT
        basis, values = basis * ~null[..., None, :], np.where(null, np.inf, values)
    return basis, right.mT / values[..., None, :], least


def _pivoted_qr(blocks: Array) -> tuple[Array, Array, Array]:
    """The full Q, the square R and the permutation matrix P of each block, with X P = Q R."""
    rows, columns = blocks.shape[-2:]
    pivots = np.full((*blocks.shape[:-2], columns, columns), np.nan)
    bases = np.full((*blocks.shape[:-2], rows, rows), np.nan)
    triangles = pivots.copy()
    for member in map(tuple, np.argwhere(finite(blocks))):
        bases[member], triangle, order = qr(blocks[member], pivoting=True, check_finite=False)
        triangles[member], pivots[member] = triangle[:columns], np.eye(columns)[:, order]
    return bases, triangles, pivots


def _least_diagonal(triangle: Array) -> Array:
    return np.abs(diagonal(triangle)).min(axis=-1)


SOLVERS: dict[str, Callable[[Array, int], Canonical]] = {
    "moments": _moments,
    "qr-pivoted": _qr_pivoted,
    "qr-joint": _qr_joint,
    "svd": _svd,
}
