"""Whether the methods find the same cycle in the first series."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from subspace_coint.cli.analysis.findings import Findings
from subspace_coint.cli.analysis.job import Job
from subspace_coint.cli.analysis.symptoms import changed_growth
from subspace_coint.data.dates import date_label
from subspace_coint.errors import all_of
from subspace_coint.report.cells import format_for, number

CARRIER = "a series that carries the cycle, such as unemployment"

_AGREEMENT, _OPPOSITION = 0.5, -0.3  # correlations


def correlations(lead: pd.DataFrame, cycles: Mapping[str, pd.DataFrame]) -> pd.Series:
    """With the lead's, over the whole sample. A cycle that is nil has none."""
    with np.errstate(all="ignore"):
        return pd.Series({key: c.iloc[:, 0].corr(lead.iloc[:, 0]) for key, c in cycles.items()})


def mark(correlation: float) -> str:
    if correlation < _OPPOSITION:
        return "opposite"
    return "differs" if correlation < _AGREEMENT else ""


def disagreements(
    job: Job, found: Findings, lead: str, cycles: Mapping[str, pd.DataFrame]
) -> Iterator[str]:
    """One note, if any of these cycles is unlike the lead's, or they end on both sides of zero."""
    others = correlations(cycles[lead], cycles).drop(lead).dropna()
    subject = f"the cycle of {job.y.columns[0]}"
    unlike, sign = " ".join(_unlike(lead, others)), _sign_in_doubt(job, lead, cycles)
    if unlike and (others < _AGREEMENT).mean() > 0.5:
        cure = changed_growth(job)
        if cure and found.rank_source == "lowered":
            cure = "The change in growth, noted under Rank, is a likely cause."
        cure = cure or f"Try another rank, or add {CARRIER}."
        yield f"Most methods disagree on {subject}, so rely on none of them. {unlike} {cure}"
    elif unlike:
        yield f"Some methods disagree on {subject}. {unlike} {sign}".strip()
    elif sign:
        yield f"The methods agree on the shape of {subject}, but not on where it stands. {sign}"


def _unlike(lead: str, others: pd.Series) -> Iterator[str]:
    for kind, verb in ("opposite", "runs opposite to"), ("differs", "has little in common with"):
        if found := {key: f"{r:.2f}" for key, r in others.items() if mark(r) == kind}:
            figures = f"correlation{'s' * (len(found) > 1)} {all_of(found.values())}"
            yield f"By {all_of(found)} it {verb} that by {lead} ({figures})."


def _sign_in_doubt(job: Job, lead: str, cycles: Mapping[str, pd.DataFrame]) -> str:
    last = np.array([cycle.iloc[-1, 0] for cycle in cycles.values()])
    if not min(last.max(), -last.min()) > cycles[lead].iloc[:, 0].std() / 2:
        return ""
    low, high = (number(end, "+" + format_for(last, 2)) for end in (last.min(), last.max()))
    date = date_label(job.y.index, len(job.y) - 1)
    return f"At {date} even its sign is in doubt: the estimates run from {low} to {high}."
