"""Impulse responses and variance decompositions, from arrays [horizon, response, shock]."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from subspace_coint.report.figures import style

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_WIDEST_GRID = 6
_HATCHES = ("", "////", "....", "xxxx")


def response_figure(
    values: NDArray[np.float64],
    names: Sequence[Hashable],
    *,
    lower: NDArray[np.float64] | None = None,
    upper: NDArray[np.float64] | None = None,
    level: float | None = None,
) -> Figure:
    """A row for each response and a column for each shock, from horizon 0.

    Where such a grid could not be read, a panel holds one series' responses to all shocks.
    """
    size = len(names)
    if size > _WIDEST_GRID:
        return _responses_overlaid(values, names)
    horizons = np.arange(len(values))
    side = min(2.4, 5.2 / size + 0.2)
    figure, grid = style.new_figure(size, size, height=side, sharex=True)
    shown = [style.plain(name, 0.85 * side) for name in names]
    entries: dict[Hashable, Any] = {}
    for (row, column), axes in np.ndenumerate(grid):
        if column:
            axes.sharey(grid[row, 0])
            axes.tick_params(labelleft=False)
        if row == 0:
            axes.set_title(f"shock to\n{shown[column]}", fontsize=style.FONT_SIZE)
        style.axis_labels(
            axes,
            "periods" if row == size - 1 else "",
            shown[row] if column == 0 else "",
        )
        style.whole_ticks(axes, 4)
        style.zero_line(axes)
        (entries["response"],) = axes.plot(
            horizons, values[:, row, column], color=style.BLUE, lw=1.2, marker=_marker(values)
        )
        if lower is not None and upper is not None:
            shade = style.band(axes, horizons, lower[:, row, column], upper[:, row, column])
            entries["band" if level is None else f"{100 * level:g}% band"] = shade
    if len(entries) > 1:
        style.legend(figure, entries)
    return figure


def decomposition_figure(values: NDArray[np.float64], names: Sequence[Hashable]) -> Figure:
    """Each shock's share of each series' forecast variance; row 0 is one period ahead."""
    edges = 0.5 + np.arange(len(values) + 1)
    figure, panels = style.panels(names, height=1.9)
    entries: dict[Hashable, Any] = {}
    for row, axes in enumerate(panels):
        tops = 100 * np.cumsum(values[:, row], axis=1)
        for shock, name in enumerate(names):
            turn, colour = divmod(shock, len(style.COLOURS))
            entries[f"shock to {name}"] = axes.stairs(
                tops[:, shock],
                edges,
                baseline=tops[:, shock - 1] if shock else 0,
                fill=True,
                facecolor=style.COLOURS[colour],
                edgecolor="white",
                linewidth=0,
                hatch=_HATCHES[turn % len(_HATCHES)],
            )
        axes.set(xlim=(edges[0], edges[-1]), ylim=(0, 100))
        style.whole_ticks(axes)
        style.axis_labels(axes, "periods ahead", "per cent")
    style.legend(figure, entries)
    return figure


def _responses_overlaid(values: NDArray[np.float64], names: Sequence[Hashable]) -> Figure:
    figure, panels = style.panels(names)
    entries: dict[Hashable, Any] = {}
    for row, axes in enumerate(panels):
        style.zero_line(axes)
        style.whole_ticks(axes)
        for shock, name in enumerate(names):
            (entries[f"shock to {name}"],) = axes.plot(
                values[:, row, shock], marker=_marker(values), **style.line_style(shock)
            )
    style.legend(figure, entries)
    return figure


def _marker(values: NDArray[np.float64]) -> str:
    return "o" if len(values) == 1 else ""
