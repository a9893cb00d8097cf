"""Fit one method to the draws of a batch, whichever kind of method it is."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from subspace_coint.api.estimation import estimate
from subspace_coint.api.rank_methods import chosen_ranks
from subspace_coint.data.options import switch, whole
from subspace_coint.data.sample import Sample
from subspace_coint.errors import DataError, ModelError
from subspace_coint.evaluation.contenders import BIERENS, Contender, adopt, reason
from subspace_coint.evaluation.plan import Plan
from subspace_coint.linalg.stacks import Array, Indices, finite, groups
from subspace_coint.model.estimate import Estimate
from subspace_coint.model.forecast import Prediction
from subspace_coint.nonparametric.bierens import rows_needed, weighted_means


class Found(NamedTuple):
    """Fits of one rank and order. A method that has no model gives no prediction."""

    members: Indices
    beta: Array
    rank_chosen: bool = False
    order: int = 0
    prediction: Prediction | None = None


class Failed(NamedTuple):
    members: Indices
    reason: str


def fits(plan: Plan, contender: Contender, y: Array) -> Iterator[Found | Failed]:
    """`y` runs to the last origin, but only the sample is fitted. A draw left out has failed."""
    design = next(iter(plan.designs.values()))
    data = Sample(y, plan.terms_for(contender, design))
    rank = plan.rank_for(contender, design)
    if rank is None and callable(contender.method):
        rank = "trace"
    try:
        for given, members in _by_rank(data.head(plan.sizes[0]), rank):
            for fit in _fits_of_rank(plan, contender, data.take(members), given):
                if isinstance(fit, Found):
                    fit = fit._replace(rank_chosen=rank is None or isinstance(rank, str))
                yield fit._replace(members=members[fit.members])
    except (DataError, ModelError) as error:
        # Our methods raise only for the sample's shape, which all these draws share.
        yield Failed(np.arange(len(y)), reason(error))


def _by_rank(sample: Sample, rank: int | str | None) -> list[tuple[int | None, Indices]]:
    if not isinstance(rank, str):
        return [(rank, np.arange(sample.size))]
    return [(found, members) for (found,), members in groups(chosen_ranks(rank, sample))]


def _fits_of_rank(
    plan: Plan, contender: Contender, data: Sample, rank: int | None
) -> Iterator[Found | Failed]:
    sample, method = data.head(plan.sizes[0]), contender.method
    if method == BIERENS:
        yield from _bierens(sample, rank, **contender.options)
    elif isinstance(method, str):
        for fit in estimate(method, sample, rank, contender.options):
            yield _with_forecasts(fit, fit.members, data.take(fit.members), plan)
    else:
        assert rank is not None
        for member in np.arange(data.size)[:, None]:
            try:
                fit, terms, first = adopt(method, sample.y[member[0]], rank)
                found = _with_forecasts(fit, member, Sample(data.y[member, first:], terms), plan)
            except Exception as error:
                yield Failed(member, reason(error))
            else:
                yield found


def _with_forecasts(fit: Estimate, members: Indices, data: Sample, plan: Plan) -> Found:
    prediction = fit.forecast(data, plan.horizons[-1], origins=plan.origins)
    return Found(members, fit.beta, order=fit.system.order, prediction=prediction)


def _bierens(
    sample: Sample, rank: int | None, *, d: int = 1, standardize: bool = True
) -> Iterator[Found]:
    d, seasons = whole("d", d, 1), sample.terms.seasons or None
    if sample.rows < (needed := rows_needed(sample.series, d, seasons)):
        raise DataError(f"Bierens' method needs {needed} rows, but there are {sample.rows}.")
    standardize = switch("standardize", standardize)
    means = weighted_means(sample.y, d=d, seasons=seasons, standardize=standardize)
    ranks = means.log_criterion().argmin(axis=-1) if rank is None else rank
    for (found,), members in groups(np.where(finite(means.a), ranks, -1)):
        yield Found(members, means.relations(found)[members])
