"""The summary of a Johansen fit: long run, adjustment and short run, each with standard errors."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from math import log
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy.special import ndtr

from subspace_coint.api import fit_summary
from subspace_coint.errors import ModelError
from subspace_coint.linalg.stacks import Array
from subspace_coint.report.blocks import Block, Facts, Lines, Paragraph, Table
from subspace_coint.report.cells import format_for, number
from subspace_coint.report.equations import relation_text

if TYPE_CHECKING:
    from subspace_coint.api.johansen_fit import JohansenFit

# Longer tables than these are left to `coefficients`.
_MOST_ENTRIES = 150
_MOST_SHORT_RUN = 400


def blocks(fit: JohansenFit) -> Iterator[Block]:
    yield from fit_summary.heading(fit)
    if fit._restrictions:
        yield from (Paragraph("Restrictions:"), Lines(fit._restrictions.stated))
        yield Facts(restriction_facts(fit))
    yield from long_run(fit)
    if not _obstacle(fit):
        yield from _short_run(fit)
    yield from fit.diagnostics()._in_brief()
    yield from fit_summary.closing(fit)


def long_run(fit: JohansenFit) -> Iterator[Block]:
    if not fit.rank:
        yield from fit_summary.relations(fit)
        return
    rows, (alpha, beta) = fit._row_names, fit._relations
    yield Paragraph("Cointegrating relations:")
    yield Lines(
        [
            relation_text(rows, beta[:, j], pivot=row, series=len(alpha))
            for j, row in enumerate(fit._pivots)
        ]
    )
    if obstacle := _obstacle(fit):
        yield from (Table(fit.alpha, title="Adjustment (α), by relation"), Paragraph(obstacle))
        return
    stderr = fit._coefficients.stderr
    for j in range(fit.rank):
        parts = {
            "long run": _column("β", beta[:, j], stderr["beta"][:, j]),
            "adjustment": _column("α", alpha[:, j], stderr["alpha"][:, j]),
        }
        frame = pd.concat(parts, axis=1).set_axis(pd.Index(rows))
        yield Table(frame, title=f"Relation {j + 1}")


def restriction_facts(fit: JohansenFit) -> dict[str, str]:
    assert fit._restrictions is not None
    hypothesis, rows, flags = fit._restrictions.hypothesis, fit._row_names, fit.flags
    if hypothesis.determined.all():
        facts = {"β identified": "yes" if hypothesis.identified else "yes, apart from scale"}
    else:
        loose = ", ".join(str(j + 1) for j in np.flatnonzero(~hypothesis.determined))
        facts = {
            "β identified": f"no: a rotation can change relation{'s' * (',' in loose)} {loose}"
        }
    fixed: dict[int, list[str]] = {}
    for row, j, value in fit._restrictions.normalisation:
        fixed.setdefault(j + 1, []).append(f"{rows[row]} at {value:g}")
    if fixed:
        each = (f"{', '.join(fixed[j])} in relation {j}" for j in sorted(fixed))
        facts["Normalised with"] = "; ".join(each)
    outcome = "did not converge" if flags["not_converged"] else "converged"
    facts["Solved"] = f"by switching, which {outcome}" if flags["searched"] else "in closed form"
    return facts


def cautions(fit: JohansenFit) -> Iterator[str]:
    if fit._restrictions and fit.flags["not_converged"]:
        yield (
            "The search did not converge: the likelihood may have no maximum under these "
            "restrictions, as when two relations merge. The statistic is an upper bound, and α and "
            "β are not to be trusted. Restrict the relations so that they differ more."
        )


def _obstacle(fit: JohansenFit) -> str:
    """Why the summary has no standard errors, if it has none."""
    if len(fit._row_names) * fit.rank > _MOST_ENTRIES:
        return "The standard errors are in .coefficients."
    try:
        _ = fit._coefficients
    except ModelError as error:
        return str(error)
    return ""


def _column(name: str, values: Array, stderr: Array) -> pd.DataFrame:
    spec = _format(values[stderr > 0])
    rows = [
        (number(value, spec), number(error, spec), f"{value / error:.2f}", _pvalue(value / error))
        if error
        else (f"{value + 0.0:.6g}", "fixed", "", "")
        for value, error in zip(values, stderr, strict=True)
    ]
    return pd.DataFrame(rows, columns=[name, "stderr", "z", "p"], dtype=object)


def _short_run(fit: JohansenFit) -> Iterator[Block]:
    found, names, terms = fit._coefficients, fit._table.names, fit._sample.terms
    rows: dict[Hashable, tuple[Array, Array]] = {}
    for lag, series in np.ndindex(found.values["gamma"].shape[:0:-1]):
        pair = found.values["gamma"][:, series, lag], found.stderr["gamma"][:, series, lag]
        rows[f"Δ{names[series]}(t−{lag + 1})"] = pair
    for place, column in enumerate(terms.unrestricted):
        rows[terms.names[column]] = found.values["phi"][:, place], found.stderr["phi"][:, place]
    df = found.covariance.df
    note = f"Standard errors use Ω with the divisor {df}, and those of α, Γ and Φ take β as known."
    if 0 < len(rows) * len(names) <= _MOST_SHORT_RUN:
        cells = [_with_errors(*pair) for pair in rows.values()]
        frame = pd.DataFrame(cells, index=list(rows), columns=[f"Δ{name}" for name in names])
        yield Table(frame, title="Short run (Γ, Φ), by equation, with standard errors", note=note)
    else:
        yield Paragraph(note + (" Γ and Φ are in .coefficients." if rows else ""))
    yield Facts({"Information criteria": _criteria(fit)})


def _criteria(fit: JohansenFit) -> str:
    data = fit._factor
    rows, count = data.rows, data.given * data.series + fit._hypothesis.parameters
    prices = {"AIC": 2.0, "BIC": log(rows), "HQ": 2 * log(log(rows))}
    each = (
        f"{name} {(price * count - 2 * fit.loglik) / rows:.4f}" for name, price in prices.items()
    )
    return f"{', '.join(each)} (per row, for {count} coefficients)"


def _with_errors(values: Array, stderr: Array) -> list[str]:
    spec = _format(values)
    return [f"{number(v, spec)} ({number(e, spec)})" for v, e in zip(values, stderr, strict=True)]


def _format(values: Array) -> str:
    """Four decimals, as tables of coefficients have, unless that would not suit the units."""
    sizes = np.abs(values[values != 0])
    return (
        ".4f" if sizes.size and 0.01 < np.median(sizes) <= sizes.max() < 1e4 else format_for(sizes)
    )


def _pvalue(z: float) -> str:
    return number(float(2 * ndtr(-abs(z))), "p")
