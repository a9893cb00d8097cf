"""Trend and cycle, and how the cycle differs between models."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd

from subspace_coint.report.figures import style
from subspace_coint.report.figures.forecast import draw_fan

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def trend_cycle_figure(
    data: pd.DataFrame,
    trend: pd.DataFrame,
    cycle: pd.DataFrame,
    *,
    low: pd.DataFrame | None = None,
    high: pd.DataFrame | None = None,
    forecast: tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame] | None = None,
    range_label: str = "range across models",
) -> Figure:
    """A row for each series: data and trend on the left, and the cycle on the right.

    `low` and `high` bound the cycle. `forecast` is the mean with its lower and upper limits.
    """
    figure, grid = style.new_figure(data.shape[1], 2, height=1.55, sharex=True)
    entries: dict[Hashable, Any] = {}
    for (left, right), name in zip(grid, data.columns, strict=True):
        style.title(left, name)
        style.title(right, name, ": cycle")
        x = style.times(left, data.index)
        (entries["data"],) = left.plot(x, data[name], color=style.INK, linewidth=0.9)
        x = style.times(left, trend.index)
        (entries["trend"],) = left.plot(x, trend[name], color=style.RED, linewidth=0.9, ls="--")
        if forecast is not None:
            mean, lower, upper = (frame[name] for frame in forecast)
            line, fan = draw_fan(left, data[name], mean, lower, upper, style.COLOURS[2])
            entries["forecast"] = (fan, line)
        style.zero_line(right)
        x = style.times(right, cycle.index)
        (entries["cycle"],) = right.plot(x, cycle[name], color=style.BLUE, linewidth=1.0)
        if low is not None and high is not None:
            x = style.times(right, low.index)
            entries[range_label] = style.band(right, x, low[name], high[name])
    style.legend(figure, entries)
    return figure


def cycles_figure(cycles: Mapping[str, pd.DataFrame]) -> Figure:
    """A panel for each series, with a line for each model. The first model stands out."""
    names = next(iter(cycles.values())).columns
    columns = 1 if len(names) <= 4 else 2
    figure, grid = style.new_figure(-(-len(names) // columns), columns, height=1.45)
    entries: dict[Hashable, Any] = {}
    for axes, name in zip(grid.flat, names, strict=False):
        style.title(axes, name)
        style.zero_line(axes)
        for position, (model, cycle) in enumerate(cycles.items()):
            look = style.line_style(position - 1) | {"linewidth": 0.7}
            if position == 0:
                look = {"color": style.INK, "linewidth": 1.3, "zorder": 3}
            (entries[model],) = axes.plot(style.times(axes, cycle.index), cycle[name], **look)
    for axes in grid.flat[len(names) :]:
        axes.remove()
    style.legend(figure, entries)
    return figure
