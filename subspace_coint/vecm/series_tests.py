"""For each series, three likelihood ratios at the given rank (Juselius 2006).

Stationarity: one relation is that series alone. Exclusion: it is in no relation. Weak exogeneity:
it adjusts to none.
"""

from collections.abc import Iterator

import numpy as np

from subspace_coint.vecm.factor import Factor
from subspace_coint.vecm.restrictions.hypothesis import Hypothesis
from subspace_coint.vecm.restrictions.maximise import maximise
from subspace_coint.vecm.restrictions.normalise import Entry
from subspace_coint.vecm.restrictions.problem import Problem
from subspace_coint.vecm.restrictions.switching import FEW_STARTS

TESTS = ("stationarity", "exclusion", "weak_exogeneity")
# With a restricted constant or trend, stationarity needs a search for each series.
_MOST_SEARCHED = 120


def stationary_entries(data: Factor, series: int, relation: int) -> list[Entry]:
    """The relation is this series, about the restricted constant or trend if there is one."""
    free = data.series if data.terms.restricts_polynomial else None
    return [(row, relation, float(row == series)) for row in range(data.width) if row != free]


def series_tests(data: Factor, rank: int) -> Iterator[tuple[int, str, float, int, bool]]:
    """The series, the test, its statistic, its degrees of freedom, and whether it converged."""
    problem = Problem.of(data)
    free = Hypothesis.unrestricted(problem, rank)
    least = problem.least_deviance(rank)[0]
    slow = data.terms.restricts_polynomial and rank > 1 and free.parameters > _MOST_SEARCHED
    for series in range(data.series):
        row = [(series, relation, 0.0) for relation in range(rank)]
        hypotheses = (
            Hypothesis(free.alpha, free.beta.with_entries(stationary_entries(data, series, 0))),
            Hypothesis(free.alpha, free.beta.with_entries(row)),
            Hypothesis(free.alpha.with_entries(row), free.beta),
        )
        for name, hypothesis in list(zip(TESTS, hypotheses, strict=True))[slow:]:
            found = maximise(problem, hypothesis, FEW_STARTS)
            statistic = np.maximum(problem.deviance(found.alpha, found.beta)[0] - least, 0.0)
            yield series, name, float(statistic), hypothesis.df, bool(found.converged[0])
