"""Bootstrap bands for responses, forecasts and β, by the percentile-t method (Hall 1992).

The fitted model is run forward on redrawn residuals, past the end of the sample. Each new data set
is fitted, and its errors are divided by a scale of its own. Their quantiles, times the scale of
the original fit, give the band. Scaled errors depend little on the parameters, so these bands
cover better than the quantiles of the estimates do.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from subspace_coint.data.sample import Sample
from subspace_coint.linalg.factor import r_factor, triangular
from subspace_coint.linalg.stacks import Array, column_norms, inverse, solve
from subspace_coint.model.estimate import Estimate
from subspace_coint.model.filter import generate, innovations
from subspace_coint.model.normalization import matching_alpha, normalized

_BATCH_CELLS = 1 << 21


class Scaled(NamedTuple):
    """Estimates for a stack, and numbers that grow and shrink as their errors do."""

    value: Array
    scale: Array

    def band(self, errors: Array, level: float) -> tuple[Array, Array]:
        """The lower and the upper limit for the first member, from the draws' scaled errors."""
        # At these positions the band holds its level for any number of draws.
        high, low = np.quantile(errors, [(1 + level) / 2, (1 - level) / 2], 0, method="weibull")
        return self.value[0] - high * self.scale[0], self.value[0] - low * self.scale[0]


@dataclass(frozen=True, eq=False)
class Targets:
    """What is to have bands: `steps` of responses and forecasts, and β.

    β varies along `directions`, (n, rows, r). It gets an identity in the rows `pivots`, or with
    None it stays as the estimator left it. `future` holds the regressors' next rows.
    """

    steps: int
    future: Array | None
    directions: Array
    pivots: list[int] | None

    def of(self, estimate: Estimate, sample: Sample) -> list[Scaled]:
        responses = estimate.responses(self.steps + 1)
        spread = np.sqrt(np.sum(responses**2, axis=-1, keepdims=True).cumsum(axis=1))
        mean, variance = estimate.forecast(sample, self.steps, self.future)
        forecast = Scaled(mean[:, 0], np.sqrt(variance[:, 0]))
        return [Scaled(responses, spread), forecast, self._relations(estimate, sample)]

    def _relations(self, estimate: Estimate, sample: Sample) -> Scaled:
        """The scale is the standard error that Johansen's estimator would have."""
        terms, alpha = sample.terms, estimate.loadings()
        beta = np.concatenate([estimate.beta, estimate.relation_terms(terms.restricted)], axis=1)
        if self.pivots is not None:
            pivots = np.array(self.pivots, int)
            alpha, beta = matching_alpha(alpha, beta, pivots), normalized(beta, pivots)
        count, given = len(self.directions), len(terms.unrestricted)
        if not count:
            return Scaled(beta, np.zeros_like(beta))
        R = r_factor([sample.w[:, terms.unrestricted], sample.y, sample.w[:, terms.restricted]])
        speeds = triangular(solve(estimate.system.root, alpha))
        slopes = R[:, None, given:, given:] @ self.directions @ speeds.mT[:, None]
        errors = inverse(triangular(slopes.reshape(len(R), count, -1).mT)).mT
        scale = column_norms(errors @ self.directions.reshape(count, -1))
        return Scaled(beta, scale.reshape(beta.shape))


def scaled_errors(
    truth: Estimate,
    sample: Sample,
    refit: Callable[[Sample], Iterable[Estimate]],
    targets: Targets,
    draws: int,
    rng: np.random.Generator,
    wild: bool,
) -> list[Array]:
    """For each target, a row for each draw that did not fail. `truth` is one fitted model."""
    true_responses, _, true_beta = (target.value for target in targets.of(truth, sample))
    w = sample.w_with_future(targets.steps, targets.future)
    cells = len(w) * (sample.series + truth.system.order) + targets.directions.size
    batch = max(1, _BATCH_CELLS // (cells + true_responses.size))
    found = [[true_responses[:0]], [sample.y[:0, :1].repeat(targets.steps, 1)], [true_beta[:0]]]
    for done in range(0, draws, batch):
        y = _simulate(truth, sample, w, min(batch, draws - done), rng, wild)
        past = replace(sample, y=y[:, : sample.rows])
        for estimate in refit(past):
            truths = true_responses, y[estimate.members, sample.rows :], true_beta
            fitted = targets.of(estimate, past.take(estimate.members))
            errors = [
                (value - true) / np.where(scale == 0, np.inf, scale)
                for (value, scale), true in zip(fitted, truths, strict=True)
            ]
            usable = estimate.usable() & ~estimate.flags.get("not_converged", np.False_)
            for error in errors:
                usable &= np.isfinite(error).all(axis=tuple(range(1, error.ndim)))
            for kept, error in zip(found, errors, strict=True):
                kept.append(error[usable])
    return [np.concatenate(parts) for parts in found]


def _simulate(
    truth: Estimate, sample: Sample, w: Array, count: int, rng: np.random.Generator, wild: bool
) -> Array:
    """Data sets as long as w. The wild form flips the residuals' signs, each at its own date."""
    first = truth.presample
    residuals = truth.residuals(sample)[0]
    residuals = residuals - residuals.mean(axis=0)
    rows = len(w) - first
    chosen = rng.integers(len(residuals), size=(count, rows))
    if wild:
        chosen[:, : len(residuals)] = np.arange(len(residuals))
    shocks = residuals[chosen] * (rng.choice([-1.0, 1.0], (count, rows, 1)) if wild else 1.0)
    state = innovations(truth.system, sample.y[:, :first], w[:first], truth.start)[1]
    y = generate(truth.system, shocks, w[first:], state)
    return np.concatenate([sample.y[:, :first].repeat(count, axis=0), y], axis=1)
