"""Subspaces: bases, complements, angles and invariant subspaces."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack, qr

from subspace_coint.linalg.stacks import Array, singular_values


def orthonormal(X: Array) -> Array:
    return np.linalg.qr(X)[0]


def graded_qr(X: Array) -> tuple[Array, Array]:
    """One matrix as Q M, with Q orthonormal. Rows of any size keep their digits.

    That needs the rows sorted and the columns pivoted, so M is not triangular.
    """
    rows = np.argsort(-np.abs(X).max(axis=1, initial=0.0))
    Q, R, columns = qr(X[rows], mode="economic", pivoting=True)
    return Q[np.argsort(rows)], R[:, np.argsort(columns)]


def completed(X: Array) -> Array:
    """An orthogonal matrix whose first columns span those of X."""
    return np.linalg.qr(X, mode="complete")[0]


def complement(X: Array, scale: Array | None = None) -> Array:
    """A basis of the vectors orthogonal to X, orthonormal unless `scale` is given.

    `scale` holds the sizes of X's rows. With it, rows in very different units keep their digits.
    """
    if scale is None:
        return completed(X)[..., X.shape[-1] :]
    return complement(X / scale[..., None]) / scale[..., None]


def largest_angle(A: Array, B: Array) -> Array:
    """The largest principal angle, from its sine and cosine: either alone loses one end."""
    wide, narrow = (A, B) if A.shape[-1] >= B.shape[-1] else (B, A)
    wide, narrow = orthonormal(wide), orthonormal(narrow)
    overlap = wide.mT @ narrow
    sine = singular_values(narrow - wide @ overlap).max(axis=-1, initial=0.0)
    return np.arctan2(sine, singular_values(overlap).min(axis=-1, initial=1.0))


def invariant_subspace(
    A: Array, choose: Callable[[NDArray[np.complex128]], NDArray[np.bool_]]
) -> Array:
    """An orthonormal basis for the roots of one matrix that `choose` marks.

    A complex pair is never split: marking one root takes both. NaN if LAPACK fails.
    """
    form, _, real, imaginary, basis, _, failed = lapack.dgees(lambda *_: 0, A)
    chosen = choose(real + 1j * imaginary)
    if not failed:
        _, basis, _, _, count, _, _, failed = lapack.dtrsen(chosen, form, basis, job="N")
    return np.full((len(A), chosen.sum()), np.nan) if failed else basis[:, :count]
