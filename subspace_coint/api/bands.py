"""Bootstrap bands for any fit: impulse responses, forecasts with estimation error, and β."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from math import ceil
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from subspace_coint.api.diagnostics import is_autocorrelated
from subspace_coint.api.forecasts import checked_steps, require_finite
from subspace_coint.api.johansen_fit import JohansenFit
from subspace_coint.api.result import Result
from subspace_coint.data.alignment import later_regressors
from subspace_coint.data.dates import future_dates
from subspace_coint.data.options import generator, probability, require_room, switch, whole
from subspace_coint.errors import ModelError, OptionError, warn
from subspace_coint.likelihood.pool import Pool
from subspace_coint.linalg.stacks import Array
from subspace_coint.model.bands import Targets, scaled_errors
from subspace_coint.model.estimate import Estimate
from subspace_coint.report.blocks import Block, Facts, Heading, Note, Table
from subspace_coint.report.figures.forecast import forecast_figure
from subspace_coint.report.figures.inference import interval_figure
from subspace_coint.report.figures.responses import response_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from subspace_coint.api.fit import Fit

MAX_DRAWS = 100_000
_MAX_OPERATIONS = 2e13  # about an hour of one core
_WORRYING_FAILURES = 0.05


@dataclass(frozen=True, eq=False, repr=False)
class ResponseBands(Result):
    """Arrays [h, response, shock], for orthogonal shocks and h = 0 … steps."""

    values: Array
    lower: Array
    upper: Array
    level: float
    _names: tuple[Hashable, ...]

    def plot(self) -> Figure:
        return response_figure(
            self.values, self._names, lower=self.lower, upper=self.upper, level=self.level
        )

    def _blocks(self) -> Iterator[Block]:
        for row, name in enumerate(self._names):
            frames = (
                pd.DataFrame(part[:, row], columns=list(self._names)).rename_axis("h")
                for part in (self.values, self.lower, self.upper)
            )
            yield _table(f"Response of {name}, by shock", self.level, *frames)


@dataclass(frozen=True, eq=False, repr=False)
class ForecastBands(Result):
    """Frames by date and series."""

    mean: pd.DataFrame
    lower: pd.DataFrame
    upper: pd.DataFrame
    level: float
    _history: pd.DataFrame

    def plot(self) -> Figure:
        return forecast_figure(self._history, self.mean, self.lower, self.upper, self.level)

    def _blocks(self) -> Iterator[Block]:
        yield _table("Forecasts", self.level, self.mean, self.lower, self.upper)


@dataclass(frozen=True, eq=False, repr=False)
class BetaBands(Result):
    """Frames with the rows of `beta` and then of `beta_terms`. A fixed entry has no width."""

    values: pd.DataFrame
    lower: pd.DataFrame
    upper: pd.DataFrame
    level: float
    _series: int

    def plot(self) -> Figure:
        """The series' coefficients. A constant, often far larger, would dwarf them."""
        if self.values.empty:
            raise ModelError("At rank 0 there is no relation to plot.")
        parts = self.values, self.lower, self.upper
        return interval_figure(*(part[: self._series].add_prefix("relation ") for part in parts))

    def _blocks(self) -> Iterator[Block]:
        if not self.values.empty:
            yield _table("β, by relation", self.level, self.values, self.lower, self.upper)


@dataclass(frozen=True, eq=False, repr=False)
class Bands(Result):
    """Pointwise bands, given the rank and the orders. `failed` of the `draws` gave no fit."""

    impulse_response: ResponseBands
    forecast: ForecastBands
    beta: BetaBands
    draws: int
    failed: int
    _wild: bool
    _notes: tuple[str, ...]

    def plot(self) -> Figure:
        return self.impulse_response.plot()

    def _blocks(self) -> Iterator[Block]:
        yield Heading("Bootstrap bands")
        residuals = "with random signs (wild)" if self._wild else "resampled"
        yield Facts(
            {
                "Draws": f"{self.draws:,}, of which {self.failed:,} failed; residuals {residuals}",
                "Bands": "pointwise, percentile-t, given the rank and the orders",
                "Responses": "in .impulse_response, and in .plot()",
            }
        )
        yield from (*self.beta._blocks(), *self.forecast._blocks(), *map(Note, self._notes))


def bootstrap_bands(
    fit: Fit,
    *,
    draws: int,
    steps: int,
    level: float,
    wild: bool,
    seed: Any,
    exog: Any,
    restricted_exog: Any,
) -> Bands:
    level, wild, rng = probability("level", level), switch("wild", wild), generator(seed)
    # With fewer draws, the most extreme of them would still lie inside the band.
    fewest = ceil(2 / (1 - level) - 1 - 1e-9)
    if fewest > MAX_DRAWS:
        raise OptionError(f"level={level} needs over {MAX_DRAWS:,} draws. Ask for a lower level.")
    draws = whole(f"draws, at level={level:g},", draws, fewest, MAX_DRAWS)
    steps, sample, table = checked_steps(steps, fit._estimate), fit._sample, fit._table
    _require_resources(fit, draws, steps)
    if fit._is_updated:
        raise ModelError("An updated fit has no bootstrap. Fit the new sample afresh.")
    dates = future_dates(table.index, steps)
    future = later_regressors(sample.terms, dates, exog, restricted_exog)
    targets = Targets(steps, future, *_beta_freedom(fit))

    with np.errstate(all="ignore"):
        fitted = targets.of(fit._estimate, sample)
        require_finite(fitted[1].value[0] + fitted[1].scale[0])
        truth = _generating(fit._estimate)
        errors = scaled_errors(truth, sample, fit._refit, targets, draws, rng, wild)
    kept = len(errors[0])
    if kept < max(fewest, draws / 2):
        raise ModelError(
            f"Only {kept:,} of {draws:,} draws could be fitted, which is too few for bands. Use "
            "more draws; or fewer lags or a lower order, if the model is near to singular."
        )
    notes = tuple(_cautions(fit, draws, draws - kept))
    for note in notes:
        warn(note)
    responses, forecast, beta = (
        (each.value[0], *each.band(error, level))
        for each, error in zip(fitted, errors, strict=True)
    )
    rows = [*table.names, *fit.beta_terms.index]
    forecasts = [table.frame(part, dates) for part in forecast]
    betas = [fit._by_relation(part, rows) for part in beta]
    return Bands(
        ResponseBands(*responses, level, table.names),
        ForecastBands(forecasts[0], forecasts[1], forecasts[2], level, fit.data),
        BetaBands(betas[0], betas[1], betas[2], level, sample.series),
        draws,
        draws - kept,
        wild,
        notes,
    )


def _beta_freedom(fit: Fit) -> tuple[Array, list[int] | None]:
    """The directions in which β can vary, and the rows of its identity if it is to get one."""
    if isinstance(fit, JohansenFit) and fit._restrictions:
        if not fit._restrictions.whole.identified:
            raise ModelError("The restrictions do not identify β, so it has no bands. Add to them.")
        return fit._restrictions.whole.beta.basis, None
    rows, rank = fit._relations[1].shape
    require_room((rows * rank) ** 2, f"Bands for {rank} relations", "Use fewer series.")
    free = np.delete(np.eye(rows), fit._pivots, axis=0)
    directions = np.asarray(np.kron(free, np.eye(rank)), float)
    return directions.reshape(len(free) * rank, rows, rank), list(fit._pivots)


def _generating(estimate: Estimate) -> Estimate:
    """The model that makes the data: for a pool, the heaviest of those with the pool's rank."""
    if not isinstance(estimate, Pool):
        return estimate
    peers = (model for model in estimate.models if model.fit.rank == estimate.rank)
    return max(peers, key=lambda model: model.weight[0]).fit


def _cautions(fit: Fit, draws: int, failed: int) -> Iterator[str]:
    if failed > _WORRYING_FAILURES * draws:
        yield f"{failed:,} of {draws:,} draws gave no fit, so the bands may be too narrow."
    if is_autocorrelated(fit):
        yield (
            "The residuals are autocorrelated, so the bands for responses and β may cover far less "
            "often than they say. Try more lags, or a higher order."
        )
    if fit._estimate.trends and fit._estimate.trend_rule != "unit":
        yield (
            "This fit does not impose its unit roots, so the bands for distant responses cover "
            "less often than they say. A method that imposes them, such as ssecm, avoids this."
        )


def _require_resources(fit: Fit, draws: int, steps: int) -> None:
    rows, series = fit._sample.rows, fit._sample.series
    require_room(
        3 * draws * (steps + 1) * series * (series + 1),
        f"{draws:,} draws of {steps:,} steps",
        "Ask for fewer of either.",
    )
    settings = fit._estimate.settings
    window = sum(int(settings.get(name, 0)) for name in ("lags", "past", "future"))
    # A QR for each draw. A method with no window of lags searches, at some hundred times the cost.
    each = (rows + steps) * max(series * (window + 1), 60) ** 2 * (4 if window else 400)
    each += 4 * ((series - fit.rank) * fit.rank) ** 2 * series * fit.rank
    if draws * each > _MAX_OPERATIONS:
        raise OptionError(
            f"{draws:,} draws of this model would take hours. The most is "
            f"{int(_MAX_OPERATIONS // each):,}; or use fewer rows or series."
        )


def _table(title: str, level: float, *frames: pd.DataFrame) -> Table:
    parts = dict(zip(("estimate", "lower", "upper"), frames, strict=True))
    columns = {(name, key): part[name] for name in frames[0] for key, part in parts.items()}
    return Table(pd.DataFrame(columns), title=f"{title}, with {100 * level:g}% bands")
