import json

import numpy as np
import pytest
from scipy import stats
from statsmodels.tsa.adfvalues import mackinnoncrit
from statsmodels.tsa.coint_tables import c_sja, c_sjt

from subspace_coint.errors import DataError
from subspace_coint.limits import simulate, tables
from subspace_coint.limits.brownian import Integrals
from subspace_coint.limits.tables import MAX_TRENDS, critical_value, pvalues, quantiles

TABLED = [tuple(key.split()) for key in tables._table() if " " in key]


def tail(limit, values):
    return pvalues([limit], np.asarray(values, float)[:, None])[:, 0]


@pytest.mark.parametrize(("statistic", "published"), [("trace", c_sjt), ("max-eigenvalue", c_sja)])
@pytest.mark.parametrize(("law", "order"), [("none", -1), ("constant", 0), ("trend", 1)])
def test_the_values_of_mackinnon_haug_and_michelis(statistic, published, law, order):
    for trends in range(1, 13):
        found = tail((statistic, law, trends), published(trends, order))
        np.testing.assert_allclose(found, [0.10, 0.05, 0.01], rtol=0, atol=0.0012)


@pytest.mark.parametrize(("law", "terms"), [("demeaned", "c"), ("detrended", "ct")])
def test_one_trend_is_the_square_of_dickey_and_fullers_t(law, terms):
    found = tail(("trace", law, 1), mackinnoncrit(1, terms) ** 2)
    np.testing.assert_allclose(found, [0.01, 0.05, 0.10], rtol=0, atol=0.001)


@pytest.mark.parametrize(
    ("law", "published"), [("none", 8.1), ("demeaned", 14.1), ("detrended", 21.8)]
)
def test_one_root_has_fullers_law(law, published):
    assert critical_value(("real-part-sum", law, 1), 0.05) == pytest.approx(published, abs=0.15)


@pytest.mark.parametrize("statistic", ["trace", "max-eigenvalue"])
@pytest.mark.parametrize("law", ["constant", "trend"])
def test_one_drifting_trend_is_chi_square(statistic, law):
    values = np.geomspace(1e-6, 500, 50)
    np.testing.assert_allclose(tail((statistic, law, 1), values), stats.chi2.sf(values, 1), 1e-3)
    assert tail((statistic, law, 1), quantiles((statistic, law, 1))) == pytest.approx(
        simulate.LEVELS, abs=0.0015
    )


@pytest.mark.parametrize(("statistic", "law"), TABLED)
def test_every_law_is_a_distribution_that_grows_with_the_trends(statistic, law):
    rows = np.array([quantiles((statistic, law, c)) for c in range(1, MAX_TRENDS + 1)])
    assert (np.diff(rows, axis=0) > 0).all()
    assert (np.diff(rows, axis=1) > 0).all()
    for trends in (1, 2, 13, 50):
        limit = (statistic, law, trends)
        found = tail(limit, np.linspace(-10, 10 * rows[trends - 1, -1], 500))
        assert (np.diff(found) <= 0).all()
        assert found[0] > 0.998
        assert 0 <= found[-1] < 1e-12
        sizes = [0.2, 0.05, 0.03, 0.001]
        assert tail(limit, [critical_value(limit, p) for p in sizes]) == pytest.approx(sizes)


def test_a_failed_member_stays_missing_and_too_many_trends_are_refused():
    assert np.isnan(tail(("trace", "none", 2), [np.nan, 1.0])).tolist() == [True, False]
    with pytest.raises(DataError, match="up to 50 series, but there are 51"):
        critical_value(("trace", "none", 51), 0.05)


def test_fresh_draws_follow_the_table_between_its_rows():
    integrals = Integrals(np.random.default_rng(0), 500, 22, 300)
    for *limit, draws in [*integrals.likelihood_ratios([22]), *integrals.root_statistics([22])]:
        assert stats.kstest(tail(tuple(limit), draws), "uniform").pvalue > 1e-4, limit


@pytest.mark.parametrize(
    ("law", "powers"), [("none", 0), ("demeaned", 1), ("detrended", 2), ("quadratic", 3)]
)
def test_the_roots_of_long_random_walks_follow_the_table(law, powers):
    steps = np.random.default_rng(powers).standard_normal((1000, 1000, 3))
    basis = np.linalg.qr(np.vander(np.linspace(0, 1, 1000), powers))[0]
    walks = steps.cumsum(axis=1) - steps
    walks -= basis @ (basis.T @ walks)
    roots = 1000 * np.linalg.eigvals(np.linalg.solve(walks.mT @ walks, walks.mT @ steps))
    for statistic, draws in {
        "eigenvalue-sum": np.abs(roots).sum(axis=1),
        "real-part-sum": -roots.real.sum(axis=1),
        "last-eigenvalue": np.abs(roots).max(axis=1),
    }.items():
        assert stats.kstest(tail((statistic, law, 3), draws), "uniform").pvalue > 1e-3


def test_the_program_writes_a_table_like_the_one_shipped():
    small = json.loads(simulate.table_text([simulate.Tier((1, 2), 4, 2000)]))
    shipped = tables._table()
    assert small.keys() == shipped.keys()
    assert (small["format"], small["levels"]) == (shipped["format"], shipped["levels"])
    assert shipped["trends"] == [c for tier in simulate.TIERS for c in tier.trends]
    for statistic, law in TABLED:
        found = tail((statistic, law, 2), small[f"{statistic} {law}"][1])
        np.testing.assert_allclose(found, simulate.LEVELS, rtol=0, atol=0.04)
