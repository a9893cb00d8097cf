"""The rank that `analyze` works with, and its fits by every method at that rank."""

from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

from subspace_coint.api.diagnostics import Diagnostics
from subspace_coint.api.estimation import option_names
from subspace_coint.api.fit import Fit
from subspace_coint.api.fitting import fit
from subspace_coint.api.methods import METHODS
from subspace_coint.api.rank_result import RankTest
from subspace_coint.api.rank_test import rank_test
from subspace_coint.api.restricted import RestrictionTest
from subspace_coint.cli.analysis.job import Attempt, Job, attempt
from subspace_coint.cli.analysis.symptoms import plainly_trending
from subspace_coint.data.options import whole
from subspace_coint.errors import OptionError
from subspace_coint.likelihood.size import is_quick

RESTRICTED = "restricted"
_PREFERRED = ("pooled", "ssecm", "johansen")
_TEST_OPTIONS = ("lags", "max_lags", "solver")


@dataclass(frozen=True, eq=False)
class Findings:
    """`fits` begins with the one that leads. `all_ranks` is the lead's average over the ranks."""

    test: RankTest
    rank: int
    rank_source: Literal["given", "test", "lowered"]
    fits: dict[str, Fit]
    attempts: dict[str, Attempt[Fit]]
    too_slow: list[str]
    all_ranks: Any
    restriction: RestrictionTest | None
    checks: Attempt[Diagnostics]

    @property
    def lead_name(self) -> str:
        return next(iter(self.fits))

    @property
    def lead(self) -> Fit:
        return self.fits[self.lead_name]


def investigate(job: Job) -> Findings:
    if job.flags.rank is not None:
        whole(f"--rank, for {job.series} series,", job.flags.rank, 0, job.series)
    names, too_slow = _methods(job)
    test = likelihood_test(job, "trace").required()
    rank, source = _working_rank(job, test)
    attempts: dict[str, Attempt[Fit]] = {}
    restriction = None
    if job.flags.restrict:
        restricted = attempt(_restricted, job, rank)
        restriction = restricted.required()
        attempts[RESTRICTED] = Attempt(restriction.fit, None, restricted.notes)
    attempts |= {name: fit_by(job, name, rank) for name in names}
    fits = {name: each.value for name, each in attempts.items() if each.value is not None}
    _require_results(job, names, attempts)
    lead_name, lead = next(iter(fits.items()))
    all_ranks = None
    pools = lead_name != RESTRICTED and METHODS[lead_name].pools_ranks
    if pools and source != "given" and is_quick(*job.y.shape):
        all_ranks = fit_by(job, lead_name, None).value
    checks = attempt(lead.diagnostics)
    return Findings(test, rank, source, fits, attempts, too_slow, all_ranks, restriction, checks)


def likelihood_test(job: Job, method: str) -> Attempt[RankTest]:
    options = job.given(*_TEST_OPTIONS, "bootstrap", "wild", "seed")
    return attempt(rank_test, job.y, method=method, **job.terms, **options)


def fit_by(job: Job, method: str, rank: int | None) -> Attempt[Fit]:
    options = job.given(*option_names(method))
    return attempt(fit, method, job.y, rank=rank, **job.terms, **options)


def relations_of(fit: Fit) -> pd.DataFrame:
    """β with the rows of its restricted terms."""
    return pd.concat([fit.beta, fit.beta_terms]) if len(fit.beta_terms) else fit.beta


def _methods(job: Job) -> tuple[list[str], list[str]]:
    """The methods to run, lead first, and those left out for the time that they would take."""
    if job.flags.methods:
        return list(dict.fromkeys(job.flags.methods)), []
    if job.restricted_exog is not None:
        return ["johansen"], []
    names = [name for name in dict.fromkeys([*_PREFERRED, *METHODS]) if name in METHODS]
    if is_quick(*job.y.shape, all_ranks=False):
        return names, []
    slow = [name for name in names if METHODS[name].slow]
    return [name for name in names if name not in slow], slow


def _working_rank(job: Job, test: RankTest) -> tuple[int, Literal["given", "test", "lowered"]]:
    if job.flags.rank is not None:
        return job.flags.rank, "given"
    # With a trend in the relations, a trending series may well be stationary about it.
    lacks_trend = not job.flags.deterministic.endswith("trend")
    if test.rank == job.series and lacks_trend and plainly_trending(job.y):
        return test.rank - 1, "lowered"
    return test.rank, "test"


def _restricted(job: Job, rank: int) -> RestrictionTest:
    if not rank:
        raise OptionError("The rank is 0, so there is no relation to restrict. Give --rank 1.")
    johansen: Any = fit_by(job, "johansen", rank).required()
    return johansen.restrict(*job.flags.restrict)


def _require_results(job: Job, names: list[str], attempts: dict[str, Attempt[Fit]]) -> None:
    """Some method must succeed, and no flag may go without effect."""
    if all(attempts[name].value is None for name in names):
        attempts.get("johansen", attempts[names[0]]).required()
    every = dict.fromkeys(option for name in METHODS for option in option_names(name))
    for option in job.given(*(option for option in every if option not in _TEST_OPTIONS)):
        takers = [attempts[name] for name in names if option in option_names(name)]
        if not takers:
            others = ", ".join(name for name in METHODS if option in option_names(name))
            raise OptionError(
                f"None of these methods has the option {option}. Leave it out, or add one of "
                f"{others} to --methods."
            )
        if all(each.value is None for each in takers):
            takers[0].required()
