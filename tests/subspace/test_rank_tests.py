import numpy as np
import pytest
from scipy import stats

import subspace_coint as sc
from subspace_coint.api.rank_methods import chosen_ranks
from subspace_coint.data.sample import Sample
from subspace_coint.data.terms import Terms
from subspace_coint.limits.tables import pvalues
from subspace_coint.subspace.rank_tests import STATISTICS, limits, null_statistics
from tests.shared import assert_close

ROWS = 600
TIME = np.arange(ROWS)[:, None]


def mixed(count, seed):
    """Three series with two trends, whose steps are moving averages."""
    e = np.random.default_rng(seed).standard_normal((count, ROWS + 1, 3))
    z = e[:, 1:] + 0.3 * e[:, :-1]
    z[..., :2] = z[..., :2].cumsum(axis=1)
    return z @ np.array([[1, 0.5, -1], [0.3, 1, 2], [1, -1, 0.5]])


@pytest.mark.parametrize("statistic", STATISTICS)
@pytest.mark.parametrize(
    ("case", "drift", "path"),
    [
        ("none", True, 0),
        ("restricted-constant", True, 50),
        ("constant", False, 50),
        ("constant", True, 2 * TIME),
        ("restricted-trend", True, 2 * TIME),
        ("trend", False, 2 * TIME),
        ("trend", True, TIME**2 / 50),
    ],
    ids=["none", "mean", "unused drift", "drift", "trend", "unused square", "square"],
)
def test_under_the_null_the_pvalues_are_uniform(statistic, case, drift, path):
    sample = Sample(mixed(300, seed=1) + path * np.array([1, 0.5, -1]), Terms(case))
    found = null_statistics(sample, statistic, order=5, past=3, future=3)
    [values] = [values for rank, _, values in found if rank == 1]
    p = pvalues([limits(statistic, case, 3, drift)[1]], values[:, None])[:, 0]
    assert stats.kstest(p, "uniform").statistic < 0.11


@pytest.mark.parametrize("statistic", STATISTICS)
def test_the_true_rank_is_found(statistic):
    ranks = chosen_ranks(statistic, Sample(mixed(200, seed=2), Terms("restricted-constant")))
    assert ranks.min() == 1
    assert np.mean(ranks == 1) > 0.88


def test_with_one_lag_they_are_statistics_of_a_var():
    y, options = mixed(1, seed=3)[0], {"past": 1, "future": 1, "order": 3}
    trace = sc.rank_test(y, lags=1).table
    assert_close(sc.rank_test(y, method="state-trace", **options).table, trace)
    A = np.linalg.lstsq(np.column_stack([y[:-1], np.ones(ROWS - 1)]), y[1:])[0][:3]
    u = np.array(sorted((ROWS - 1) * (np.linalg.eigvals(A) - 1), key=abs))
    for statistic, expected in {
        "eigenvalue-sum": np.abs(u).cumsum(),
        "real-part-sum": -u.real.cumsum(),
        "last-eigenvalue": np.abs(u),
    }.items():
        found = sc.rank_test(y, method=statistic, **options).table["statistic"]
        assert_close(found, expected[::-1])
