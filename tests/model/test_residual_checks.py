import numpy as np
import pytest
from numpy.testing import assert_allclose

from subspace_coint.model import residual_checks as checks


def noise(rows, series, seed=0):
    random = np.random.default_rng(seed)
    return random.normal(size=(rows, series)) @ random.normal(size=(series, series))


def test_autocorrelation_is_the_rao_f_of_a_multivariate_regression():
    from statsmodels.multivariate.manova import MANOVA

    e, regressors = noise(60, 3), noise(60, 4, seed=1)
    lagged = [np.vstack([np.zeros((lag, 3)), e[:-lag]]) for lag in (1, 2)]
    model = MANOVA(e, np.hstack([regressors, *lagged]))
    wilks = model.mv_test([("lags", np.eye(10)[4:])])["lags"]["stat"].loc["Wilks' lambda"]
    expected = wilks[["F Value", "Num DF", "Den DF", "Pr > F"]].astype(float)
    assert_allclose(checks.autocorrelation(e, regressors, 2), expected, rtol=1e-9)


def test_for_one_series_it_is_breusch_and_godfreys_f():
    import statsmodels.api as sm

    regressors = sm.add_constant(noise(50, 2))
    e = sm.OLS(noise(50, 1, seed=3), regressors).fit().resid
    lagged = [np.append(np.zeros(lag), e[:-lag]) for lag in (1, 2, 3)]
    wider = sm.OLS(e, np.column_stack([regressors, *lagged])).fit()
    statistic, pvalue, _ = wider.compare_f_test(sm.OLS(e, regressors).fit())
    ours = checks.autocorrelation(e[:, None], regressors, 3)
    assert_allclose([ours.statistic, ours.pvalue], [statistic, pvalue], rtol=1e-9)


def test_redundant_regressors_cost_no_degrees_of_freedom():
    e, regressors = noise(60, 2), noise(60, 3, seed=1)
    padded = np.hstack([np.zeros((60, 1)), regressors, regressors[:, :1] * 2])
    assert_allclose(checks.autocorrelation(e, padded, 2), checks.autocorrelation(e, regressors, 2))


TESTS = {
    "autocorrelation": lambda e: checks.autocorrelation(e, np.ones((len(e), 1)), 2),
    "normality": checks.normality,
    "arch": lambda e: checks.arch(e, 2),
}


@pytest.mark.parametrize("name", TESTS)
def test_size_on_normal_noise(name):
    rejected = [TESTS[name](noise(200, 2, seed)).pvalue < 0.05 for seed in range(600)]
    assert 0.025 < np.mean(rejected) < 0.075


@pytest.mark.parametrize("name", TESTS)
def test_units_and_order_do_not_matter(name):
    e = noise(80, 3)
    assert_allclose(TESTS[name](e[:, ::-1] * [1e-12, 1, 1e12]), TESTS[name](e), rtol=1e-8)


@pytest.mark.parametrize("name", TESTS)
def test_too_short_a_sample_gives_no_test(name):
    assert TESTS[name](noise(7, 3)) is None


def test_each_test_finds_its_own_fault():
    e = noise(400, 2)
    assert TESTS["autocorrelation"](e[1:] + 0.5 * e[:-1]).pvalue < 1e-6
    assert TESTS["normality"](e**3).pvalue < 1e-6
    assert TESTS["arch"](e * np.repeat([1, 4, 1, 4], 100)[:, None]).pvalue < 1e-4


def test_a_huge_outlier_does_not_hide_a_smaller_one():
    e = np.random.default_rng(0).normal(size=(200, 2))
    e[50, 1], e[120, 1] = 500.0, -8.0
    sizes, limit = checks.outlier_sizes(e)
    assert np.argwhere(abs(sizes) > limit).tolist() == [[50, 1], [120, 1]]
    assert_allclose(sizes[[50, 120], 1], [500, -8], rtol=0.1)


def test_normal_noise_has_an_outlier_once_in_twenty_samples():
    samples = np.random.default_rng(0).normal(size=(2000, 60, 3))
    found = [abs(sizes).max() > limit for sizes, limit in map(checks.outlier_sizes, samples)]
    assert 0.035 < np.mean(found) < 0.065
