"""Dated series as they are: data, relations or residuals."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd

from subspace_coint.report.figures import style

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def series_figure(frame: pd.DataFrame, *, guides: Sequence[float] = ()) -> Figure:
    """A panel for each column, with a dotted line at each of the guides."""
    figure, panels = style.panels(list(frame.columns))
    for axes, (_, series) in zip(panels, frame.items(), strict=True):
        axes.plot(style.times(axes, frame.index), series, color=style.BLUE, linewidth=0.9)
        for guide in guides:
            axes.axhline(guide, color=style.GREY, linewidth=0.7, linestyle=":")
    return figure
