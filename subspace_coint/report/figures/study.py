"""Figures of Monte Carlo studies and of backtests, from their tidy tables."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from subspace_coint.errors import ModelError
from subspace_coint.report.figures import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_COLUMNS = 5
# Steps of 2.5 need another digit, and then the labels touch.
_ROUND_STEPS = [1, 2, 5, 10]


def measures_figure(average: pd.DataFrame) -> Figure:
    """A row of panels for each sample size: the log angle, then the relative MSPE by horizon."""
    rows = average[average["measure"].isin(["log_angle", "relative_mspe"])]
    if rows.empty:
        raise ModelError("No fit gave an angle or a forecast to plot. See the study's failures.")
    sizes, methods = rows["size"].unique(), list(rows["method"].unique())
    horizons = _some(np.sort(rows["horizon"].unique()))
    figure, grid = style.new_figure(
        len(sizes), len(horizons), height=0.6 + 0.16 * len(methods), sharey=True
    )
    for (i, j), axes in np.ndenumerate(grid):
        panel = rows[(rows["size"] == sizes[i]) & (rows["horizon"] == horizons[j])]
        places = panel["method"].map(methods.index)
        spread = 2 * panel["stderr"].fillna(0)
        means = axes.errorbar(
            panel["mean"], places, xerr=spread, fmt="o", markersize=3.5, linewidth=1, zorder=3
        )
        (medians,) = axes.plot(
            panel["median"], places, "o", markersize=3.5, color=style.GREY, fillstyle="none"
        )
        if horizons[j]:
            _ratio_axis(axes, "x", panel["median"].min(), panel["mean"].max())
            axes.set_xlim(left=1)
        else:
            axes.locator_params(axis="x", nbins=5, steps=_ROUND_STEPS)
        style.title(axes, f"T = {sizes[i]}" + (f", h = {horizons[j]}" if horizons[j] else ""))
        if i == len(sizes) - 1:
            style.axis_labels(axes, "relative MSPE" if horizons[j] else "log angle")
    _name_rows(grid[0, 0], methods)
    style.legend(figure, {"mean ± 2 standard errors": means, "median": medians})
    return figure


def cells_figure(table: pd.DataFrame, baseline: str) -> Figure:
    """Each design's MSPE over the baseline's, as a cloud of points for each method."""
    rows = table[table["measure"] == "relative_mspe"]
    rows = rows[rows["method"] != baseline]
    rows = rows.assign(ratio=rows["mean"] / (rows["mean"] - rows["difference"]))
    sizes, methods = rows["size"].unique(), list(rows["method"].unique())
    horizons = _some(np.sort(rows["horizon"].unique()))
    figure, grid = style.new_figure(
        len(sizes), len(horizons), height=0.6 + 0.22 * len(methods), sharex=True, sharey=True
    )
    for (i, j), axes in np.ndenumerate(grid):
        panel = rows[(rows["size"] == sizes[i]) & (rows["horizon"] == horizons[j])]
        # Steps of the golden ratio spread the points evenly, with no random numbers.
        spread = (panel.groupby("method").cumcount() * 0.618 % 1 - 0.5) * 0.6
        colours = np.where(panel["ratio"] < 1, style.BLUE, style.RED)
        places = panel["method"].map(methods.index) + spread
        axes.scatter(panel["ratio"].clip(0.4, 2.5), places, 3, colours, alpha=0.6, linewidths=0)
        axes.axvline(1, color=style.GREY, linewidth=0.6)
        axes.set_xscale("log")
        axes.set_xticks([0.5, 0.7, 1, 1.4, 2], ["0.5", "0.7", "1", "1.4", "2"])
        axes.minorticks_off()
        style.title(axes, f"T = {sizes[i]}, h = {horizons[j]}")
        if i == len(sizes) - 1:
            style.axis_labels(axes, f"MSPE over that of {style.plain(baseline)}")
    _name_rows(grid[0, 0], methods)
    return figure


def backtest_figure(table: pd.DataFrame, baseline: str) -> Figure:
    """A panel for each series: every method's MSE over the baseline's, by horizon."""
    names = list(table["series"].unique())
    rows = table[table["method"] != baseline]
    figure, panels = style.panels(names, height=2.1)
    entries: dict[Hashable, Any] = {}
    for axes, name in zip(panels, names, strict=True):
        panel = rows[rows["series"] == name]
        for number, (method, line) in enumerate(panel.groupby("method", sort=False)):
            look = style.line_style(number)
            look.update(marker="os^vD"[number % 5], markersize=3)
            (entries[method],) = axes.plot(line["horizon"], line["ratio"], **look)
        axes.axhline(1, color=style.GREY, linewidth=0.6)
        _ratio_axis(axes, "y", panel["ratio"].min(), panel["ratio"].max())
        if len(horizons := panel["horizon"].unique()) <= _MOST_COLUMNS:
            axes.set_xticks(horizons)
        else:
            style.whole_ticks(axes)
        style.axis_labels(axes, "horizon")
    figure.supylabel(f"MSE over that of {style.plain(baseline)}", fontsize=style.FONT_SIZE)
    style.legend(figure, entries)
    return figure


def _some(horizons: Any) -> Any:
    """As many horizons as fit across a page, from the first to the last."""
    count = min(len(horizons), _MOST_COLUMNS)
    return horizons[np.linspace(0, len(horizons) - 1, count).round().astype(int)]


def _ratio_axis(axes: Axes, which: Any, least: float, most: float) -> None:
    """One wild value must not squeeze the others into a line."""
    if most > 20 * least > 0:
        axes.set(**{f"{which}scale": "log"})
        axes.minorticks_off()
    else:
        axes.locator_params(axis=which, nbins=5 if which == "x" else 8, steps=_ROUND_STEPS)


def _name_rows(axes: Axes, names: list[str]) -> None:
    axes.set_yticks(range(len(names)), [style.plain(name) for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
