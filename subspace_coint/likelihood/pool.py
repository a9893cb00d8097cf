"""An average of fitted models, which stands wherever one model's `Estimate` can."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from subspace_coint.data.sample import Sample
from subspace_coint.linalg.stacks import Array, Indices
from subspace_coint.model.estimate import Estimate
from subspace_coint.model.forecast import Prediction
from subspace_coint.model.split import Parts, SplitName


@dataclass(frozen=True, eq=False)
class Model:
    """One method, rank and order. `fit.members` are the positions in the stack that have it."""

    method: str
    fit: Estimate
    objective: Array
    parameters: int
    weight: Array

    def take(self, rows: Indices) -> Self:
        """The part that belongs to these positions, renumbered to match."""
        places = np.flatnonzero(np.isin(rows, self.fit.members))
        own = np.searchsorted(self.fit.members, rows[places])
        fit = replace(self.fit.take(own), members=places)
        return replace(self, fit=fit, objective=self.objective[own], weight=self.weight[own])


@dataclass(frozen=True, eq=False, kw_only=True)
class Pool(Estimate):
    """`system` is the heaviest model of the heaviest rank, and `beta` the mean within that rank."""

    models: tuple[Model, ...]

    def take(self, rows: Indices) -> Self:
        pool = super().take(rows)
        return replace(pool, models=tuple(model for model in pool.models if model.weight.size))

    def residuals(self, sample: Sample) -> Array:
        """The errors of the pool's own one-step forecasts."""
        kept = sample.rows - self.presample
        each = [model.fit.residuals(sample.take(model.fit.members)) for model in self.models]
        return self._mean([residuals[:, -kept:] for residuals in each])

    def forecast(
        self, sample: Sample, steps: int, exog: Array | None = None, origins: int = 1
    ) -> Prediction:
        """The mean and variance of the mixture: disagreement adds to the models' own variance."""
        each = [
            model.fit.forecast(sample.take(model.fit.members), steps, exog, origins)
            for model in self.models
        ]
        mean = self._mean([forecast.mean for forecast in each])
        spreads = [
            forecast.variance + (forecast.mean - mean[model.fit.members]) ** 2
            for model, forecast in zip(self.models, each, strict=True)
        ]
        return Prediction(mean, self._mean(spreads))

    def responses(self, count: int, *, orthogonal: bool = True) -> Array:
        return self._mean([m.fit.responses(count, orthogonal=orthogonal) for m in self.models])

    def long_run_impact(self) -> Array:
        return self._mean([model.fit.long_run_impact() for model in self.models])

    def split(self, sample: Sample, name: SplitName) -> Parts:
        """The mean of each part, and the least and the greatest of the cycles."""
        each = [model.fit.split(sample.take(model.fit.members), name) for model in self.models]
        kept = sample.rows - max(self.presample - (name == "beveridge-nelson"), 0)
        trend, cycle, seasonal, irregular = (
            self._mean([part[:, -kept:] for part in alike])
            for alike in zip(*(parts[:4] for parts in each), strict=True)
        )
        low, high = np.full_like(cycle, np.inf), np.full_like(cycle, -np.inf)
        for model, parts in zip(self.models, each, strict=True):
            np.minimum.at(low, model.fit.members, parts.cycle[:, -kept:])
            np.maximum.at(high, model.fit.members, parts.cycle[:, -kept:])
        return Parts(trend, cycle, seasonal, irregular, low, high)

    def _mean(self, values: Sequence[Array]) -> Array:
        return weighted_sum(self.models, values, len(self.members))


def weighted_sum(models: Sequence[Model], values: Sequence[Array], count: int) -> Array:
    """For each of `count` positions, the sum of weight × value over the models that it has."""
    total = np.zeros((count, *values[0].shape[1:]))
    for model, value in zip(models, values, strict=True):
        total[model.fit.members] += (model.weight * value.T).T
    return total
