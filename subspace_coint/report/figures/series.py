"""Dated series as they are: data, relations or residuals."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from subspace_coint.report.figures import style

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def series_figure(frame: pd.DataFrame) -> Figure:
    """A panel for each column."""
    figure, panels = style.panels(list(frame.columns))
    for axes, (_, series) in zip(panels, frame.items(), strict=True):
        axes.plot(style.times(axes, frame.index), series, color=style.BLUE, linewidth=0.9)
    return figure
