"""Run any method of the table on a stack: choose the ranks, and set failed members aside."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from inspect import Parameter, signature
from typing import Any

import numpy as np

from subspace_coint.api.methods import METHODS, resolve
from subspace_coint.data.dependence import NEARLY, ROUNDING, dependences
from subspace_coint.data.options import choice, whole
from subspace_coint.data.sample import Sample
from subspace_coint.errors import OptionError
from subspace_coint.linalg.stacks import Indices, diagonal, every, groups, some
from subspace_coint.model.estimate import Estimate

# Members are fitted in batches of about this many cells, which bounds the memory.
_BATCH_CELLS = 1 << 19
_FAINT = 1e-9


def estimate(
    method: str, sample: Sample, rank: int | None, options: Mapping[str, Any]
) -> Iterator[Estimate]:
    """The fits, in groups. A member that is in no group has failed."""
    check_options(method, options)
    if rank is not None:
        rank = whole(f"rank, for {sample.series} series,", rank, 0, sample.series)
    batch = max(1, _BATCH_CELLS // (sample.rows * sample.series))
    for first in range(0, sample.size, batch):
        members = np.arange(first, min(first + batch, sample.size))
        # A failed member is NaN throughout, which is no cause for NumPy to speak.
        with np.errstate(all="ignore"):
            found = list(_estimate_batch(method, sample, members, rank, options))
        yield from found


def option_names(method: str) -> tuple[str, ...]:
    return _keywords(METHODS[choice("method", method, METHODS)].estimator)


def check_options(method: str, options: Mapping[str, Any]) -> None:
    allowed = option_names(method)
    for name in options:
        if name not in allowed:
            raise OptionError(f"{method} has no option {name}. Its own are {', '.join(allowed)}.")


@cache
def _keywords(estimator: str) -> tuple[str, ...]:
    parameters = signature(resolve(estimator)).parameters.values()
    return tuple(each.name for each in parameters if each.kind is Parameter.KEYWORD_ONLY)


def _estimate_batch(
    method: str, sample: Sample, members: Indices, rank: int | None, options: Mapping[str, Any]
) -> Iterator[Estimate]:
    if rank is None and not METHODS[method].pools_ranks:
        for (chosen,), rows in groups(_tested_ranks(sample.take(members), options)):
            yield from _estimate_batch(method, sample, members[rows], chosen, options)
        return
    batch = sample.take(members)
    for fits in resolve(METHODS[method].estimator)(batch, rank, **options):
        fits = _sound(fits, batch)
        if len(fits.members):
            yield fits if batch is sample else replace(fits, members=members[fits.members])


def _tested_ranks(sample: Sample, options: Mapping[str, Any]) -> Indices:
    from subspace_coint.vecm.rank import choose_rank

    return choose_rank(
        sample,
        lags=options.get("lags", "bic"),
        max_lags=options.get("max_lags"),
        solver=options.get("solver", "svd"),
    )


def _sound(fits: Estimate, sample: Sample) -> Estimate:
    """Drop the fits that are not finite, or in which a series has no innovation of its own.

    Those where it has next to none are flagged.
    """
    usable, own = fits.usable(), diagonal(fits.system.root)
    levels = np.abs(sample.y[:, -1].take(fits.members, axis=0))
    faint = own < 10 * NEARLY * fits.system.shock_sizes + _FAINT * levels
    if some(faint):
        near_singular = np.asarray(faint.any(axis=-1))
        fits = replace(fits, flags=fits.flags | {"near_singular": near_singular})
        for row in np.flatnonzero(usable & near_singular):
            y = sample.y[fits.members[row]]
            rounding = own[row] < ROUNDING * np.abs(y).max(axis=0)
            usable[row] = not (rounding.any() or any(each.exact for each in dependences(y)))
    return fits if every(usable) else fits.take(np.flatnonzero(usable))
