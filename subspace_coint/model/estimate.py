"""What every estimator returns: the fitted models of some members of a stack."""

from dataclasses import dataclass, field, fields, is_dataclass, replace
from typing import Any, Self

import numpy as np

from subspace_coint.data.sample import Sample
from subspace_coint.linalg.stacks import Array, Indices, Mask
from subspace_coint.model import trends
from subspace_coint.model.filter import innovations
from subspace_coint.model.forecast import Prediction, predict
from subspace_coint.model.forms import adjustment
from subspace_coint.model.missing import filled
from subspace_coint.model.responses import impulse_responses
from subspace_coint.model.split import Parts, SplitName, split
from subspace_coint.model.system import System

Setting = int | float | str | bool


@dataclass(frozen=True, eq=False, kw_only=True)
class Estimate:
    """Fits with the same orders. Every array has a row for each of `members`.

    A method that takes a sample wants just those members. It may be longer than the one fitted.
    """

    members: Indices
    system: System
    start: Array  # x(1)
    beta: Array  # (R, m, r), in any normalisation
    trend_rule: trends.TrendRule
    loglik: Array
    correlations: Array
    presample: int = 0  # the first rows, on which a VECM conditions
    # Where an estimator has none of its own, `loadings` and `relation_terms` derive these.
    alpha: Array | None = None
    beta_terms: Array | None = None
    # The orders in use, as options that would fix them; then each criterion's path from `first`.
    settings: dict[str, Setting] = field(default_factory=dict)
    criteria: dict[str, "Criterion"] = field(default_factory=dict)
    flags: dict[str, Mask] = field(default_factory=dict)
    detail: Any = None

    @property
    def rank(self) -> int:
        return self.beta.shape[-1]

    @property
    def trends(self) -> int:
        return self.system.series - self.rank

    def usable(self) -> Mask:
        parts = self.loglik, self.start, self.system.A, self.system.D, self.beta
        size = len(self.members)
        cells = np.concatenate(
            [part.reshape(size, part.size // max(size, 1)) for part in parts], axis=1
        )
        return np.isfinite(np.add.reduce(cells, axis=1))

    def take(self, rows: Indices) -> Self:
        """The fits at these positions among its own members."""
        return _take_fields(self, rows)

    def loadings(self) -> Array:
        return adjustment(self.system, self.beta) if self.alpha is None else self.alpha

    def relation_terms(self, restricted: list[int]) -> Array:
        """The relations' rows for these columns of w. By default y − D w has no such terms."""
        if self.beta_terms is not None:
            return self.beta_terms
        return -self.system.D[..., restricted].mT @ self.beta

    def residuals(self, sample: Sample) -> Array:
        y = filled(self.system, sample.y, sample.w, self.start)[0]
        return innovations(self.system, y, sample.w, self.start)[0][:, self.presample :]

    def forecast(
        self, sample: Sample, steps: int, exog: Array | None = None, origins: int = 1
    ) -> Prediction:
        """From each of the last `origins` rows. `exog` holds the regressors' next `steps` rows."""
        w = sample.w_with_future(steps, exog)
        return predict(self.system, sample.y, w, self.start, origins)

    def responses(self, count: int, *, orthogonal: bool = True) -> Array:
        return impulse_responses(self.system, count, orthogonal=orthogonal)

    def projector(self) -> Array:
        return trends.trend_projector(self.system, self.trends, self.trend_rule)

    def long_run_impact(self) -> Array:
        return trends.long_run_impact(self.system, self.projector())

    def cycle_radius(self) -> Array:
        return trends.cycle_radius(self.system, self.projector())

    def split(self, sample: Sample, name: SplitName) -> Parts:
        """The parts, from the first row at which the model knows them."""
        parts = split(self.system, self.projector(), sample, self.start, name)
        first = max(self.presample - (name == "beveridge-nelson"), 0)
        return Parts(*(None if part is None else part[:, first:] for part in parts))  # type: ignore[arg-type]


@dataclass(frozen=True, eq=False)
class Criterion:
    """`values[member, i]` scores the choice `first + i` of `option`. The least is the best."""

    option: str
    first: int
    values: Array

    def best(self) -> Indices:
        """Each member's choice, or −1 where it has no finite score."""
        scores = np.where(np.isfinite(self.values), self.values, np.inf)
        return np.where(np.isfinite(scores).any(axis=-1), scores.argmin(axis=-1) + self.first, -1)


def known_model(system: System, start: Array, count: int, rule: trends.TrendRule) -> Estimate:
    """A system that no estimator made, with `count` common trends."""
    size = len(system.A)
    return Estimate(
        members=np.arange(size),
        system=system,
        start=start,
        beta=trends.relations(system, count, rule)[0],
        trend_rule=rule,
        loglik=np.zeros(size),
        correlations=np.empty((size, 0)),
    )


def take(tree: Any, rows: Indices) -> Any:
    """These rows of every array in a tree of dataclasses, dicts and tuples."""
    if isinstance(tree, np.ndarray):
        return tree[rows]
    if isinstance(tree, dict):
        return {key: take(value, rows) for key, value in tree.items()}
    if type(tree) in (tuple, list):
        return type(tree)(take(value, rows) for value in tree)
    if hasattr(tree, "take"):
        return tree.take(rows)
    return _take_fields(tree, rows) if is_dataclass(tree) else tree


def _take_fields(node: Any, rows: Indices) -> Any:
    return replace(node, **{f.name: take(getattr(node, f.name), rows) for f in fields(node)})
