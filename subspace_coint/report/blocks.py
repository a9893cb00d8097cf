"""What a result has to say, apart from how it is shown. Every text here is plain, never markup."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Note:
    """Something that could mislead. It is set off from the rest."""

    text: str


@dataclass(frozen=True)
class Facts:
    """Short labelled lines, such as the sample and the conventions."""

    items: Mapping[str, str]


@dataclass(frozen=True)
class Lines:
    """Lines that must stay as they are: equations, or a command."""

    lines: Sequence[str]


@dataclass(frozen=True, eq=False)
class Table:
    """A frame with its title, and a note to go below it.

    `formats` is one format for every number, or one for each column named: a specification such as
    ".2f", or "p" for p-values. Other columns get digits to suit their size. Text cells are shown as
    they are, and missing cells are blank. A table with a `name` is also written to files,
    and to nothing else if it is not `shown`.
    """

    frame: pd.DataFrame
    title: str = ""
    note: str = ""
    formats: str | Mapping[Hashable, str] = field(default_factory=dict)
    name: str = ""
    index: bool = True
    shown: bool = True


@dataclass(frozen=True)
class Picture:
    """A figure, drawn only if a report is written. `name` is the stem of its files."""

    name: str
    caption: str
    draw: Callable[[], Figure]


@dataclass(frozen=True)
class Detail:
    """Blocks for the written report, which a terminal leaves out."""

    blocks: Sequence[Block]


Block: TypeAlias = Heading | Paragraph | Note | Facts | Lines | Table | Picture | Detail


def flattened(blocks: Iterable[Block]) -> Iterator[Block]:
    """The blocks in order, with every `Detail` opened."""
    for block in blocks:
        if isinstance(block, Detail):
            yield from flattened(block.blocks)
        else:
            yield block
