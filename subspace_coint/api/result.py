"""What every public result shares: it shows itself in a terminal and in a notebook."""

from abc import ABC, abstractmethod
from collections.abc import Iterable

from subspace_coint.report.blocks import Block
from subspace_coint.report.html import render_html
from subspace_coint.report.text import render_text


class Summary(str):
    """The text of a result. It is a string, which a prompt or a notebook shows without quotes."""

    _blocks: tuple[Block, ...] = ()

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return render_html(self._blocks)


class Result(ABC):
    """A subclass gives `_blocks`. If it is a dataclass, it must say `repr=False`."""

    @abstractmethod
    def _blocks(self) -> Iterable[Block]:
        """What the result has to say."""

    def summary(self) -> Summary:
        """The result in words and tables."""
        blocks = tuple(self._blocks())
        summary = Summary(render_text(blocks))
        summary._blocks = blocks
        return summary

    def __repr__(self) -> str:
        return render_text(self._blocks())

    def _repr_html_(self) -> str:
        return render_html(self._blocks())
