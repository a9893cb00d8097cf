"""The evidence on the rank, and the reason for the one that is used."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from subspace_coint.api.bierens import bierens
from subspace_coint.api.rank_methods import RANK_METHODS
from subspace_coint.api.rank_result import RankTest
from subspace_coint.api.rank_test import rank_test
from subspace_coint.cli.analysis.findings import Findings, likelihood_test
from subspace_coint.cli.analysis.job import Attempt, Job, Section, attempt, by_message
from subspace_coint.cli.analysis.symptoms import changed_growth, plainly_trending
from subspace_coint.errors import all_of
from subspace_coint.report.blocks import (
    Block,
    Detail,
    Facts,
    Heading,
    Note,
    Paragraph,
    Picture,
    Table,
)

# The subspace tests fit a model for each null rank, which is slow in a wider system.
_WIDEST_FOR_SUBSPACE = 12
_LEAST_WEIGHT = 0.005
_UNSTEADY = 2  # a change of rank that is more than a p-value crossing 5%


def section(job: Job, found: Findings) -> Section:
    attempts = dict(_other_tests(job))
    tests = {"trace": found.test} | {name: a.value for name, a in attempts.items() if a.value}
    weights = None if found.all_ranks is None else found.all_ranks.rank_weights
    blocks: list[Block] = [
        Heading("Rank"),
        _likelihood_table(job, tests),
        Paragraph(f"The trace test finds {found.test.verdict[0].lower()}{found.test.verdict[1:]}"),
        Facts(_second_opinions(job, found, tests, weights)),
        *map(Note, _cautions(job, found)),
        *map(Note, _longer_lags(job, found)),
    ]
    evidence: dict[str, Any] = {
        "used": found.rank,
        "source": found.rank_source,
        "verdict": found.test.verdict,
        "eigenvalues": found.test.eigenvalues,
        "tests": {name: {"rank": test.rank, "table": test.table} for name, test in tests.items()},
        "weights": weights,
    }
    if job.in_full:
        evidence["sensitivity"] = found.test.sensitivity()
        blocks.append(Detail([*_details(found, tests, attempts, evidence["sensitivity"])]))
    return Section(blocks, {"rank": evidence})


def _other_tests(job: Job) -> Iterator[tuple[str, Attempt[RankTest]]]:
    for name, method in RANK_METHODS.items():
        if method.family == "likelihood" and name != "trace":
            yield name, likelihood_test(job, name)
        elif method.family == "subspace" and job.series <= _WIDEST_FOR_SUBSPACE:
            options = job.terms | job.given("max_lags", "order", "past", "future")
            yield name, attempt(rank_test, job.y, method=name, **options)
        elif method.family == "nonparametric":
            yield name, attempt(rank_test, job.y, method=name, **job.given("seasons"))


def _likelihood_table(job: Job, tests: dict[str, RankTest]) -> Table:
    columns: dict[tuple[str, str], Any] = {("", "eigenvalue"): tests["trace"].eigenvalues}
    for name, test in tests.items():
        if RANK_METHODS[name].family == "likelihood":
            for column, shown in (
                ("statistic",) * 2,
                ("critical_value", "5% value"),
                ("pvalue", "p"),
            ):
                columns[name, shown] = test.table[column]
    frame = pd.DataFrame(columns).rename_axis("null rank")
    formats = {key: {"p": "p", "eigenvalue": ".4f"}.get(key[1], ".2f") for key in frame}
    kind = "asymptotic"
    if job.flags.bootstrap:
        kind = f"{'wild ' if job.flags.wild else ''}bootstrap ({job.flags.bootstrap} draws)"
    return Table(frame, f"Johansen's tests, with {kind} p-values", "", formats, "rank_tests")


def _second_opinions(
    job: Job, found: Findings, tests: dict[str, RankTest], weights: pd.Series | None
) -> dict[str, str]:
    ranks = {name: test.rank for name, test in tests.items() if name != "trace"}
    if estimate := attempt(bierens, job.y, **job.given("seasons")).value:
        ranks["Bierens' criterion"] = estimate.rank
    by_rank = (
        f"rank {rank} by {all_of(name for name in ranks if ranks[name] == rank)}"
        for rank in sorted(set(ranks.values()))
    )
    facts = {"Other tests": "; ".join(by_rank) or "none could be run"}
    if weights is not None:
        shares = (f"{w:.0%} on rank {rank}" for rank, w in weights.items() if w >= _LEAST_WEIGHT)
        facts["Forecast weights"] = f"{', '.join(shares)} (those of {found.lead_name}; not a test)"
    return facts | {"Used below": f"rank {found.rank}"}


def _cautions(job: Job, found: Findings) -> Iterator[str]:
    tested = found.test.rank
    if found.rank_source == "lowered":
        yield (
            f"The test finds full rank, but there is a plain trend in "
            f"{all_of(plainly_trending(job.y))}, and at full rank the cycle would swallow it. So "
            f"the analysis goes on with rank {found.rank}. {changed_growth(job)}"
        ).strip()
        # The test's own explanation of full rank is for series that do not trend.
        yield from (note for note in found.test.notes if not note.startswith("Full rank"))
        return
    if found.rank != tested:
        yield (
            f"--rank {found.rank} disagrees with the trace test, which finds rank {tested}. "
            + (
                "The test may lack power; but if the relation is not there, the cycle is false."
                if found.rank > tested
                else "A relation that is left out is counted as a trend."
            )
        )
    yield from found.test.notes


def _longer_lags(job: Job, found: Findings) -> Iterator[str]:
    """BIC takes few lags, above all for many series, and too few can make up relations."""
    if job.flags.lags is not None or found.rank_source == "given":
        return
    options = job.terms | job.given("max_lags")
    tested = attempt(rank_test, job.y, lags=found.test.lags, **options).value
    longer = attempt(rank_test, job.y, lags=(found.test.lags or 1) + 1, **options).value
    if tested and longer and abs(longer.rank - tested.rank) >= _UNSTEADY:
        yield (
            f"The rank is not firm: with one more lag, the trace test goes from rank {tested.rank} "
            f"to {longer.rank}. Too few lags can make up relations. Try --lags {longer.lags}."
        )


def _details(
    found: Findings,
    tests: dict[str, RankTest],
    attempts: dict[str, Attempt[RankTest]],
    sensitivity: pd.DataFrame,
) -> Iterator[Block]:
    caption = "The trace statistics against their critical values, and the eigenvalues."
    yield Picture("rank", caption, found.test.plot)
    pvalues = pd.DataFrame({name: test.table["pvalue"] for name, test in tests.items()})
    yield Table(
        pvalues.T.add_prefix("rank ").assign(chosen=[test.rank for test in tests.values()]),
        title="P-values of every test",
        note="Each test takes the first null rank that stands at 5%. Bierens' has little power, "
        "and takes no regressors or dummies.",
        formats="p",
        name="rank_pvalues",
    )
    failures = ((name, str(each.error)) for name, each in attempts.items() if each.error)
    yield from (Paragraph(f"Not run. {text}") for text in by_message(failures))
    yield Table(
        sensitivity,
        title="The rank by the trace test, for each lag order and deterministic case",
        note="By asymptotic p-values. A rank that changes across this table is not a firm finding.",
        name="rank_sensitivity",
    )
