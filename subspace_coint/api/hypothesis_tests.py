"""The results of χ² tests on a Johansen fit, and the tests that need no restricted fit."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import pandas as pd
from scipy.special import chdtrc

from subspace_coint.api.result import Result
from subspace_coint.data.terms import Deterministic
from subspace_coint.errors import ModelError, warn
from subspace_coint.report.blocks import Block, Facts, Heading, Lines, Note, Paragraph, Table
from subspace_coint.report.cells import number
from subspace_coint.report.figures.inference import chi_square_figure, pvalue_figure
from subspace_coint.vecm import series_tests as tests
from subspace_coint.vecm.johansen import johansen

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from subspace_coint.api.johansen_fit import JohansenFit

_Cases = tuple[Deterministic, Deterministic, str]
_NO_DRIFT: _Cases = ("restricted-constant", "constant", "the series have no linear trend")
# For each case: the case under the null, the case under the alternative, and the null in words.
_TREND_TESTS: dict[str, _Cases] = {
    "restricted-constant": _NO_DRIFT,
    "constant": _NO_DRIFT,
    "restricted-trend": ("constant", "restricted-trend", "the relations have no linear trend"),
    "trend": ("restricted-trend", "trend", "the series have no quadratic trend"),
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class HypothesisTest(Result):
    """A statistic that is χ²(df) in large samples, if the hypothesis and the rank are right."""

    hypothesis: tuple[str, ...]
    statistic: float
    df: int
    _title: str
    _notes: tuple[str, ...] = ()

    @property
    def pvalue(self) -> float:
        return float(chdtrc(self.df, self.statistic)) if self.df else 1.0

    def plot(self) -> Figure:
        return chi_square_figure(self.statistic, self.df)

    def _facts(self) -> dict[str, str]:
        if not self.df:
            return {"Test": "none: the hypothesis does not restrict the model"}
        verdict = "rejected" if self.pvalue < 0.05 else "not rejected"
        return {
            "Test": f"χ²({self.df}) = {self.statistic:.4f}",
            "p-value": f"{number(self.pvalue, 'p')}: {verdict} at 5%",
        }

    def _blocks(self) -> Iterator[Block]:
        yield from (Heading(self._title), Lines(self.hypothesis), Facts(self._facts()))
        yield from map(Note, self._notes)


@dataclass(frozen=True, eq=False, repr=False)
class SeriesTests(Result):
    """`table` has a row for each series, and the statistic, df and p-value of each test."""

    table: pd.DataFrame
    _rank: int
    _about: str

    def plot(self) -> Figure:
        pvalues = self.table.xs("pvalue", axis=1, level=1)
        return pvalue_figure(pvalues.rename(columns=lambda name: name.replace("_", " ")))

    def _blocks(self) -> Iterator[Block]:
        yield Heading(f"Tests on each series, at rank {self._rank}")
        formats = {key: "p" if key[1] == "pvalue" else ".2f" for key in self.table.columns}
        yield Table(self.table, formats=formats, name="series_tests")
        yield Paragraph(
            f"A small p-value rejects: that the series is stationary{self._about}; that it is in "
            "no relation; that it adjusts to none. The statistics are likelihood ratios."
        )


def series_tests(fit: JohansenFit) -> SeriesTests:
    names = fit._table.names
    if not 0 < fit.rank < len(names):
        meaning = "every series is stationary" if fit.rank else "there is no relation"
        raise ModelError(f"At rank {fit.rank} {meaning}, so these tests need another rank.")
    rows: list[dict[tuple[str, str], float]] = [{} for _ in names]
    for series, test, statistic, df, converged in tests.series_tests(fit._factor, fit.rank):
        if not converged:
            warn(
                f"The search for the {test.replace('_', ' ')} test of {names[series]} did not "
                "converge, so its statistic is an upper bound."
            )
        values = {"statistic": statistic, "df": df, "pvalue": chdtrc(df, statistic)}
        rows[series] |= {(test, column): value for column, value in values.items()}
    table = pd.DataFrame(rows, index=pd.Index(names, tupleize_cols=False))
    table.columns = pd.MultiIndex.from_tuples(table.columns)
    if "stationarity" not in table:
        warn("The stationarity tests are left out, as too slow. Run each by restrict(stationary=).")
    about = " about a trend" if fit._sample.terms.case >= 4 else ""
    return SeriesTests(table, fit.rank, about)


def trend_test(fit: JohansenFit) -> HypothesisTest:
    """Hamilton (1994, 20.3) for the linear trend, and Johansen (1995) for the rest."""
    sample, rank = fit._fitted_sample, fit.rank
    if sample.terms.deterministic not in _TREND_TESTS:
        raise ModelError('This model has no trend to test. Fit it with deterministic="constant".')
    null, alternative, words = _TREND_TESTS[sample.terms.deterministic]
    samples = [
        replace(sample, terms=replace(sample.terms, deterministic=c)) for c in (null, alternative)
    ]
    narrow, wide = (
        next(johansen(s, rank, lags=fit._estimate.presample)).loglik[0] for s in samples
    )
    return HypothesisTest(
        hypothesis=(f'{words}: "{null}" against "{alternative}", at rank {rank}',),
        statistic=max(2 * float(wide - narrow), 0.0),
        df=rank if null == "constant" else sample.series - rank,
        _title="Likelihood ratio test of no deterministic trend",
    )
