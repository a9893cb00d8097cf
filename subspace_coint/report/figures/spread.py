"""The spread of some quantities over the members of a stack."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from subspace_coint.report.figures import style

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_PANELS = 12


def spread_figure(frame: pd.DataFrame) -> Figure:
    """A histogram of each column's middle 96%: a ratio such as β has very long tails."""
    frame = frame.iloc[:, :_MOST_PANELS]
    figure, panels = style.panels(list(frame.columns))
    for axes, (_, column) in zip(panels, frame.items(), strict=True):
        values = column.dropna()
        if len(values):
            axes.hist(values, 30, range=tuple(values.quantile([0.02, 0.98])), color=style.BLUE)
        style.axis_labels(axes, "middle 96% of the members", "members")
    return figure
