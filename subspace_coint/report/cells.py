"""A table's cells as text, the same for the terminal, HTML and LaTeX."""

import math
import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import pandas as pd

from subspace_coint.report.blocks import Table

# A number with its stars of significance, padded to three.
STARRED = re.compile(r"(?P<number>-?\d+\.\d+)(?P<stars>[* ]{3})")
_MISSING = (None, pd.NA, pd.NaT)


@dataclass(frozen=True)
class Grid:
    """Rows of text. The first `stubs` columns label the rows; `left` marks those of words.

    `spans` gives the columns that each cell of `head` covers: 0 under a heading to its left.
    """

    head: list[list[str]]
    body: list[list[str]]
    stubs: int
    left: list[bool]
    spans: list[list[int]]


def label(value: Hashable) -> str:
    """A name or date on one line, without control characters or a needless midnight."""
    if isinstance(value, tuple):
        return " ".join(map(label, value)).strip()
    text = "" if value is None else str(value)
    if isinstance(value, pd.Timestamp):
        text = text.removesuffix(" 00:00:00")
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def format_for(values: Iterable[float], digits: int = 4) -> str:
    """One format for a set of numbers, so that their decimal points line up."""
    sizes = sorted(abs(value) for value in values if math.isfinite(value) and value != 0)
    if not sizes:
        return ".0f"
    if not 1e-4 <= sizes[-1] < 1e9:
        return f".{digits - 1}e"
    # Follow the typical entry, but let no rounding error beside a large entry set the scale.
    typical = max(sizes[len(sizes) // 2], min(sizes[-1], 1.0) / 10)
    decimals = digits - 1 - math.floor(math.log10(typical))
    return f".{max(decimals, 2 if typical < 1e4 else 0)}f"


def number(value: float, spec: str) -> str:
    if math.isnan(value):
        return ""
    if spec == "p":
        return "<0.001" if value < 0.001 else f"{value:.3f}"
    text = format(value, spec)
    rounds_to_zero = not text.strip("+-0.%")
    return text.lstrip("+-") if rounds_to_zero else text


def grid(table: Table) -> Grid:
    frame = table.frame
    stubs = frame.index.nlevels if table.index else 0
    head = [[""] * stubs + level for level in _levels(frame.columns)]
    head[-1][:stubs] = [label(name) for name in frame.index.names[:stubs]]
    columns, left = _levels(frame.index)[:stubs], [True] * stubs
    for name, column in frame.items():
        spec = table.formats if isinstance(table.formats, str) else table.formats.get(name)
        values = column.tolist()
        columns.append(_column(values, spec))
        left.append(all(map(_is_words, values)))
    spans = [[1] * stubs + _spans(frame.columns, level) for level in range(len(head))]
    return Grid(head, [list(row) for row in zip(*columns, strict=True)], stubs, left, spans)


def _spans(columns: pd.Index, level: int) -> list[int]:
    if level == columns.nlevels - 1:
        return [1] * len(columns)
    sizes = [len(list(run)) for _, run in groupby(key[: level + 1] for key in columns)]
    return [span for size in sizes for span in [size] + [0] * (size - 1)]


def _levels(index: pd.Index) -> list[list[str]]:
    """The labels of each level, an outer one being given only where it changes."""
    keys = [key if index.nlevels > 1 else (key,) for key in index]
    last = index.nlevels - 1
    return [
        [
            "" if level < last and before[: level + 1] == key[: level + 1] else label(key[level])
            for before, key in zip([(), *keys], keys, strict=False)
        ]
        for level in range(index.nlevels)
    ]


def _column(values: Sequence[object], spec: str | None) -> list[str]:
    spec = spec or format_for(float(v) for v in values if isinstance(v, float | np.floating))
    return [_cell(value, spec) for value in values]


def _cell(value: object, spec: str) -> str:
    if any(value is missing for missing in _MISSING):
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, float | np.floating):
        return number(float(value), spec)
    return label(value)


def _is_words(value: object) -> bool:
    """Whether a cell belongs on the left: text that does not begin as a number would."""
    if isinstance(value, str):
        return not value.lstrip("+-<([ ")[:1].isdigit()
    return not isinstance(value, int | float | np.number) or value != value
