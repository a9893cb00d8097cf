"""The table of rank tests, and the rank that each chooses for every member of a stack."""

from typing import Any, Literal, NamedTuple

import numpy as np

from subspace_coint.data.options import choice
from subspace_coint.data.sample import Sample
from subspace_coint.limits.tables import critical_value
from subspace_coint.linalg.stacks import Indices
from subspace_coint.nonparametric import bierens
from subspace_coint.subspace import rank_tests
from subspace_coint.vecm.rank import choose_rank, first_accepted


class RankMethod(NamedTuple):
    title: str
    family: Literal["likelihood", "subspace", "nonparametric"]


RANK_METHODS = {
    "trace": RankMethod("Johansen's trace test", "likelihood"),
    "max-eigenvalue": RankMethod("Johansen's max-eigenvalue test", "likelihood"),
    "state-trace": RankMethod("Subspace state-trace test", "subspace"),
    "eigenvalue-sum": RankMethod("Subspace eigenvalue-sum test", "subspace"),
    "real-part-sum": RankMethod("Subspace real-part-sum test", "subspace"),
    "last-eigenvalue": RankMethod("Subspace last-eigenvalue test", "subspace"),
    "bierens": RankMethod("Bierens' λ-min test", "nonparametric"),
}


def chosen_ranks(
    method: str, sample: Sample, *, significance: float = 0.05, drift: bool = True, **options: Any
) -> Indices:
    """Each member's rank by the tabled critical values, or −1 where the test fails."""
    family = RANK_METHODS[choice("method", method, RANK_METHODS)].family
    with np.errstate(all="ignore"):
        if family == "likelihood":
            return choose_rank(
                sample, statistic=method, significance=significance, drift=drift, **options
            )
        if family == "subspace":
            laws = rank_tests.limits(method, sample.terms.deterministic, sample.series, drift)
            critical = [critical_value(law, significance) for law in laws]
            statistics = np.full((sample.size, sample.series), np.nan)
            for rank, problem, values in rank_tests.null_statistics(sample, method, **options):
                statistics[problem.members, rank] = values
            rejected = statistics > critical
        else:
            means = bierens.weighted_means(sample.y, seasons=sample.terms.seasons, **options)
            statistics = means.statistics()
            rejected = statistics < bierens.critical_values(sample.series, significance)
    return np.where(np.isfinite(statistics).all(axis=-1), first_accepted(rejected), -1)
