"""The result of `compare`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from subspace_coint.api.rank_methods import RANK_METHODS
from subspace_coint.api.result import Result
from subspace_coint.data.options import whole
from subspace_coint.evaluation import study_blocks
from subspace_coint.evaluation.arguments import position
from subspace_coint.evaluation.batches import Ledger
from subspace_coint.evaluation.outline import Outline
from subspace_coint.evaluation.tabulate import Scorebook
from subspace_coint.report.blocks import Block, Facts, Heading, Note, Paragraph
from subspace_coint.report.figures.study import measures_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_DESIGNS_SHOWN = 4


class Study(Result):
    """How each method did on each design at each sample size.

    `table` has a row for each design, size, method, measure and horizon (0 if the measure has
    none). Its columns are the `mean` with its Monte Carlo `stderr`, the `median`, the `count` of
    draws scored, the number of `failed` fits, and the mean `difference` from the baseline on the
    same draws with its `difference_stderr`.
    """

    def __init__(self, outline: Outline, ledger: Ledger) -> None:
        self._outline, self._ledger, self._baseline = outline, ledger, outline.baseline
        self._designs, self._sizes = outline.designs, outline.sizes
        self._methods = [method.name for method in outline.methods]
        by_cell = np.repeat(outline.true_mspe, len(outline.sizes), axis=0)
        self._book = Scorebook(ledger.scores, by_cell, outline.horizons)

    @cached_property
    def table(self) -> pd.DataFrame:
        return self.against(self._baseline)

    @cached_property
    def failures(self) -> pd.DataFrame:
        """Every fit that failed, with the reason."""
        cells = self._outline.cells
        rows = [
            (*cells[cell], self._methods[method], replication, reason)
            for cell, replication, method, reason in sorted(self._ledger.failures)
        ]
        return pd.DataFrame(rows, columns=["design", "size", "method", "replication", "reason"])

    @cached_property
    def timing(self) -> pd.DataFrame:
        """Seconds a fit, by size and method. It is kept out of `table`, which repeats exactly."""
        fits = np.stack([(~np.isnan(scores[..., 0])).sum(axis=1) for scores in self._book.scores])
        shape = len(self._designs), len(self._sizes), len(self._methods)
        with np.errstate(invalid="ignore"):
            seconds = self._ledger.seconds.reshape(shape).sum(0) / fits.T.reshape(shape).sum(0)
        index = pd.MultiIndex.from_product([self._sizes, self._methods], names=["size", "method"])
        return pd.DataFrame({"seconds": seconds.ravel()}, index).reset_index()

    def against(self, baseline: str) -> pd.DataFrame:
        """`table`, with the differences taken from another method."""
        keys = pd.DataFrame(self._outline.cells, columns=["design", "size"])
        return self._tabulate(keys, [[cell] for cell in range(len(keys))], baseline, None)

    def average(
        self,
        designs: Iterable[str] | None = None,
        *,
        baseline: str | None = None,
        replications: int | None = None,
    ) -> pd.DataFrame:
        """`table`, averaged over all designs or those named, each with the same weight.

        `replications` keeps only the first draws, to compare with a method that was run on fewer.
        """
        if replications is not None:
            replications = whole("replications", replications, 1)
        names = [designs] if isinstance(designs, str) else designs
        names = self._designs if names is None else list(names)
        groups = [self._cells(names, size) for size in self._sizes]
        keys = pd.DataFrame({"size": self._sizes})
        return self._tabulate(keys, groups, baseline or self._baseline, replications)

    def scores(self, design: str, size: int) -> pd.DataFrame:
        """One cell draw by draw: a row for each method and replication, a column a measure."""
        (cell,) = self._cells([design], size)
        columns = pd.MultiIndex.from_tuples(self._book.measures, names=["measure", "horizon"])
        frames = {
            name: pd.DataFrame(self._book.draws(method, cell), columns=columns).dropna(how="all")
            for method, name in enumerate(self._methods)
        }
        return pd.concat(frames, names=["method", "replication"])

    def plot(self, designs: Iterable[str] | None = None) -> Figure:
        """The angle and the relative MSPEs, averaged over all designs or those named."""
        return measures_figure(self.average(designs))

    def _cells(self, designs: Sequence[str], size: int) -> list[int]:
        column = position("size", size, self._sizes)
        rows = (position("design", name, self._designs) for name in designs or [""])
        return [row * len(self._sizes) + column for row in rows]

    def _tabulate(
        self, keys: pd.DataFrame, groups: list[list[int]], baseline: str, stop: int | None
    ) -> pd.DataFrame:
        table = self._book.tabulate(groups, position("baseline", baseline, self._methods), stop)
        table["method"] = np.array(self._methods)[table["method"]]
        parts = keys.iloc[table.pop("group")], table
        return pd.concat([part.reset_index(drop=True) for part in parts], axis=1)

    def _facts(self) -> Facts:
        outline = self._outline
        shown = len(self._designs) <= _MOST_DESIGNS_SHOWN
        ranks: dict[object, str] = {"true": "the true one", None: "the method's own choice"}
        ranks |= {test: f"by the {test} test" for test in RANK_METHODS}
        exceptions = [
            f"; for {each.name}, {ranks.get(each.rank, each.rank)}"
            for each in outline.methods
            if each.rank != outline.rank
        ]
        seed = f"seed {outline.seed}"
        return Facts(
            {
                "Designs": ", ".join(self._designs) if shown else f"{len(self._designs)} designs",
                "Sizes": ", ".join(map(str, self._sizes)),
                "Draws": f"{outline.replications} a cell, the same for all methods; {seed}",
                "Forecasts": f"from {outline.origins} origins after each sample, without refitting",
                "Rank": ranks.get(outline.rank, f"{outline.rank}") + "".join(exceptions),
            }
        )

    def _unfinished(self) -> str:
        done = self._ledger.done
        if done.all():
            return ""
        return (
            f"The study is unfinished: {done.sum():,} of {done.size:,} draws are done, and its "
            "averages leave out the cells that have none. Run it again to resume it."
        )

    def _blocks(self) -> Iterator[Block]:
        yield self._facts()
        if unfinished := self._unfinished():
            yield Note(unfinished)
        for name in (method.name for method in self._outline.methods if method.fewer):
            yield Note(f"{name} was run on fewer draws. Judge it by its paired differences.")
        if len(self._designs) <= _MOST_DESIGNS_SHOWN:
            for number, name in enumerate(self._designs, 1):
                yield Heading(f"Design {name}")
                average = self.average([name])
                yield from study_blocks.measures(average, self._baseline, f"design_{number}")
        else:
            yield Heading(f"The average of {len(self._designs)} designs")
            yield Paragraph("The full table has each design apart.")
            yield from study_blocks.measures(self.average(), self._baseline, "average")
        yield from study_blocks.upkeep(self.failures, self.timing)
