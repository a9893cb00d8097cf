"""The models that `pooled` weighs: `qml` at each order, and Johansen at each lag, on one score."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from subspace_coint.data.sample import Sample
from subspace_coint.likelihood import size, start
from subspace_coint.likelihood.columns import Columns
from subspace_coint.likelihood.form import identified
from subspace_coint.likelihood.objective import objective
from subspace_coint.likelihood.pool import Model
from subspace_coint.likelihood.problem import Problem
from subspace_coint.likelihood.qml import as_estimate
from subspace_coint.likelihood.search import cost, fit_orders
from subspace_coint.likelihood.shrunk_vecm import ShrunkVecm
from subspace_coint.linalg.stacks import Array, Indices, inverse
from subspace_coint.model.estimate import Estimate, take
from subspace_coint.vecm.coefficients import Vecm
from subspace_coint.vecm.johansen import johansen
from subspace_coint.vecm.lags import choose_lags, most_lags

# Each further relation gains less than the one before. Past a rank that trails by this much, the
# ranks would get no weight, and on trending data their searches are the slowest.
_HOPELESS = 24.0


def candidates(
    sample: Sample, problem: Problem, ranks: Sequence[int], max_lags: int | None
) -> Iterator[Model]:
    """Each has weight 1 as yet, and a NaN objective where it failed or is not stable."""
    shrunk = ShrunkVecm(problem, size.start_lags(sample, max_lags))
    longest = np.maximum(choose_lags(sample, "bic", max_lags)[0], 2)
    longest = np.minimum(longest, min(most_lags(sample), max_lags or sample.rows))
    members, best = np.arange(sample.size), np.full(sample.size, np.nan)
    for rank in ranks:
        vecm, correlations = shrunk.at_rank(rank)
        first = start.balanced(start.from_vecm(take(vecm, members), radius=start.CYCLE_RADIUS))
        last = size.last_order(sample, first.trends, shrunk.lags)
        models = [
            _model("qml", as_estimate(fits, problem, correlations), fits.objective, fits.parameters)
            for fits in fit_orders(problem, members, first, last, penalty=True)
        ]
        for lags in range(1, longest[members].max() + 1):
            models.append(_johansen(sample, problem, members[longest[members] >= lags], rank, lags))
        yield from models
        own = np.fmin.reduce(scores(models, problem), axis=1)
        best = np.fmin(best, own)
        members = members[~(own - best > _HOPELESS)[members]]
        if not members.size:
            return


def scores(models: Sequence[Model], problem: Problem) -> Array:
    """[member, model]: the objective with the cost of the parameters, or NaN."""
    table = np.full((len(problem.z), len(models)), np.nan)
    for position, model in enumerate(models):
        table[model.fit.members, position] = model.objective + cost(model.parameters, problem)
    return table


def _johansen(sample: Sample, problem: Problem, members: Indices, rank: int, lags: int) -> Model:
    (fit,) = johansen(sample.take(members), rank, lags=lags)
    problem, m = problem.take(members), sample.series
    form = start.from_vecm(_whitened(fit.detail, problem.unit))
    value, _ = objective(form, Columns.of(problem, form.order, form.trends), penalty=True)
    # The filter of a VECM has no parameters of its own: a lag costs m², not 2m².
    parameters = identified(form.order, m, form.trends) - form.order * m
    fit = replace(fit, members=members)
    return _model("johansen", fit, value, parameters + problem.profiled(form.trends))


def _model(method: str, fit: Estimate, value: Array, parameters: int) -> Model:
    return Model(
        method, fit, np.where(fit.usable(), value, np.nan), parameters, np.ones(len(value))
    )


def _whitened(vecm: Vecm, unit: Array) -> Vecm:
    back, m = inverse(unit), unit.shape[-1]
    gamma = back[:, None] @ vecm.gamma @ unit[:, None]
    return Vecm(back @ vecm.alpha, unit.mT @ vecm.beta[:, :m], gamma, vecm.phi, back @ vecm.root)
