"""The R factor of data, built chunk by chunk.

R is a small stand-in for the data, with the same inner products. Its rows below a leading block
stand in for the data with that block partialled out.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import prod

import numpy as np
from scipy.linalg.lapack import dgeqrf

from subspace_coint.linalg.stacks import Array, Mask, column_norms, diagonal

# A column that keeps less than this share of its length, beside the others, is rounding error.
DEPENDENT = 1e-13

TINY = float(np.finfo(float).tiny)

_CACHE_CELLS = 1 << 15


def triangular(matrices: Array) -> Array:
    """The square R of each matrix in a stack. Its diagonal may have either sign."""
    *leading, rows, columns = matrices.shape
    work = np.zeros((prod(leading), columns, max(rows, columns))).mT
    work[:, :rows] = matrices.reshape(len(work), rows, columns)
    return _factor_in_place(work).reshape(*leading, columns, columns)


def r_factor(blocks: Sequence[Array]) -> Array:
    """The R of the blocks set side by side, which are never copied whole.

    Each block is a stack (R, rows, columns), or one matrix that every member shares.
    """
    size, rows, columns = 1, blocks[0].shape[-2], 0
    placed = []
    for block in blocks:
        size = len(block) if block.ndim == 3 else size
        if block.shape[-1]:
            placed.append((slice(columns, columns + block.shape[-1]), block))
            columns += block.shape[-1]
    R = np.zeros((size, columns, columns))
    if not rows or not columns:
        return R
    chunk = min(rows, max(_CACHE_CELLS // columns, 16 * columns))
    batch = max(1, _CACHE_CELLS // (chunk * columns))
    for first in range(0, size, batch):
        members = slice(first, min(first + batch, size))
        work = None
        for top in range(0, rows, chunk):
            kept, bottom = columns if top else 0, min(top + chunk, rows)
            height = kept + bottom - top
            if work is None or work.shape[1] != height:
                work = np.empty((members.stop - first, columns, height)).mT
            if kept:
                work[:, :kept] = R[members]
            for place, block in placed:
                part = block[members, top:bottom] if block.ndim == 3 else block[top:bottom]
                work[:, kept:, place] = part
            R[members, :height] = _factor_in_place(work)
    return R


def _factor_in_place(work: Array) -> Array:
    """The columns of each matrix must be contiguous, or LAPACK would factor a copy."""
    _, rows, columns = work.shape
    if columns:
        for matrix in work:
            dgeqrf(matrix, 32 * columns, True)
    return np.multiply(work[:, :columns], _upper(columns)[:rows], order="C")


def covariance_root(R: Array, rows: int) -> Array:
    """The lower Cholesky factor of R'R / rows, for a triangular R."""
    return R.mT * np.copysign(rows**-0.5, diagonal(R))[..., None, :]


def independence(R: Array) -> Array:
    """The share of each column's length that the columns before it leave unexplained."""
    return np.abs(diagonal(R)) / (column_norms(R) + TINY)


def independent_columns(R: Array) -> Mask:
    """Which columns of one R to keep, so that none is a combination of those before it."""
    keep = np.ones(R.shape[-1], bool)
    # A dependent column spoils the diagonal after it, so each needs a new factorisation.
    while (lost := np.flatnonzero(independence(triangular(R[:, keep])) < DEPENDENT)).size:
        keep[np.flatnonzero(keep)[lost[0]]] = False
    return keep


def independent_part(matrix: Array) -> Array:
    """One matrix without the columns that add nothing to those before them."""
    return matrix[:, independent_columns(r_factor([matrix])[0])]


@lru_cache(maxsize=64)
def _upper(size: int) -> Array:
    return np.triu(np.ones((size, size)))
