"""Figures for tests of hypotheses, and for residuals."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy import special

from subspace_coint.report.figures import style

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SMALLEST_SHOWN = 1e-4


def chi_square_figure(statistic: float, df: int) -> Figure:
    """The null distribution, its 5% tail, and where the statistic falls."""
    figure, grid = style.new_figure(height=2.2)
    axes = grid[0, 0]
    entries: dict[Hashable, Any] = {}
    if df:
        critical, far = special.chdtri(df, [0.05, 0.001])
        x = np.union1d(np.linspace(far / 100, far, 300), [critical, max(far, 1.05 * statistic)])
        half = df / 2
        density = np.exp((half - 1) * np.log(x / 2) - x / 2 - special.gammaln(half)) / 2
        (entries[f"χ²({df}) density"],) = axes.plot(x, density, color=style.BLUE, lw=1.2)
        tail = x >= critical
        entries["rejected at 5%"] = style.band(axes, x[tail], 0, density[tail], alpha=0.35)
    entries[f"statistic, {statistic:.2f}"] = axes.axvline(statistic, color=style.RED, lw=1.2)
    axes.set_xlim(left=0)
    axes.set_ylim(bottom=0)
    style.legend(figure, entries)
    return figure


def pvalue_figure(pvalues: pd.DataFrame) -> Figure:
    """A panel for each column of p-values, and a point for each row."""
    count = len(pvalues)
    figure, grid = style.new_figure(1, pvalues.shape[1], height=0.9 + 0.22 * count, sharey=True)
    for axes, (name, column) in zip(grid[0], pvalues.items(), strict=True):
        style.title(axes, name)
        axes.set_xscale("log")
        line = axes.axvline(0.05, color=style.RED, lw=0.8, linestyle="--")
        axes.plot(column.clip(lower=_SMALLEST_SHOWN), range(count), "o", markersize=4)
        axes.set_xticks([_SMALLEST_SHOWN, 0.01, 0.1, 1], ["≤0.0001", "0.01", "0.1", "1"])
        axes.set_yticks(range(count), [style.plain(row) for row in pvalues.index])
        axes.set(xlim=(_SMALLEST_SHOWN / 2, 2), ylim=(count - 0.5, -0.5))
        axes.minorticks_off()
        style.axis_labels(axes, "p-value")
    style.legend(figure, {"5%: points to the left reject": line})
    return figure


def residual_figure(sizes: pd.DataFrame, limit: float) -> Figure:
    """Each series' residuals in standard deviations, with the limit for outliers."""
    figure, panels = style.panels(list(sizes.columns))
    entries: dict[Hashable, Any] = {}
    for axes, (_, column) in zip(panels, sizes.items(), strict=True):
        x, far = style.times(axes, sizes.index), (column.abs() > limit).to_numpy()
        (entries["residual, in standard deviations"],) = axes.plot(x, column, lw=0.7)
        for level in (-limit, limit):
            entries["limit"] = axes.axhline(level, color=style.GREY, lw=0.7, linestyle="--")
        if far.any():
            (entries["outlier"],) = axes.plot(x[far], column[far], "o", color=style.RED, ms=3.5)
    style.legend(figure, entries)
    return figure


def interval_figure(values: pd.DataFrame, lower: pd.DataFrame, upper: pd.DataFrame) -> Figure:
    """A panel for each column: every row's estimate, with its interval."""
    count = len(values)
    figure, panels = style.panels(list(values.columns), height=0.7 + 0.25 * count)
    for axes, name in zip(panels, values.columns, strict=True):
        axes.axvline(0, color=style.GREY, lw=0.6)
        axes.hlines(range(count), lower[name], upper[name], color=style.BLUE, lw=1.4)
        axes.plot(values[name], range(count), "o", color=style.BLUE, markersize=4)
        axes.set_yticks(range(count), [style.plain(row) for row in values.index])
        axes.set_ylim(count - 0.5, -0.5)
        axes.locator_params(axis="x", nbins=5)
    return figure
