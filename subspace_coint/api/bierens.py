"""`bierens`: the rank and the relations of I(d) series, with no model of the short run."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from subspace_coint.api.rank_evidence import Evidence, checked_means, lambda_min
from subspace_coint.api.rank_notes import dependence_note, integration_notes
from subspace_coint.api.rank_result import evidence_table, sample_text, shown_table, verdict
from subspace_coint.api.result import Result
from subspace_coint.data.dependence import dependences
from subspace_coint.data.inputs import checked_sample
from subspace_coint.data.options import switch, whole
from subspace_coint.data.table import Table
from subspace_coint.data.terms import centred_steps
from subspace_coint.errors import DataError, all_of, warn
from subspace_coint.limits.tables import checked_significance, require_tabled
from subspace_coint.linalg.stacks import Array, Indices
from subspace_coint.model.normalization import choose_pivots, normalized
from subspace_coint.report import blocks
from subspace_coint.report.equations import relation_text
from subspace_coint.report.figures.ranks import rank_figure
from subspace_coint.vecm.rank import first_accepted

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_HIGHEST_ORDER = 10
# Steps this many times larger or smaller than 1 make the published form's test mislead.
_FAR_FROM_ONE = 3.0


def bierens(
    y: Any,
    *,
    d: int = 1,
    rank: int | None = None,
    seasons: int | None = None,
    standardize: bool = True,
    significance: float = 0.05,
) -> Bierens:
    """Bierens' nonparametric analysis of I(d) series, which it applies to Δᵈ⁻¹y.

    `rank` is the number of vectors wanted; by default, the rank that minimises Bierens' g(r).
    `seasons` removes seasonal means. `standardize=False` is the published form, whose tests and
    rank depend on the units. A constant and a linear trend in Δᵈ⁻¹y have no effect.
    """
    d, standardize = whole("d", d, 1, _HIGHEST_ORDER), switch("standardize", standardize)
    significance = checked_significance(significance)
    sample, table = checked_sample(y, seasons=seasons)
    require_tabled(sample.series)
    if rank is not None:
        rank = whole(f"rank, for {sample.series} series,", rank, 0, sample.series)
    with np.errstate(all="ignore"):
        means = checked_means(sample, d=d, standardize=standardize)
        notes = _checked_dependence(table, d, failed=means is None)
        if means is None:
            raise DataError(
                f"Bierens' method broke down: once differenced to order {d}, some combination of "
                f"{', '.join(map(str, table.names))} is a fixed pattern, or is lost in rounding. "
                "Leave out series without noise, rescale tiny ones, or lower d."
            )
        log_criterion = means.log_criterion()[0]
        beta = means.relations(int(log_criterion.argmin()) if rank is None else rank)
        units = centred_steps(sample.y, d, sample.terms.seasons).std(axis=-2)
        pivots = choose_pivots(beta, units)
    notes += integration_notes(sample, table.names, d)
    if not standardize and np.abs(np.log(units)).max() > np.log(_FAR_FROM_ONE):
        notes.append(
            "The published form depends on the units, and these series' steps are far from 1 in "
            "size. Small steps make it find relations where there are none, and large steps make "
            "its criterion miss them. standardize=True frees it from the units."
        )
    for note in notes:
        warn(note)
    return Bierens(
        notes=tuple(notes),
        _beta=normalized(beta, pivots)[0],
        _pivots=pivots[0],
        _log_criterion=log_criterion,
        _evidence=lambda_min(means, d, significance),
        _table=table,
        _significance=significance,
        _standardized=standardize,
        _seasons=sample.terms.seasons,
    )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Bierens(Result):
    """The rank, the vectors, the λ-min tests and the criterion. `notes` repeats the warnings."""

    notes: tuple[str, ...]
    _beta: Array
    _pivots: Indices
    _log_criterion: Array
    _evidence: Evidence
    _table: Table
    _significance: float
    _standardized: bool
    _seasons: int

    @property
    def rank(self) -> int:
        """The rank that was asked for, or else that of the least g. The tests may disagree."""
        return self._beta.shape[1]

    @property
    def beta(self) -> pd.DataFrame:
        """A column for each relation, with an identity in its first rows unless that is weak."""
        relations = pd.RangeIndex(1, self.rank + 1, name="relation")
        return pd.DataFrame(self._beta, list(self._table.names), relations, copy=True)

    @property
    def table(self) -> pd.DataFrame:
        """The λ-min test of each null rank: statistic, pvalue, critical_value. Small rejects."""
        return evidence_table(self._evidence)

    @property
    def criterion(self) -> pd.Series:
        """g(r) for r = 0 … m. With dozens of series, the largest can overflow to infinity."""
        ranks = pd.RangeIndex(len(self._log_criterion), name="rank")
        with np.errstate(over="ignore"):
            return pd.Series(np.exp(self._log_criterion), ranks, name="g")

    @property
    def eigenvalues(self) -> Array:
        """λ₁ ≥ … ≥ λₘ, from m weights, as the criterion uses them."""
        return self._evidence.eigenvalues.copy()

    def plot(self) -> Figure:
        """Each statistic against its critical value, and the eigenvalues."""
        return rank_figure(self.table, self.eigenvalues, self._significance, small_rejects=True)

    def _blocks(self) -> Iterator[blocks.Block]:
        names, d, pvalues = self._table.names, self._evidence.presample, self._evidence.pvalues
        yield blocks.Heading(f"Bierens' nonparametric analysis of {', '.join(map(str, names))}")
        seasons = f"; the means of {self._seasons} seasons are removed" if self._seasons else ""
        yield blocks.Facts(
            {
                "Sample": sample_text(self._table.index, d),
                "Integration": f"I({d})",
                "Deterministic": f"the weights cancel a polynomial trend of degree {d}{seasons}",
                "Units": "standardised" if self._standardized else "as given (the published form)",
            }
        )
        tests = shown_table(self.table, self._significance, small_rejects=True)
        yield replace(tests, title="λ-min tests")
        tested = int(first_accepted(pvalues <= self._significance))
        yield blocks.Paragraph(verdict(tested, pvalues, self._significance))
        yield blocks.Table(self.criterion.to_frame(), title="Criterion", formats=".6g")
        yield blocks.Paragraph(
            f"The criterion is least at rank {self._log_criterion.argmin()}. Both it and the tests "
            "have little power, so a low rank is weak evidence against cointegration."
        )
        if self.rank:
            columns = zip(self._beta.T, self._pivots, strict=True)
            lines = [relation_text(names, v, pivot=row, series=len(names)) for v, row in columns]
            yield blocks.Paragraph(f"Cointegrating relations, at rank {self.rank}:")
            yield blocks.Lines([line.removesuffix("I(0)") + f"I({d - 1})" for line in lines])
        yield from map(blocks.Note, self.notes)


def _checked_dependence(table: Table, d: int, failed: bool) -> list[str]:
    """Refuse series that repeat each other, and describe those that nearly do."""
    found = dependences(np.diff(table.values, d - 1, axis=0))
    if exact := [each for each in found if each.exact or failed]:
        causes = "; ".join(each.text(table.names) for each in exact)
        where = f"After {d - 1} differences, " if d > 2 else "In differences, " if d > 1 else ""
        redundant = all_of(table.names[each.series] for each in exact)
        raise DataError(f"{where}{causes}. Leave out {redundant}.")
    return [dependence_note(each, table.names) for each in found]
