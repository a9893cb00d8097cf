"""Whether the residuals of the leading fit are as the model assumes."""

from subspace_coint.cli.analysis.findings import Findings
from subspace_coint.cli.analysis.job import MOST_DRAWN, Job, Section
from subspace_coint.report.blocks import Block, Detail, Heading, Note, Paragraph, Picture, Table

# The findings are worded for Python. Each cure that they name, as it is typed here:
FLAGS_FOR = {
    "more lags": "--methods johansen --lags K, or --methods qml --order N",
    "the bootstrap's": "fit.bootstrap() in Python",
    "wild bootstrap": "--bootstrap 999 --wild",
    "Impulse dummies": "--dummy DATE",
}


def section(job: Job, found: Findings) -> Section:
    blocks: list[Block] = [Heading(f"Residual checks of {found.lead_name}")]
    if (checks := found.checks.value) is None:
        return Section([*blocks, Note(str(found.checks.error))], {"residual_checks": None})
    findings = checks.findings or ["No test rejects at 5%, and there is no outlier."]
    blocks += [
        *(Paragraph(_with_flags(finding)) for finding in findings),
        Detail([block for block in checks._blocks() if isinstance(block, Table)]),
        Table(found.lead.residuals, name="residuals", shown=False),
    ]
    if job.series <= MOST_DRAWN:
        caption = "The residuals in standard deviations, with the limit for an outlier."
        blocks.append(Picture("residuals", caption, checks.plot))
    if not job.in_full:
        blocks.append(Paragraph("--out DIR adds figures, impulse responses and all the tables."))
    data = {"table": checks.table, "outliers": checks.outliers, "findings": checks.findings}
    return Section(blocks, {"residual_checks": data})


def _with_flags(finding: str) -> str:
    flags = [flags for cure, flags in FLAGS_FOR.items() if cure in finding]
    return f"{finding.removesuffix('.')} ({'; '.join(flags)})." if flags else finding
