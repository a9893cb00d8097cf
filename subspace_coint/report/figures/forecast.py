"""Forecasts with their bands."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from subspace_coint.report.figures import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_INNER_LEVEL = 0.68


def forecast_figure(
    history: pd.DataFrame,
    mean: pd.DataFrame,
    lower: pd.DataFrame,
    upper: pd.DataFrame,
    level: float,
    *,
    stderr: pd.DataFrame | None = None,
) -> Figure:
    """A panel for each series: the recent past, the forecast and its band.

    Give `stderr` where the band is Gaussian, for a fan with a narrower band inside.
    """
    recent = history.iloc[-max(4 * len(mean), 24) :]
    figure, panels = style.panels(list(mean.columns), height=2.0)
    entries: dict[Hashable, Any] = {}
    for axes, name in zip(panels, mean.columns, strict=True):
        past, centre = recent[name], mean[name]
        x = style.times(axes, recent.index)
        (entries["data"],) = axes.plot(x, past, color=style.INK, linewidth=1.0)
        entries["forecast"], outer = draw_fan(axes, past, centre, lower[name], upper[name])
        if stderr is not None and level > _INNER_LEVEL:
            half = ndtri((1 + _INNER_LEVEL) / 2) * stderr[name]
            _, inner = draw_fan(axes, past, centre, centre - half, centre + half)
            entries[f"{_INNER_LEVEL:.0%} band"] = (outer, inner)
        entries[f"{100 * level:g}% band"] = outer
    style.legend(figure, entries)
    return figure


def draw_fan(
    axes: Axes,
    past: pd.Series,
    mean: pd.Series,
    lower: pd.Series,
    upper: pd.Series,
    colour: str = style.BLUE,
) -> tuple[Any, Any]:
    """The forecast's line and band, opening from the last observation."""
    last = past.iloc[-1:]
    x = style.times(axes, last.index.append(mean.index))
    centre, low, high = (np.concatenate([last, part]) for part in (mean, lower, upper))
    (line,) = axes.plot(x, centre, color=colour, linewidth=1.2)
    return line, style.band(axes, x, low, high, colour)
