"""The labelled result of `rank_test`."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from subspace_coint.api.rank_evidence import Evidence, Request
from subspace_coint.api.rank_methods import RANK_METHODS, chosen_ranks
from subspace_coint.api.result import Result
from subspace_coint.api.wording import lags_text, term_facts
from subspace_coint.data.dates import date_label
from subspace_coint.data.options import whole
from subspace_coint.data.sample import Sample
from subspace_coint.data.terms import CASES
from subspace_coint.errors import DataError, OptionError, counted
from subspace_coint.linalg.stacks import Array
from subspace_coint.report.blocks import Block, Facts, Heading, Note, Paragraph, Table
from subspace_coint.report.figures.ranks import rank_figure
from subspace_coint.vecm.lags import default_max_lags, require_rows
from subspace_coint.vecm.rank import DRIFTLESS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_USUAL_LAGS = 6
_MOST_LAGS = 24


@dataclass(frozen=True, eq=False, repr=False)
class RankTest(Result):
    """`rank` is the lowest null rank that stands. `notes` repeats the warnings that were given."""

    rank: int
    notes: tuple[str, ...]
    _request: Request
    _evidence: Evidence
    _sample: Sample
    _names: tuple[Hashable, ...]
    _index: pd.Index

    @property
    def method(self) -> str:
        return self._request.method

    @property
    def table(self) -> pd.DataFrame:
        """A row for each null rank: statistic, pvalue, critical_value."""
        return evidence_table(self._evidence)

    @property
    def eigenvalues(self) -> Array:
        """Johansen's; or the squared correlations of past and future; or Bierens' roots."""
        return self._evidence.eigenvalues.copy()

    @property
    def lags(self) -> int | None:
        """The VAR order in levels, for Johansen's tests."""
        return self._evidence.settings.get("lags")

    @property
    def verdict(self) -> str:
        """The outcome in words."""
        return verdict(self.rank, self._evidence.pvalues, self._request.significance)

    def sensitivity(self, *, max_lags: int | None = None) -> pd.DataFrame:
        """The rank that this test chooses by its tables, for each lag and deterministic case.

        Each lag uses all the rows it can. A cell is empty where the test cannot be run.
        """
        sample = self._sample
        if self._family == "nonparametric":
            raise OptionError(
                "Bierens' test has neither lags nor deterministic cases. Use another method."
            )
        if max_lags is None:
            usual = min(default_max_lags(sample.rows, sample.series), _USUAL_LAGS)
            max_lags = max(usual, self.lags or 1)
        else:
            require_rows(sample, whole("max_lags", max_lags, 1, _MOST_LAGS), "max_lags")
        orders = pd.RangeIndex(1, max_lags + 1, name="lags")
        cells = {case: [self._rank_with(case, lags) for lags in orders] for case in CASES}
        return pd.DataFrame(cells, index=orders, dtype="Int64")

    def plot(self) -> Figure:
        """Each statistic against its critical value, and the eigenvalues."""
        small_rejects = self._family == "nonparametric"
        return rank_figure(self.table, self.eigenvalues, self._request.significance, small_rejects)

    @property
    def _family(self) -> str:
        return RANK_METHODS[self.method].family

    def _rank_with(self, case: Any, lags: int) -> int | None:
        request, sample = self._request, self._sample
        options: dict[str, Any] = {"lags": lags, "solver": request.solver}
        if self._family == "subspace":
            options = {"order": request.order, "past": 2 * lags, "future": 2 * lags}
        with suppress(DataError, OptionError):
            [rank] = chosen_ranks(
                self.method,
                replace(sample, terms=replace(sample.terms, deterministic=case)),
                significance=request.significance,
                drift=request.drift or case not in DRIFTLESS,
                **options,
            )
            return int(rank) if rank >= 0 else None
        return None

    def _blocks(self) -> Iterator[Block]:
        yield Heading(f"{RANK_METHODS[self.method].title} of {', '.join(map(str, self._names))}")
        yield Facts(self._conventions())
        table = self.table
        if self._family == "likelihood":
            table.insert(0, "eigenvalue", self.eigenvalues)
        yield shown_table(table, self._request.significance, self._family == "nonparametric")
        yield Paragraph(self.verdict)
        yield from map(Note, self.notes)

    def _conventions(self) -> dict[str, str]:
        request, terms, settings = self._request, self._sample.terms, self._evidence.settings
        facts = {"Sample": sample_text(self._index, self._evidence.presample)}
        case = None
        if self._family == "nonparametric":
            case = "the weights cancel a constant and a linear trend"
        elif not request.drift:
            case = (
                "constant, fitted to series without drift (Hamilton's case 2)"
                if terms.deterministic == "constant"
                else "trend, fitted to series without a quadratic trend"
            )
        facts |= term_facts(terms, case)
        if lags := self.lags:
            facts["Lags"] = lags_text(lags, request.lags or "bic")
        if self._family == "subspace":
            facts["Horizons"] = f"past {settings['past']}, future {settings['future']}"
            facts["States"] = f"{settings['order']}, or one for each trend if that is more"
        draws = f"{'wild' if request.wild else 'resampled'} bootstrap, {request.draws} draws"
        return facts | {"P-values": draws if request.draws else "asymptotic"}


def evidence_table(evidence: Evidence) -> pd.DataFrame:
    return pd.DataFrame(
        np.column_stack([evidence.statistics, evidence.pvalues, evidence.critical]),
        index=pd.RangeIndex(len(evidence.statistics), name="rank"),
        columns=["statistic", "pvalue", "critical_value"],
    )


def shown_table(table: pd.DataFrame, significance: float, small_rejects: bool) -> Table:
    level = f"{100 * significance:g}% critical value"
    number = "#.4g" if small_rejects else ".2f"
    shown = table.rename(columns={"pvalue": "p-value", "critical_value": level})
    return Table(
        shown.assign(rejected=table["pvalue"] <= significance).rename_axis("null rank"),
        note="Small values reject." if small_rejects else "",
        formats={"eigenvalue": ".4f", "statistic": number, "p-value": "p", level: number},
    )


def sample_text(index: pd.Index, presample: int) -> str:
    return (
        f"{date_label(index, presample)} to {date_label(index, len(index) - 1)}, "
        f"T = {len(index) - presample}, after {counted(presample, 'presample row')}"
    )


def verdict(rank: int, pvalues: Array, significance: float) -> str:
    series, level = len(pvalues), f"{100 * significance:g}%"
    if rank == 0:
        return (
            f"Rank 0: no cointegration is found, as rank 0 is not rejected at {level} "
            f"({_p(pvalues[0])}). That leaves {counted(series, 'common trend')}."
        )
    if rank == series:
        return (
            f"Full rank ({rank}): every null rank is rejected at {level}. That says that each "
            "series is stationary, with no common trend, and not that they are cointegrated."
        )
    return (
        f"Rank {rank}: {counted(rank, 'cointegrating relation')} and "
        f"{counted(series - rank, 'common trend')}. At {level}, rank {rank - 1} is rejected "
        f"({_p(pvalues[rank - 1])}) and rank {rank} is not ({_p(pvalues[rank])})."
    )


def _p(pvalue: float) -> str:
    return "p < 0.001" if pvalue < 0.001 else f"p = {pvalue:.3f}"
