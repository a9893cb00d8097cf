"""What could mislead in a rank test: mostly, the cases in which the tables do not hold."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from subspace_coint.api.rank_evidence import Evidence, Request
from subspace_coint.api.rank_methods import RANK_METHODS
from subspace_coint.api.wording import LOST_DIGITS, rounded_copy_note
from subspace_coint.data.dependence import Dependence
from subspace_coint.data.sample import Sample
from subspace_coint.errors import all_of
from subspace_coint.limits.tables import critical_value, pvalues
from subspace_coint.linalg.stacks import Array, Mask, some
from subspace_coint.vecm.integration import SIGNIFICANCE, twice_integrated
from subspace_coint.vecm.lags import choose_lags, default_max_lags
from subspace_coint.vecm.rank import DRIFTLESS, limits

# A regressor whose running sum stays within this many of its largest values adds no trend.
_BOUNDED = 3.0
# With fewer rows than this many times m² p, a 5% subspace test rejects over 10% of true nulls.
_ROWS_FOR_STATE_TRACE, _ROWS_FOR_ROOTS = 7, 3
# Changes this many times larger in the last quarter of the rows than in the first are not I(0).
_GROWTH, _FEWEST_TO_COMPARE = 10, 8
_RESTRICTED = {"constant": "restricted-constant", "trend": "restricted-trend"}


def dependence_note(dependence: Dependence, names: Sequence[Hashable]) -> str:
    if dependence.exact:
        return f"{dependence.text(names)}. The test is of the other series, as if it were absent."
    return rounded_copy_note(dependence, names)


def integration_notes(sample: Sample, names: Sequence[Hashable], d: int = 1) -> Iterator[str]:
    """On the series that look explosive, or I(d + 1). Only Bierens' method has a d above 1."""
    if d > 1:
        sample = replace(sample, y=np.diff(sample.y, d - 1, axis=1))
    growing = _growing(sample.y[0])
    if some(growing):
        yield (
            f"The changes in {', '.join(map(str, compress(names, growing)))} are over "
            f"{_GROWTH} times larger late in the sample than early, as in an explosive series. The "
            "choice of the rank does not allow for that. Take logs or differences."
        )
    if some(beyond := twice_integrated(sample) & ~growing):
        suspicion = f"{all_of(compress(names, beyond))} may be I({d + 1}): a unit root in the"
        verdict = f"is not rejected at {SIGNIFICANCE:.0%}"
        yield (
            f"{suspicion} differences of order {d} {verdict}. Try d={d + 1}."
            if d > 1
            else f"{suspicion} changes {verdict}. The tests and the cycle take each series to be "
            "I(1) at most. Use the growth rate, or a ratio such as real money, instead."
        )


def short_sample_note(sample: Sample, options: Mapping[str, Any]) -> Iterator[str]:
    """For an estimator with these options that took its rank from the trace test."""
    request, asked = Request(method="trace"), options.get("lags", "bic")
    longest = options.get("max_lags") or default_max_lags(sample.rows, sample.series)
    # A sample that is long enough for any choice is spared a second search for the lags.
    if isinstance(asked, str) and not _true_size(sample, request, max(longest, 1)):
        return
    lags = int(choose_lags(sample, asked, options.get("max_lags"))[0][0])
    if size := _true_size(sample, request, lags):
        yield (
            f"The rank was chosen by tabled p-values, but the sample is short for {sample.series} "
            f"series and lags={lags}: by a rough estimate, the 5% test rejects a true rank 0 in "
            f"{size:.0%} of samples. Check it by rank_test with bootstrap=999."
        )


def cautions(sample: Sample, request: Request, evidence: Evidence, rank: int) -> Iterator[str]:
    family, case = RANK_METHODS[request.method].family, sample.terms.deterministic
    yield from evidence.notes
    if evidence.conditioning is not None and evidence.conditioning < 1e-8:
        yield LOST_DIGITS
    cure = "Use bootstrap=999" + ("." if family == "likelihood" else ' with method="trace".')
    if not request.draws:
        if names := _trending_regressors(sample):
            yield (
                f"The tabled p-values do not hold with {', '.join(names)}: a regressor changes the "
                f"limit law unless it is an impulse or seasonal dummy. {cure}"
            )
        if family == "likelihood" and (size := _true_size(sample, request, evidence.presample)):
            yield (
                f"The sample is short for {sample.series} series and lags={evidence.presample}, so "
                "the tabled p-values are too small: by a rough estimate, the "
                f"{100 * request.significance:g}% test rejects a true rank 0 in {size:.0%} of "
                f"samples. {cure}"
            )
        if family == "subspace" and sample.rows < (needed := _rows(sample, request, evidence)):
            yield (
                f"The sample is short for {sample.series} series and past={evidence.presample}: "
                f"below some {needed:,} rows the tabled p-values are too small, and the test finds "
                f"relations that are not there. {cure}"
            )
    if rank == sample.series and case in DRIFTLESS and request.drift and family != "nonparametric":
        yield (
            "Full rank says that every series is stationary. But the test also finds it, falsely, "
            f'in about a third of samples that lack the trend that deterministic="{case}" assumes. '
            f"If the series do not {'drift' if case == 'constant' else 'accelerate'}, "
            f'use deterministic="{_RESTRICTED[case]}".'
        )


def _growing(y: Array) -> Mask:
    """Every limit law assumes changes of a steady size, which explosive series do not have."""
    part = len(y) // 4
    if part < _FEWEST_TO_COMPARE:
        return np.zeros(y.shape[1], bool)
    sizes = np.abs(y[1:] - y[:-1])
    early, late = sizes[:part].sum(axis=0), sizes[-part:].sum(axis=0)
    return (late > _GROWTH * early) & (early > 0)


def _trending_regressors(sample: Sample) -> list[str]:
    """Regressors whose effect adds up in the levels, or that join the relations."""
    terms = sample.terms
    if sample.exog is None:
        return []
    x = sample.exog[:, : len(terms.exog)]
    harmless = _stays_bounded(x)
    if terms.has_constant and terms.deterministic != "restricted-constant":
        harmless |= _stays_bounded(x - x.mean(axis=0))
    free = [name for name, fine in zip(terms.exog, harmless, strict=True) if not fine]
    return [*free, *terms.restricted_exog]


def _stays_bounded(x: Array) -> Mask:
    return np.abs(x.cumsum(axis=0)).max(axis=0) <= _BOUNDED * np.abs(x).max(axis=0)


def _true_size(sample: Sample, request: Request, lags: int) -> float | None:
    """The size by the factor (T − mk)/T of Reinsel and Ahn (1992), if it is twice that asked."""
    law = limits(request.method, sample.terms.deterministic, sample.series, request.drift)[0]
    shrunk = critical_value(law, request.significance) * (
        1 - sample.series * lags / (sample.rows - lags)
    )
    if shrunk > critical_value(law, min(2 * request.significance, 0.75)):
        return None
    return float(pvalues([law], np.array([shrunk]))[0])


def _rows(sample: Sample, request: Request, evidence: Evidence) -> int:
    """The rows that a subspace test needs to hold its size."""
    multiple = _ROWS_FOR_STATE_TRACE if request.method == "state-trace" else _ROWS_FOR_ROOTS
    return multiple * sample.series**2 * evidence.presample
