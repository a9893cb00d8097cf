"""The labelled split into trend and cycle, with the checks that keep a fragile cycle honest."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, get_args

import numpy as np
import pandas as pd

from subspace_coint.api.result import Result
from subspace_coint.data.dates import date_label
from subspace_coint.data.options import choice
from subspace_coint.data.sample import Sample
from subspace_coint.data.table import Table
from subspace_coint.errors import ModelError, all_of, warn
from subspace_coint.linalg.stacks import Array, solve
from subspace_coint.model import prehistory
from subspace_coint.model.estimate import Estimate
from subspace_coint.model.split import SplitName
from subspace_coint.report import blocks
from subspace_coint.report.figures.cycle import trend_cycle_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TITLES = {"beveridge-nelson": "Beveridge–Nelson", "predicted": "predicted from the row before"}
_SHOWN_ROWS = 8
# No I(1) system of economic series has a shock whose lasting effect is this many times its impact.
_LARGEST_IMPACT = 50
# A doubt of this many standard deviations of the cycle would show in a plot.
_MATERIAL = 0.25


@dataclass(frozen=True, eq=False, repr=False)
class TrendCycle(Result):
    """Four frames that add up to the data, and `notes` on what could make the cycle mislead.

    For an average of models, `cycle_low` and `cycle_high` give the range across them.
    """

    trend: pd.DataFrame
    cycle: pd.DataFrame
    seasonal: pd.DataFrame
    irregular: pd.DataFrame
    cycle_low: pd.DataFrame | None
    cycle_high: pd.DataFrame | None
    split: SplitName
    # Doubts of the whole cycle, and of its first rows alone.
    _doubts: tuple[str, ...]
    _early: tuple[str, ...]

    @property
    def notes(self) -> tuple[str, ...]:
        return self._doubts + self._early

    def plot(self) -> Figure:
        data = self.trend + self.cycle + self.seasonal + self.irregular
        return trend_cycle_figure(
            data, self.trend, self.cycle, low=self.cycle_low, high=self.cycle_high
        )

    def _blocks(self) -> Iterator[blocks.Block]:
        yield blocks.Heading(f"Trend and cycle ({_TITLES[self.split]})")
        yield blocks.Table(self.trend.tail(_SHOWN_ROWS), title="The latest trend")
        yield blocks.Table(self.cycle.tail(_SHOWN_ROWS), title="The latest cycle")
        if self.cycle_low is not None and self.cycle_high is not None:
            spread = {"lowest": self.cycle_low.iloc[-1], "highest": self.cycle_high.iloc[-1]}
            yield blocks.Table(pd.DataFrame(spread).T, title="Its last row, across the models")
        yield from map(blocks.Note, self.notes)


def trend_cycle(estimate: Estimate, sample: Sample, table: Table, split: SplitName) -> TrendCycle:
    choice("split", split, get_args(SplitName))
    with np.errstate(all="ignore"):
        radius = float(estimate.cycle_radius()[0])
        parts = estimate.split(sample, split) if radius < 1 - 1e-10 else None
    if parts is None or not np.isfinite(parts.cycle).all():
        raise ModelError(
            f"This model has no cycle: beside its common trends ({estimate.trends}) it has a root "
            f"of modulus {max(radius, 1):.4f}, which never dies out. The rank may be too high, or "
            "a series I(2) or explosive. Try a lower rank, or another method."
        )
    notes = (*_doubts(estimate, sample.rows, radius), *_absurd(parts.cycle[0], table))
    early = tuple(_early_rows(estimate, sample, parts.cycle[0], table))
    for note in notes + early:
        warn(note)
    trend, cycle, seasonal, irregular, low, high = (
        None if part is None else table.frame(part[0]) for part in parts
    )
    return TrendCycle(trend, cycle, seasonal, irregular, low, high, split, notes, early)


def long_run_impact(estimate: Estimate) -> Array:
    with np.errstate(all="ignore"):
        impact = estimate.long_run_impact()[0]
        size = _impact_size(impact, estimate.system.root[0])
    if not size < 1e12:
        raise ModelError(
            "This model is I(2): a shock's effect on the levels grows without end, so it has no "
            "long-run impact. Difference the series once, or try another rank."
        )
    if (radius := float(estimate.cycle_radius()[0])) > 1:
        warn(
            f"Beside its trends the model has an explosive root of modulus {radius:.4f}, so the "
            "responses never settle at this impact. Try a lower rank, or logs of the series."
        )
    return impact


def _doubts(estimate: Estimate, rows: int, radius: float) -> Iterator[str]:
    system = estimate.system
    if radius > max(1 - 5 / rows, 0):
        yield (
            f"The cycle's slowest root is {radius:.4f}, which {rows} rows cannot tell from 1, so "
            "its size is unreliable. Try a lower rank, or add a series that carries the cycle."
        )
    if system.order < system.series:
        yield (
            f"The model has fewer states ({system.order}) than series ({system.series}), which "
            f"can distort the cycle. Try ssecm, which has at least one for each."
        )
    if np.trace(estimate.projector()[0]) > estimate.trends + 0.5:
        yield (
            "The roots nearest 1 include a complex pair, and the trend takes both of them. "
            "A method that imposes unit roots, such as ssecm, avoids this."
        )
    if (size := _impact_size(estimate.long_run_impact()[0], system.root[0])) > _LARGEST_IMPACT:
        yield (
            f"A shock's lasting effect is {size:.0f} times its impact, as in I(2) series. Trend "
            "and cycle then mean little: difference the series once, or try another rank."
        )


def _early_rows(estimate: Estimate, sample: Sample, cycle: Array, table: Table) -> Iterator[str]:
    if sample.exog is None:
        return
    doubt = prehistory.doubt(estimate.system, estimate.projector(), sample.exog)[0]
    rows = np.flatnonzero((doubt > _MATERIAL * cycle.std(axis=0)).any(axis=1))
    if rows.size and rows[-1] >= sample.rows - len(cycle):
        yield (
            f"Up to {date_label(table.index, int(rows[-1]))}, the cycle depends on what "
            f"{all_of(sample.terms.regressors)} did before the sample, which can only be guessed. "
            "Rely on the later rows. For seasonal dummies, use the option seasons instead."
        )


def _absurd(cycle: Array, table: Table) -> Iterator[str]:
    """A cycle cannot sensibly exceed the whole swing of its series about a straight line."""
    y = table.values[np.isfinite(table.values).all(axis=1)]
    if len(y) < 3:
        return
    time = np.arange(len(y)) - (len(y) - 1) / 2
    swing = np.ptp(y - np.outer(time, time @ y) / (time @ time), axis=0)
    peak = np.abs(cycle).max(axis=0)
    if (absurd := np.flatnonzero(peak > swing)).size:
        worst = absurd[np.argmax(peak[absurd] / (swing[absurd] + peak[absurd]))]
        yield (
            f"The cycle of {table.names[worst]} reaches {peak[worst]:,.4g}, more than the series' "
            f"whole swing about a straight line ({swing[worst]:,.4g}). Do not rely on it: try a "
            "lower rank, or another method."
        )


def _impact_size(impact: Array, root: Array) -> float:
    return float(np.sqrt((solve(root, impact @ root) ** 2).sum()))
