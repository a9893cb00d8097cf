"""Johansen's estimator under restrictions, for one data set and then for any number more."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from subspace_coint.data.sample import Sample
from subspace_coint.linalg.stacks import Array
from subspace_coint.model.estimate import Estimate
from subspace_coint.vecm.factor import Factor, factor
from subspace_coint.vecm.johansen import as_estimate, given_relations
from subspace_coint.vecm.restrictions.hypothesis import Hypothesis
from subspace_coint.vecm.restrictions.maximise import Maximum, maximise, rotated
from subspace_coint.vecm.restrictions.normalise import Entry, normalisation, normalised
from subspace_coint.vecm.restrictions.problem import Problem

# A bootstrap draws its data from a model that meets the restrictions, so one peak stands out.
_BOOTSTRAP_STARTS = 4


@dataclass(frozen=True, eq=False)
class Restrictions:
    """What was stated, in numbers and in words, and the entries of β fixed only to normalise it."""

    hypothesis: Hypothesis
    stated: tuple[str, ...]
    pivots: tuple[int, ...]
    normalisation: tuple[Entry, ...]

    @cached_property
    def whole(self) -> Hypothesis:
        return normalised(self.hypothesis, list(self.normalisation))


def first_fit(
    sample: Sample,
    data: Factor,
    hypothesis: Hypothesis,
    stated: tuple[str, ...],
    found: Maximum,
    pivots: list[int],
) -> tuple[Restrictions, Estimate]:
    """Choose the normalisation at one data set's maximum."""
    entries = normalisation(Problem.of(data), hypothesis, found.alpha[0], found.beta[0], pivots)
    restrictions = Restrictions(hypothesis, stated, tuple(pivots), tuple(entries))
    return restrictions, _estimate(sample, data, restrictions, found)


def refit(sample: Sample, lags: int, restrictions: Restrictions) -> Iterator[Estimate]:
    with np.errstate(all="ignore"):
        data = factor(sample, lags)
        found = maximise(Problem.of(data), restrictions.hypothesis, _BOOTSTRAP_STARTS)
        estimate = _estimate(sample, data, restrictions, found)
    if (usable := np.flatnonzero(estimate.usable())).size:
        yield estimate.take(usable)


def _estimate(sample: Sample, data: Factor, restrictions: Restrictions, found: Maximum) -> Estimate:
    relations: tuple[Array, Array] = found.alpha, found.beta
    problem = Problem.of(data)
    if restrictions.normalisation:
        relations = rotated(problem, restrictions.whole, *relations)
    vecm = replace(given_relations(data, *relations), root=problem.root(*relations))
    estimate = as_estimate(vecm, sample, found.correlations)
    return replace(estimate, flags={"searched": found.searched, "not_converged": ~found.converged})
