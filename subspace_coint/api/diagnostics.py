"""Residual checks for any fit, by series and for the system."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from subspace_coint.api.result import Result
from subspace_coint.data.dates import date_label, periods_per_year
from subspace_coint.data.hankel import lagged
from subspace_coint.data.options import require_room, require_width, whole
from subspace_coint.linalg.stacks import Array
from subspace_coint.model import residual_checks as checks
from subspace_coint.model.filter import run_filter
from subspace_coint.report.blocks import Block, Heading, Note, Paragraph, Table
from subspace_coint.report.cells import number
from subspace_coint.report.figures.inference import residual_figure
from subspace_coint.vecm.coefficients import Vecm

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from subspace_coint.api.fit import Fit

SYSTEM = "system"
_COLUMNS = ["statistic", "df", "df2", "pvalue", "lags"]
_OUTLIERS_SHOWN = 10
_MEANINGS = {
    "autocorrelation": "are autocorrelated ({}), so tests and bands are unreliable. Try more lags, "
    "or a higher order.",
    "normality": "are not normal ({}). The estimates bear that well, but normal forecast bands "
    "do not: use the bootstrap's.",
    "arch": "change in variance ({}). Use the wild bootstrap for bands and for the rank test.",
}


@dataclass(frozen=True, eq=False, repr=False)
class Diagnostics(Result):
    """`table` has a row for each (test, series), and for the system.

    Autocorrelation is Rao's F(df, df2). Normality (Doornik and Hansen) and ARCH are χ²(df).
    `outliers` gives sizes in standard deviations. `findings` says in words what is wrong.
    """

    table: pd.DataFrame
    outliers: pd.DataFrame
    findings: list[str]
    _sizes: pd.DataFrame
    _limit: float
    _rejected: frozenset[str]

    def plot(self) -> Figure:
        return residual_figure(self._sizes, self._limit)

    def _blocks(self) -> Iterator[Block]:
        yield Heading("Residual checks")
        yield Table(
            self.table,
            note="Autocorrelation: Rao's F(df, df2). Normality: Doornik–Hansen χ². ARCH: LM χ².",
            formats={"statistic": ".3f", "df2": ".1f", "pvalue": "p"},
            name="residual_checks",
        )
        if len(self.outliers):
            largest = self.outliers["size"].abs().nlargest(_OUTLIERS_SHOWN).index.sort_values()
            title = f"Outliers: beyond {self._limit:.2f} standard deviations"
            if len(largest) < len(self.outliers):
                title += f" (the largest {len(largest)} of {len(self.outliers):,})"
            yield Table(self.outliers.loc[largest], title=title, formats="+.1f", index=False)
        yield from map(Note, self.findings)
        if not self.findings:
            yield Paragraph("No test rejects at 5%, and there is no outlier.")

    def _in_brief(self) -> Iterator[Block]:
        if len(self.table):
            pvalues = self.table["pvalue"].unstack(sort=False).rename_axis(index=None, columns=None)
            title = "Residual checks: p-values (more in .diagnostics())"
            yield Table(pvalues, title=title, formats="p", note=_outlier_text(self.outliers))


def diagnose(fit: Fit, lags: int | None = None) -> Diagnostics:
    """On the rows that were fitted. By default the lags span a year, where the sample allows."""
    residuals = fit._estimate.residuals(fit._fitted_sample)[0]
    rows, m = residuals.shape
    names, index = fit._table.names, fit._table.index[fit._fitted_rows - rows : fit._fitted_rows]
    if lags is not None:
        lags = whole(f"lags, for {rows} residuals,", lags, 1, rows - 1)
    longest = lags or min(max(periods_per_year(index) or 4, 2), 12)
    regressors = _regressors(fit)
    if lags is not None:
        require_width(rows, regressors.shape[1] + m * (lags + 1), f"lags={lags}")
        require_room(2 * rows * m * lags, f"lags={lags}", "Use fewer.")

    def fitting(room: int, width: int) -> int:
        # A test that spends over half of the free rows has no power.
        return lags or max(1, min(longest, room // (2 * width)))

    groups: dict[Hashable, Array] = {name: residuals[:, [i]] for i, name in enumerate(names)}
    system = SYSTEM if SYSTEM not in names else "(system)"
    groups = ({system: residuals} if m > 1 else {}) | groups
    runs: dict[str, Callable[[Array, int], tuple[checks.Check | None, int]]] = {
        "autocorrelation": lambda e, k: (
            checks.autocorrelation(e, regressors, used := fitting(rows - regressors.shape[1], k)),
            used,
        ),
        "normality": lambda e, _: (checks.normality(e), 0),
        "arch": lambda e, k: (checks.arch(e, used := fitting(rows, k * (k + 1) // 2)), used),
    }
    found: dict[tuple[str, Hashable], tuple[float, ...]] = {}
    skipped = []
    for test, run in runs.items():
        for name, e in groups.items():
            check, used = run(e, e.shape[1])
            if check is None:
                skipped.append(f"{test} of {'the ' if name == system else ''}{name}")
            else:
                found[test, name] = (*check, used)
    labels = pd.MultiIndex.from_tuples(list(found), names=["test", "series"])
    table = pd.DataFrame(list(found.values()), index=labels, columns=_COLUMNS)

    sizes, limit = checks.outlier_sizes(residuals)
    at, series = np.nonzero(np.abs(sizes) > limit)
    outliers = pd.DataFrame(
        {"date": index[at], "series": [names[i] for i in series], "size": sizes[at, series]}
    )
    rejections = dict(_rejections(found, system))
    findings = list(rejections.values())
    if len(outliers):
        findings.append(f"{_outlier_text(outliers)} Impulse dummies would take out such dates.")
    if skipped:
        findings.append(f"Not tested, as the sample does not allow it: {', '.join(skipped)}.")
    labelled = fit._table.frame(sizes, index)
    return Diagnostics(table, outliers, findings, labelled, limit, frozenset(rejections))


def is_autocorrelated(fit: Fit) -> bool:
    return "autocorrelation" in diagnose(fit)._rejected


def _regressors(fit: Fit) -> Array:
    """What the model predicts from: a VECM's own regressors, and otherwise the state and w."""
    estimate, sample = fit._estimate, fit._fitted_sample
    first, y, terms = estimate.presample, sample.y[0], sample.terms
    if not isinstance(estimate.detail, Vecm):
        states = run_filter(estimate.system, sample.y, sample.w, estimate.start).states[0]
        return np.hstack([sample.w, states[:-1]])[first:]
    w = sample.w[first:]
    relations = np.hstack([y[first - 1 : -1], w[:, terms.restricted]]) @ estimate.detail.beta[0]
    changes = lagged(np.diff(y, axis=0), first - 1, first - 1, len(y) - 1)
    return np.hstack([w[:, terms.unrestricted], *changes, relations])


def _rejections(
    found: dict[tuple[str, Hashable], tuple[float, ...]], system: str
) -> Iterator[tuple[str, str]]:
    """The system's test decides. Without one, the series' tests share the 5% between them."""
    for test, meaning in _MEANINGS.items():
        pvalues = {name: row[3] for (kind, name), row in found.items() if kind == test}
        overall = pvalues.pop(system, min(pvalues.values(), default=1.0) * max(len(pvalues), 1))
        if overall < 0.05:
            shown = number(overall, "p")
            evidence = f"p < {shown[1:]}" if shown[0] == "<" else f"p = {shown}"
            if worst := [str(name) for name, pvalue in pvalues.items() if pvalue < 0.05]:
                evidence += f"; seen in {', '.join(worst)}"
            yield test, "The residuals " + meaning.format(evidence)


def _outlier_text(outliers: pd.DataFrame) -> str:
    if not len(outliers):
        return ""
    row = int(outliers["size"].abs().to_numpy().argmax())
    where = f"{outliers['series'].iloc[row]} at {date_label(pd.Index(outliers['date']), row)}"
    lead = "One outlier:" if len(outliers) == 1 else f"{len(outliers):,} outliers; the largest is"
    return f"{lead} {where}, {outliers['size'].iloc[row]:+.1f} standard deviations."
