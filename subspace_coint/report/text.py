"""Blocks as plain text for a terminal."""

import textwrap
from collections.abc import Iterable, Iterator

from subspace_coint.report.blocks import Block, Facts, Heading, Lines, Note, Paragraph, Table
from subspace_coint.report.cells import grid, label

WIDTH = 96
_GAP = "  "
_WIDEST_HEADING = 24


def render_text(blocks: Iterable[Block]) -> str:
    """The blocks a blank line apart, without figures and details."""
    text, gap = "", ""
    for block in blocks:
        if lines := list(_lines(block)):
            text += gap + "\n".join(line.rstrip() for line in lines)
            gap = "\n" if isinstance(block, Heading) else "\n\n"
    return text


def wrapped(text: str, lead: str = "") -> list[str]:
    """Text to the width, hanging from its lead. Flags and names are never broken."""
    return textwrap.wrap(
        label(text),
        WIDTH,
        initial_indent=lead,
        subsequent_indent=" " * len(lead),
        break_long_words=False,
        break_on_hyphens=False,
    )


def _lines(block: Block) -> Iterator[str]:
    match block:
        case Heading(text):
            yield from (label(text), "-" * min(len(text), WIDTH))
        case Paragraph(text):
            yield from wrapped(text)
        case Note(text):
            yield from wrapped(text, "! ")
        case Facts(items):
            width = max(map(len, items), default=0)
            for key, value in items.items():
                yield from wrapped(value, label(key).ljust(width) + _GAP)
        case Lines(lines):
            yield from (_GAP + label(line) for line in lines)
        case Table(shown=True):
            yield from wrapped(block.title)
            yield from _table(block)
            yield from wrapped(block.note)


def _table(table: Table) -> Iterator[str]:
    """The rows, continued below with their labels where the columns exceed the width."""
    cells = grid(table)
    rows = [line for row in cells.head for line in _folded(row)] + cells.body
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    stubs = list(range(cells.stubs))
    panels = [stubs.copy()]
    for column in range(cells.stubs, len(widths)):
        needed = sum(len(_GAP) + widths[j] for j in [*panels[-1], column])
        if needed > WIDTH + len(_GAP) and panels[-1] != stubs:
            panels.append(stubs.copy())
        panels[-1].append(column)
    for position, panel in enumerate(panels):
        if position:
            yield ""
        for row in rows:
            yield "".join(
                _GAP + (row[j].ljust if cells.left[j] else row[j].rjust)(widths[j]) for j in panel
            )


def _folded(headings: list[str]) -> list[list[str]]:
    """A row of headings on as many lines as the longest needs, each ending on the last."""
    folds = [textwrap.wrap(text, _WIDEST_HEADING) for text in headings]
    depth = max([1, *map(len, folds)])
    padded = [[""] * (depth - len(lines)) + lines for lines in folds]
    return [[lines[row] for lines in padded] for row in range(depth)]
