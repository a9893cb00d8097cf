"""The weighted average of `qml` and Johansen fits, over the ranks too if none is given.

A model's weight goes as exp(−(objective + the cost of its parameters) / TEMPERATURE).
"""

from collections.abc import Iterator, Sequence
from dataclasses import fields, replace

import numpy as np

from subspace_coint.data.sample import Sample
from subspace_coint.likelihood import size
from subspace_coint.likelihood.candidates import candidates, scores
from subspace_coint.likelihood.pool import Model, Pool, weighted_sum
from subspace_coint.likelihood.problem import Problem
from subspace_coint.likelihood.qml import batches
from subspace_coint.linalg.regression import regress
from subspace_coint.linalg.spaces import orthonormal
from subspace_coint.linalg.stacks import Array, Indices, eigh, groups, solve
from subspace_coint.model.estimate import Estimate
from subspace_coint.model.forms import adjustment

# Akaike weights have 2. Flatter ones forecast better.
TEMPERATURE = 6.0
# A lighter model is dropped. It would add little to the mean, and much to the cycles' range.
LEAST_WEIGHT = 0.005


def pooled(sample: Sample, rank: int | None, *, max_lags: int | None = None) -> Iterator[Estimate]:
    m = sample.series
    ranks = range(m + 1) if rank is None else [rank]
    last = size.last_order(sample, m, size.start_lags(sample, max_lags))
    size.require_size(sample, "pooled", last, m * len(ranks))
    size.require_order(sample, m - ranks[0], max(m - ranks[0], 1))

    for batch in batches(sample, last):
        part = sample.take(batch)
        problem = Problem.of(part)
        models = list(candidates(part, problem, ranks, max_lags))
        weights = _weights(scores(models, problem))
        presample = ((weights > 0) * [model.fit.presample for model in models]).max(axis=1)
        for (leader, skipped), alike in groups(_leaders(models, weights, m), presample):
            weighted = {
                position: _weighted(model, alike, weights[alike, position])
                for position, model in enumerate(models)
                if weights[alike, position].any()
            }
            lead = replace(weighted[leader].fit, members=batch[alike], presample=skipped)
            yield _pool(lead, tuple(weighted.values()), part.take(alike), problem.unit[alike])


def _weights(table: Array) -> Array:
    """From the scores [member, model]. A member's row is zero if all its models failed."""
    weights = np.nan_to_num(np.exp((np.fmin.reduce(table, axis=1)[:, None] - table) / TEMPERATURE))
    weights[weights < LEAST_WEIGHT * _total(weights)] = 0.0
    return weights / np.maximum(_total(weights), 1.0)


def _total(weights: Array) -> Array:
    """A running sum, so that the zeros for other members' models cannot change the rounding."""
    return weights.cumsum(axis=1)[:, -1:]


def _leaders(models: Sequence[Model], weights: Array, series: int) -> Indices:
    """The heaviest model of each member's heaviest rank, or −1."""
    of_rank = np.arange(series + 1)[:, None] == [model.fit.rank for model in models]
    heaviest = (weights @ of_rank.T).argmax(axis=1)
    return np.where(weights.any(axis=1), (weights * of_rank[heaviest]).argmax(axis=1), -1)


def _weighted(model: Model, members: Indices, weights: Array) -> Model:
    """The model for those of `members` that give it weight, numbered by their place in the list."""
    places = np.flatnonzero(weights)
    model = model.take(members[places])
    return replace(model, fit=replace(model.fit, members=places), weight=weights[places])


def _pool(lead: Estimate, models: tuple[Model, ...], sample: Sample, unit: Array) -> Pool:
    """The relations are the leading eigenvectors of the mean projector, in whitened units."""
    peers = [model for model in models if model.fit.rank == lead.rank]
    share = weighted_sum(peers, [np.ones((len(peer.weight), 1, 1)) for peer in peers], sample.size)

    def mean(values: list[Array]) -> Array:
        return weighted_sum(peers, values, sample.size) / share

    bases = [orthonormal(unit[peer.fit.members].mT @ peer.fit.beta) for peer in peers]
    white = eigh(mean([basis @ basis.mT for basis in bases]))[1][..., ::-1][..., : lead.rank]
    beta = solve(unit.mT, white)
    alpha = mean([adjustment(peer.fit.system, beta[peer.fit.members]) for peer in peers])
    terms = mean([_relation_terms(peer.fit, beta, sample, unit) for peer in peers])
    own = replace(
        lead, beta=beta, alpha=alpha, beta_terms=terms, settings={}, flags={}, detail=None
    )
    return Pool(**{field.name: getattr(own, field.name) for field in fields(own)}, models=models)


def _relation_terms(fit: Estimate, beta: Array, sample: Sample, unit: Array) -> Array:
    """The restricted term that makes the pool's relations follow this fit's over the sample."""
    restricted, beta, unit = sample.terms.restricted, beta[fit.members], unit[fit.members]
    if not restricted:
        return beta[:, :0]
    nearest = regress(unit.mT @ fit.beta, unit.mT @ beta)
    gaps = sample.y[fit.members] @ (fit.beta @ nearest - beta)
    path = np.linalg.pinv(sample.w[:, sample.terms.polynomial])[restricted] @ gaps
    return fit.relation_terms(restricted) @ nearest + path
