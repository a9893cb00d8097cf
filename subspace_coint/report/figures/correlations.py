"""Canonical correlations, largest first."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from subspace_coint.report.figures import style

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def correlation_figure(correlations: ArrayLike, *, kept: int | None = None) -> Figure:
    """A bar for each correlation. With `kept`, the rank or the order, the rest are grey."""
    heights = np.asarray(correlations, float)
    places = np.arange(1, len(heights) + 1)
    figure, grid = style.new_figure(height=2.3)
    axes = grid[0, 0]
    entries: dict[Hashable, Any] = {}
    groups = ("kept", slice(kept), style.BLUE), ("left out", slice(kept, None), "#bbbbbb")
    for name, part, colour in groups[: 1 if kept is None else 2]:
        if len(heights[part]):
            entries[name] = axes.bar(places[part], heights[part], width=0.6, color=colour)
    axes.set(xlim=(0.4, len(heights) + 0.6), ylim=(0, 1))
    style.whole_ticks(axes, 16)
    style.axis_labels(axes, "largest first", "canonical correlation")
    if len(entries) > 1:
        style.legend(figure, entries)
    return figure
