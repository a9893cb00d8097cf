"""Dated forecasts with bands."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from subspace_coint.api.result import Result
from subspace_coint.data.dates import date_label, future_dates
from subspace_coint.data.options import probability, require_room, whole
from subspace_coint.data.sample import Sample
from subspace_coint.data.table import Table
from subspace_coint.errors import ModelError, warn
from subspace_coint.linalg.stacks import Array, spectral_radius
from subspace_coint.model.estimate import Estimate
from subspace_coint.report import blocks
from subspace_coint.report.figures.forecast import forecast_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_STEPS = 100_000


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(Result):
    """Frames by date and series. The bands are normal, and take the parameters as known."""

    mean: pd.DataFrame
    stderr: pd.DataFrame
    lower: pd.DataFrame
    upper: pd.DataFrame
    level: float
    _history: pd.DataFrame

    def plot(self) -> Figure:
        return forecast_figure(
            self._history, self.mean, self.lower, self.upper, self.level, stderr=self.stderr
        )

    def _blocks(self) -> Iterator[blocks.Block]:
        yield blocks.Heading(f"Forecasts from {date_label(self._history.index, -1)}")
        parts = {"mean": self.mean, "stderr": self.stderr, "lower": self.lower, "upper": self.upper}
        for name in self.mean.columns:
            frame = pd.DataFrame({part: values[name] for part, values in parts.items()})
            yield blocks.Table(frame, title=str(name))
        yield blocks.Paragraph(
            f"The bands are at {100 * self.level:g}%, and leave out estimation error."
        )


def forecast(
    estimate: Estimate,
    sample: Sample,
    table: Table,
    steps: int,
    level: float,
    future: Array | None,
) -> Forecast:
    """`future` holds the regressors' values over the steps."""
    level, dates = probability("level", level), future_dates(table.index, steps)
    with np.errstate(all="ignore"):
        mean, variance = (part[0, 0] for part in estimate.forecast(sample, steps, future))
    require_finite(mean + variance)
    if (root := float(spectral_radius(estimate.system.A)[0])) > 1 + 5 / sample.rows:
        warn(
            f"The model has an explosive root of modulus {root:.4f}, so its forecasts grow without "
            "bound. If the series grow exponentially, take their logs."
        )
    stderr = np.sqrt(variance)
    reach = -NormalDist().inv_cdf((1 - level) / 2) * stderr
    return Forecast(
        table.frame(mean, dates),
        table.frame(stderr, dates),
        table.frame(mean - reach, dates),
        table.frame(mean + reach, dates),
        level,
        table.frame(table.values),
    )


def checked_steps(steps: int, estimate: Estimate, least: int = 1) -> int:
    steps, system = whole("steps", steps, least, MAX_STEPS), estimate.system
    cells = len(system.A) * steps * system.series * (system.order + system.series)
    require_room(cells, f"{steps:,} steps", "Ask for fewer.")
    return steps


def require_finite(by_step: Array) -> None:
    bad = ~np.isfinite(by_step).reshape(len(by_step), -1).all(axis=1)
    if bad.any():
        raise ModelError(
            f"The model is explosive, and its numbers overflow after {int(bad.argmax()):,} steps. "
            "Ask for fewer steps."
        )
