"""The report's first section: the data, the conventions, and what in the data could mislead."""

from subspace_coint.api.fit_summary import conventions
from subspace_coint.api.wording import lags_text
from subspace_coint.cli.analysis import symptoms
from subspace_coint.cli.analysis.findings import Findings
from subspace_coint.cli.analysis.job import Job, Section, drawn, drawn_note, with_unit
from subspace_coint.data.dates import date_label
from subspace_coint.errors import all_of
from subspace_coint.report.blocks import Block, Facts, Heading, Note, Picture, Table
from subspace_coint.report.figures.series import series_figure

_DUMMIES_NAMED = 8


def section(job: Job, found: Findings) -> Section:
    y, lags, logged = job.y, found.test.lags or 1, job.y.attrs["logged"]
    first, last = date_label(y.index, 0), date_label(y.index, len(y) - 1)
    rule = job.flags.lags or "bic"
    facts = {
        "Series": ", ".join(with_unit(job, name) for name in y),
        "Sample": f"{first} to {last}, {len(y)} rows; Johansen's T = {len(y) - lags}",
        "Deterministic": conventions(found.lead)["Deterministic"],
        "Lags": f"{lags_text(lags, rule)} (for Johansen's fit and tests)",
    }
    dummies = [] if job.dummies is None else [name.removeprefix("dummy ") for name in job.dummies]
    if dummies:
        many = f"{len(dummies)}, from {dummies[0]} to {dummies[-1]}"
        facts["Dummies"] = all_of(dummies) if len(dummies) <= _DUMMIES_NAMED else many
    if job.flags.exog:
        facts["Regressors"] = all_of(job.flags.exog)
    if job.flags.restricted_exog:
        facts["In the relations"] = all_of(job.flags.restricted_exog)

    blocks: list[Block] = [Heading("Data"), Facts(facts)]
    if found.checks.value is not None:
        blocks += map(Note, symptoms.huge_outliers(job, found.checks.value.outliers))
    blocks += map(Note, symptoms.warnings_about(job))
    blocks += [
        Picture("data", f"The series.{drawn_note(job)}", lambda: series_figure(drawn(job, y))),
        Table(y, name="data", shown=False),
    ]
    sample = {
        "source": y.attrs["source"],
        "series": y.columns,
        "logged": logged,
        "start": y.index[0],
        "end": y.index[-1],
        "rows": len(y),
        "deterministic": job.flags.deterministic,
        "seasons": job.flags.seasons,
        "lags": lags,
        "dummies": dummies,
        "exog": job.flags.exog,
        "restricted_exog": job.flags.restricted_exog,
    }
    return Section(blocks, {"sample": sample})
