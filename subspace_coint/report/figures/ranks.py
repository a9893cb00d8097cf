"""The evidence on the rank."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from subspace_coint.report.figures import style

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def rank_figure(
    table: pd.DataFrame, eigenvalues: NDArray[np.float64], significance: float, small_rejects: bool
) -> Figure:
    """Each null rank's statistic beside its critical value, and a bar for each eigenvalue."""
    figure, grid = style.new_figure(1, 2, height=2.4)
    tests, values = grid[0]
    ranks, rejected = table.index.to_numpy(), (table["pvalue"] <= significance).to_numpy()
    entries: dict[Hashable, Any] = {}
    for name, rows, colour, fill in (
        ("rejected", rejected, style.RED, style.RED),
        ("not rejected", ~rejected, style.BLUE, "white"),
    ):
        if rows.any():
            points = ranks[rows], table["statistic"][rows]
            [entries[name]] = tests.plot(*points, "o", color=colour, mfc=fill, ms=5, zorder=3)
    entries[f"{100 * significance:g}% critical value"] = tests.hlines(
        table["critical_value"], ranks - 0.3, ranks + 0.3, color=style.INK, linewidth=1.1
    )
    tests.set_xlim(-0.6, len(ranks) - 0.4)
    style.title(tests, "Statistic: small values reject" if small_rejects else "Statistic")
    style.axis_labels(tests, "null rank")

    values.bar(np.arange(1, len(eigenvalues) + 1), eigenvalues, width=0.6, color=style.BLUE)
    values.set_xlim(0.4, len(eigenvalues) + 0.6)
    style.title(values, "Eigenvalues")
    style.axis_labels(values, "largest first")

    for axes in tests, values:
        style.whole_ticks(axes, 8)
        if small_rejects:
            axes.set_yscale("log")
    style.legend(figure, entries)
    return figure
