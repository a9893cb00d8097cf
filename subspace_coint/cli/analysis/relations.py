"""The relations as equations, any restrictions on them, and the methods side by side."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from subspace_coint.api import johansen_summary
from subspace_coint.api.bierens import bierens
from subspace_coint.api.fit import Fit
from subspace_coint.api.johansen_fit import JohansenFit
from subspace_coint.api.kernel import subspace_angle
from subspace_coint.cli.analysis.findings import RESTRICTED, Findings, relations_of
from subspace_coint.cli.analysis.job import (
    MOST_DRAWN,
    Job,
    Section,
    attempt,
    by_message,
    drawn,
)
from subspace_coint.errors import all_of
from subspace_coint.report.blocks import (
    Block,
    Detail,
    Facts,
    Heading,
    Lines,
    Note,
    Paragraph,
    Picture,
    Table,
)
from subspace_coint.report.equations import relation_text
from subspace_coint.report.figures.series import series_figure

_WIDEST_BESIDE_ORDERS = 5
_WIDEST_FOR_SERIES_TESTS = 12
_UNITS = "Angles are the largest between two spaces, in degrees, with each series in units of "
_UNITS += "the standard deviation of its changes."


def section(job: Job, found: Findings) -> Section:
    notes = {name: attempt(relations_of, fit).notes for name, fit in found.fits.items()}
    spaces = {name: fit.beta for name, fit in found.fits.items()}
    options = job.given("seasons", "standardize")
    if nonparametric := attempt(bierens, job.y, rank=found.rank, **options).value:
        spaces["bierens"] = nonparametric.beta
    proper = 0 < found.rank < job.series
    angles = _angles(job, spaces) if proper else None
    blocks = [
        Heading("Relations"),
        *_restriction(found),
        *_equations(job, found),
        *map(Note, notes[found.lead_name]),
        Detail([*_johansen_details(job, found)] if job.in_full and found.rank else []),
        Heading("Methods"),
        *_side_by_side(job, found, spaces, angles),
        *_remarks(job, found),
    ]
    data = {
        "lead": found.lead_name,
        "methods": {name: _method_data(found, name) for name in found.attempts},
        "bierens": None if nonparametric is None else {"beta": nonparametric.beta},
        "angles": angles,
        "restriction": _restriction_data(found),
    }
    return Section(blocks, data)


def _equations(job: Job, found: Findings) -> Iterator[Block]:
    lead = found.lead
    if not found.rank:
        yield Paragraph("At rank 0 there is no relation: every series has a trend of its own.")
        return
    if found.rank == job.series and found.restriction is None:
        yield Paragraph("At full rank each series is taken to be stationary by itself.")
    beta = relations_of(lead)
    yield Paragraph(f"By {_title(found)}, at rank {found.rank}. I(0) is a stationary error.")
    pivots = zip(beta.columns, lead._pivots, strict=True)
    names = list(beta.index)
    yield Lines([relation_text(names, beta[j], pivot=row, series=job.series) for j, row in pivots])
    yield Table(beta.add_prefix("relation "), name="beta", shown=False)
    note = "The change in each series, for each unit by which a left side exceeds its right side."
    alpha = Table(lead.alpha.add_prefix("relation "), "Adjustment (α)", note, name="alpha")
    terms = lead._sample.w[:, lead._sample.terms.restricted] @ lead.beta_terms.to_numpy()
    errors = drawn(job, (job.y @ lead.beta + terms).add_prefix("relation "))
    caption = "The I(0) error of each relation. It should keep returning to its mean."
    caption += f" The first {MOST_DRAWN} are drawn." * (found.rank > MOST_DRAWN)
    yield Detail([alpha, Picture("relations", caption, lambda: series_figure(errors))])


def _restriction(found: Findings) -> Iterator[Block]:
    if (test := found.restriction) is not None:
        yield Paragraph("Likelihood ratio test of these restrictions, in Johansen's model:")
        yield from (Lines(test.hypothesis), Facts(test._facts()))


def _johansen_details(job: Job, found: Findings) -> Iterator[Block]:
    name = RESTRICTED if found.restriction else "johansen"
    if not isinstance(fit := found.fits.get(name), JohansenFit):
        return
    tables = [block for block in johansen_summary.long_run(fit) if isinstance(block, Table)]
    for number, table in enumerate(tables, 1):
        title = (
            f"Johansen's {RESTRICTED + ' ' if found.restriction else ''}estimates. {table.title}"
        )
        yield replace(table, title=title, name=f"johansen_relation_{number}")
    free = found.fits.get("johansen")
    if not isinstance(free, JohansenFit) or job.series > _WIDEST_FOR_SERIES_TESTS:
        return
    if (tests := attempt(free.series_tests).value) is not None:
        pvalues = tests.table.xs("pvalue", axis=1, level=1)
        yield Table(
            pvalues.rename(columns=lambda test: test.replace("_", " ")),
            title="P-values of tests on each series, in Johansen's unrestricted model",
            note="A small one rejects that the series is stationary, that it is in no "
            "relation, or that it adjusts to none.",
            formats="p",
            name="series_tests",
        )


def _side_by_side(
    job: Job, found: Findings, spaces: dict[str, pd.DataFrame], angles: pd.DataFrame | None
) -> Iterator[Block]:
    orders = {name: _orders(fit) for name, fit in found.fits.items()}
    table = pd.DataFrame({"orders": orders}).rename_axis("method")
    if angles is None:
        yield Table(table, name="methods")
        return
    table = table.reindex(list(spaces), fill_value="nonparametric")
    table[angle := f"angle to {found.lead_name}"] = angles[found.lead_name]
    vectors = _commonly_normalised(found, spaces)
    title = f"At rank {found.rank}"
    if found.rank == 1 and job.series <= _WIDEST_BESIDE_ORDERS:
        table = pd.concat([table, vectors.droplevel("relation")], axis=1)
        title += ", with each method's β"
    yield Table(table.rename_axis("method"), title, _UNITS, {angle: ".1f"}, "methods")
    yield Table(vectors, name="beta_by_method", shown=False)
    yield Detail([Table(angles, "Angles between the spaces", _UNITS, ".1f", "angles")])


def _commonly_normalised(found: Findings, spaces: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Each β with an identity in the same rows, or as it is where it cannot have one there."""
    pivots = list(found.fits.get("johansen" if found.restriction else "", found.lead)._pivots)
    frames = {}
    for name, beta in spaces.items():
        block = beta.to_numpy()[pivots]
        if name != RESTRICTED and np.linalg.matrix_rank(block) == found.rank:
            beta = (beta @ np.linalg.inv(block)).set_axis(beta.columns, axis=1)
        frames[name] = beta.T
    return pd.concat(frames, names=["method", "relation"])


def _angles(job: Job, spaces: dict[str, pd.DataFrame]) -> pd.DataFrame:
    units = job.y.diff().std().to_numpy()[:, None]
    bases = np.stack([beta.to_numpy() * units for beta in spaces.values()])
    radians = np.array([subspace_angle(bases, basis) for basis in bases])
    np.fill_diagonal(radians, 0)
    return pd.DataFrame(np.degrees(radians), list(spaces), list(spaces))


def _orders(fit: Fit) -> str:
    members = getattr(fit, "members", None)
    if members is not None:
        return f"mean of {len(members)} models"
    whole = {name: value for name, value in fit.settings.items() if type(value) is int}
    if "past" in whole and whole["past"] == whole.get("future"):
        whole["horizons"] = whole.pop("past")
        del whole["future"]
    return ", ".join(f"{name.replace('_', ' ')} {value}" for name, value in whole.items())


def _remarks(job: Job, found: Findings) -> Iterator[Block]:
    if found.too_slow:
        yield Paragraph(
            f"With {job.series} series and {len(job.y):,} rows, {all_of(found.too_slow)} would be "
            f"slow, so {found.lead_name} leads. To wait for them, name them in --methods."
        )
    attempts = found.attempts.items()
    failures = ((name, str(each.error)) for name, each in attempts if each.error)
    yield from (Note(f"No fit by {text}") for text in by_message(failures))
    yield from map(Note, by_message((name, note) for name, a in attempts for note in a.notes))


def _title(found: Findings) -> str:
    return "johansen under the restrictions" if found.restriction else found.lead_name


def _method_data(found: Findings, name: str) -> dict[str, Any]:
    if (fit := found.fits.get(name)) is None:
        return {"error": str(found.attempts[name].error)}
    return {
        "error": None,
        "settings": fit.settings,
        "flags": fit.flags,
        "beta": fit.beta,
        "beta_terms": fit.beta_terms,
        "alpha": fit.alpha,
    }


def _restriction_data(found: Findings) -> dict[str, Any] | None:
    names = "hypothesis", "statistic", "df", "pvalue", "identified", "converged"
    test = found.restriction
    return None if test is None else {name: getattr(test, name) for name in names}
