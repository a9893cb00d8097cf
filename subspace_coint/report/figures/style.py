"""The look that all figures share. Nothing here reads or sets matplotlib's global state."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from subspace_coint.errors import OptionError
from subspace_coint.report.cells import label

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# After Okabe and Ito: distinct for readers who are colour-blind.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6a3d9a", "#666666")
BLUE, RED = COLOURS[:2]
INK, GREY = "#222222", "#888888"
DASHES = ("-", "--", "-.", ":")
WIDTH = 7.0  # inches: the text block of a journal page
FONT_SIZE = 8.5
MAX_PANELS = 150
_LONGEST_NAME = 40
_LETTERS_AN_INCH = 14


def new_figure(
    rows: int = 1,
    columns: int = 1,
    *,
    height: float = 1.7,
    sharex: bool = False,
    sharey: bool = False,
) -> tuple[Figure, NDArray[Any]]:
    """A figure of page width and its grid of axes; `height` is that of one row, in inches."""
    if rows * columns > MAX_PANELS:
        raise OptionError(
            f"A figure of {rows * columns} panels could not be read; the most is {MAX_PANELS}. "
            "Plot fewer series."
        )
    from subspace_coint.report.figures.canvas import OwnFigure

    size = (max(WIDTH, 1.1 * columns), rows * height + 0.5)
    figure = OwnFigure(figsize=size, layout="constrained")
    grid = figure.subplots(rows, columns, squeeze=False, sharex=sharex, sharey=sharey)
    for axes in grid.flat:
        axes.spines[["top", "right"]].set_visible(False)
        axes.spines[["left", "bottom"]].set(color=GREY, linewidth=0.6)
        axes.tick_params(labelsize=FONT_SIZE - 0.5, color=GREY, length=2.5, width=0.6)
        axes.ticklabel_format(useOffset=False)
        axes.yaxis.get_offset_text().set_fontsize(FONT_SIZE - 0.5)
        axes.grid(axis="y", color="#e8e8e8", linewidth=0.5)
        axes.set_axisbelow(True)
        axes.set_prop_cycle(color=COLOURS)
    return figure, grid


def panels(names: Sequence[Hashable], *, height: float = 1.7) -> tuple[Figure, list[Axes]]:
    """One titled panel for each name, two or three abreast."""
    count = len(names)
    columns = 1 if count == 1 else 2 if count in (2, 4) or count > 24 else 3
    figure, grid = new_figure(math.ceil(count / columns), columns, height=height)
    for axes, name in zip(grid.flat, names, strict=False):
        title(axes, name)
    for axes in grid.flat[count:]:
        axes.remove()
    return figure, list(grid.flat[:count])


def plain(name: Hashable, inches: float | None = None) -> str:
    """A name as matplotlib must be given it, if dollar signs are not to begin mathematics.

    A long one is wrapped to `inches`, if they are given, and loses its middle if it must.
    """
    text = label(name)
    width = _LONGEST_NAME if inches is None else max(int(inches * _LETTERS_AN_INCH), 6)
    if len(text) > (room := width if inches is None else 5 * width // 2):
        text = f"{text[: room // 2]}…{text[1 - room // 2 :]}"
    return (textwrap.fill(text, width) if len(text) > width else text).replace("$", r"\$")


def title(axes: Axes, name: Hashable, suffix: str = "") -> None:
    inches = 1.1 * axes.bbox.width / axes.figure.dpi
    axes.set_title(plain(label(name) + suffix, inches), loc="left", fontsize=FONT_SIZE + 0.5, pad=4)


def axis_labels(axes: Axes, x: str = "", y: str = "") -> None:
    axes.set_xlabel(x, fontsize=FONT_SIZE)
    axes.set_ylabel(y, fontsize=FONT_SIZE)


def legend(figure: Figure, entries: dict[Hashable, Any]) -> None:
    """One legend below all panels, from names and the artists that they stand for."""
    widths = [len(plain(name)) + 8 for name in entries]  # in letters, of which a line holds 100
    abreast = len(widths) if sum(widths) <= 100 else 100 // max(widths)
    box = figure.legend(
        list(entries.values()),
        ["-"] * len(entries),
        loc="outside lower center",
        ncols=math.ceil(len(entries) / math.ceil(len(entries) / abreast)),
        frameon=False,
        fontsize=FONT_SIZE,
    )
    # Set afterwards, since matplotlib drops an entry whose label begins with an underscore.
    for text, name in zip(box.get_texts(), entries, strict=True):
        text.set_text(plain(name))


def line_style(position: int) -> dict[str, Any]:
    """Colour and dashes for one of several lines, which then differ in black and white too."""
    dashes = DASHES[(position + position // len(COLOURS)) % len(DASHES)]
    return {"color": COLOURS[position % len(COLOURS)], "linestyle": dashes, "linewidth": 1.1}


def zero_line(axes: Axes) -> None:
    axes.axhline(0, color=GREY, linewidth=0.6)


def band(axes: Axes, x: Any, low: Any, high: Any, colour: str = BLUE, alpha: float = 0.2) -> Any:
    return axes.fill_between(x, low, high, color=colour, alpha=alpha, linewidth=0)


def whole_ticks(axes: Axes, most: int = 6) -> None:
    from matplotlib.ticker import MaxNLocator

    axes.xaxis.set_major_locator(
        MaxNLocator(most, integer=True, steps=[1, 2, 4, 5, 10], min_n_ticks=1)
    )


def times(axes: Axes, index: pd.Index) -> NDArray[Any]:
    """The x values of dated rows. The axis gets ticks to suit them."""
    axes.set_xmargin(0.015)
    if isinstance(index, pd.PeriodIndex) and index.freqstr[0] in "YAQ":
        # As plain years, which also reach further back than timestamps do.
        whole_ticks(axes)
        within = (index.quarter - 1) / 4 if index.freqstr[0] == "Q" else 0.0
        return np.asarray(index.year + within, float)
    if isinstance(index, pd.PeriodIndex | pd.DatetimeIndex):
        from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

        locator = AutoDateLocator(minticks=3, maxticks=7)
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(ConciseDateFormatter(locator, show_offset=True))
        axes.xaxis.get_offset_text().set_fontsize(FONT_SIZE - 0.5)
        stamps = index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index
        return stamps.tz_localize(None).to_numpy()
    whole_ticks(axes)
    return index.to_numpy(float) if index.dtype.kind in "iuf" else np.arange(len(index))
