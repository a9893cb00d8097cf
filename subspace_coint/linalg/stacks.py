"""NumPy's stacked factorisations, made to fail one member at a time.

NumPy raises for a whole stack if one member is singular or not finite. Here that member comes
back as NaN, and the others are exactly what they would be alone.
"""

from collections.abc import Callable, Iterator
from functools import partial
from math import isfinite
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]


def some(mask: Mask) -> bool:
    """`mask.any()`, in a fraction of the time: a small fit is mostly such overhead."""
    return bool(mask if mask.size == 1 else np.count_nonzero(mask))


def every(mask: Mask) -> bool:
    return bool(mask if mask.size == 1 else np.count_nonzero(mask) == mask.size)


def finite(matrices: Array) -> Mask:
    return np.asarray(np.isfinite(matrices).all(axis=(-2, -1)))


def diagonal(matrices: Array) -> Array:
    return matrices.diagonal(0, -2, -1)


def column_norms(matrices: Array) -> Array:
    columns = matrices.mT
    return np.sqrt(np.vecdot(columns, columns))


def powers_of_two(sizes: Array) -> Array:
    """Scales just above these sizes, by which dividing loses no digit."""
    return np.ldexp(1.0, np.frexp(sizes)[1])


def blanked(values: Array, failed: Mask) -> Array:
    """The stack with NaN in place of the failed members."""
    if not some(failed):
        return values
    return np.where(
        failed.reshape(failed.shape + (1,) * (values.ndim - failed.ndim)), np.nan, values
    )


def groups(*keys: Indices) -> Iterator[tuple[tuple[int, ...], Indices]]:
    """Each distinct combination of whole-number keys, with the members that have it.

    A negative key marks a failed member, which joins no group.
    """
    if len(keys[0]) == 1:
        key = tuple(int(each[0]) for each in keys)
        if min(key) >= 0:
            yield key, np.arange(1)
        return
    waiting = np.flatnonzero(np.min(keys, axis=0) >= 0)
    table = np.stack(keys, axis=-1)
    while waiting.size:
        same = (table[waiting] == table[waiting[0]]).all(axis=-1)
        yield tuple(table[waiting[0]].tolist()), waiting[same]
        waiting = waiting[~same]


def solve(matrices: Array, right: Array) -> Array:
    """A⁻¹B, where B is always a stack of matrices."""
    try:
        return cast(Array, np.linalg.solve(matrices, right))
    except np.linalg.LinAlgError:
        safe, failed = _without_failures(np.linalg.inv, matrices)
        return np.where(failed[..., None, None], np.nan, np.linalg.solve(safe, right))


def inverse(matrices: Array) -> Array:
    return _member_by_member(np.linalg.inv, matrices)


def cholesky(matrices: Array) -> Array:
    return _member_by_member(np.linalg.cholesky, matrices)


def svd(matrices: Array, *, full: bool = False) -> tuple[Array, Array, Array]:
    return _member_by_member(partial(np.linalg.svd, full_matrices=full), matrices)


def singular_values(matrices: Array) -> Array:
    return _member_by_member(partial(np.linalg.svd, compute_uv=False), matrices)


def eigh(matrices: Array) -> tuple[Array, Array]:
    return _member_by_member(np.linalg.eigh, matrices)


def eigvals(matrices: Array) -> NDArray[np.complex128]:
    return _member_by_member(np.linalg.eigvals, matrices).astype(complex, copy=False)


def spectral_radius(matrices: Array) -> Array:
    return np.abs(eigvals(matrices)).max(axis=-1, initial=0.0)


def _member_by_member(function: Callable[[Array], Any], matrices: Array) -> Any:
    # LAPACK's iterations may never end on an infinity, so none may reach them.
    if isfinite(np.vdot(matrices, matrices).real):
        try:
            return function(matrices)
        except np.linalg.LinAlgError:
            pass
    safe, failed = _without_failures(function, matrices)
    result = function(safe)
    if isinstance(result, tuple):
        return tuple(blanked(part, failed) for part in result)
    return blanked(result, failed)


def _without_failures(function: Callable[[Array], Any], matrices: Array) -> tuple[Array, Mask]:
    """The stack with an identity in place of each member that the function cannot take."""
    identity = np.eye(*matrices.shape[-2:])
    failed = np.array(~finite(matrices))
    safe = np.where(failed[..., None, None], identity, matrices)
    flat, flat_failed = safe.reshape(-1, *identity.shape), failed.reshape(-1)
    spans = [(0, len(flat))]
    while spans:
        first, stop = spans.pop()
        try:
            function(flat[first:stop])
        except np.linalg.LinAlgError:
            if stop - first == 1:
                flat[first], flat_failed[first] = identity, True
            else:
                middle = (first + stop) // 2
                spans += [(first, middle), (middle, stop)]
    return flat.reshape(safe.shape), flat_failed.reshape(failed.shape)
