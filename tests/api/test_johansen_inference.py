"""Standard errors, Wald tests, the trend test and the summary."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import subspace_coint as sc
from subspace_coint.data.terms import CASES

US = sc.datasets.us_macro()
FIT = sc.johansen(US, rank=2, lags=3)


def test_at_full_rank_wald_tests_are_those_of_least_squares():
    import statsmodels.api as sm

    y = US.to_numpy()
    changes = np.diff(y, axis=0)
    X = np.c_[np.ones(len(y) - 3), changes[1:-1], changes[:-2], y[2:-1]]
    plain, fit = sm.OLS(changes[2:, 1], X).fit(), sc.johansen(US, rank=3, lags=3)
    weights = np.array([np.eye(10)[3], np.eye(10)[6], np.eye(10)[7] - 2 * np.eye(10)[1]])
    expected = plain.wald_test((weights, [0, 0, 0.1]), use_f=False, scalar=True)
    test = fit.wald(
        "gamma[realcons, realinv] = 0", "alpha[realcons, 1] = 2 * gamma[realcons, realgdp, 1] + 0.1"
    )
    assert_allclose(
        [test.statistic, test.df, test.pvalue], [expected.statistic, 3, expected.pvalue]
    )


def test_a_test_across_equations_uses_omega():
    y = US.to_numpy()
    changes = np.diff(y, axis=0)
    X = np.c_[np.ones(len(y) - 3), changes[1:-1], changes[:-2], y[2:-1] @ FIT.beta.to_numpy()]
    Omega, row = FIT.model.Omega * 200 / 191, FIT.gamma[2, "realinv"].to_numpy()
    expected = row @ np.linalg.solve(Omega, row) / np.linalg.inv(X.T @ X)[6, 6]
    test = FIT.wald(*(f"gamma[{name}, realinv, 2] = 0" for name in US.columns))
    assert test.statistic == pytest.approx(expected)


def test_one_equation_gives_the_square_of_z():
    for name, row in FIT.coefficients.query("not fixed").iterrows():
        test = FIT.wald(f"{name} = 0")
        assert_allclose([test.statistic, test.pvalue], [row["z"] ** 2, row["pvalue"]], rtol=1e-7)


def test_fixed_entries_are_shown_as_fixed_and_are_not_tested():
    assert FIT.coefficients["fixed"].sum() == FIT.summary().count(" fixed") == 4
    assert FIT.coefficients.query("fixed")["pvalue"].isna().all()
    assert FIT.wald("beta[realgdp, 1] = 1", "alpha[realgdp] = 0", "alpha[realgdp, 1] = 0").df == 2
    assert FIT.wald("beta[realgdp, 1] = 1").pvalue == 1
    with pytest.raises(sc.OptionError, match="fixed"):
        FIT.wald("beta[realgdp, 1] = 0")


def test_standard_errors_match_the_spread_of_the_estimates():
    """Under restrictions on both, of which the one on α is needed to identify β."""
    alpha, beta = [[-0.4, 0], [0.1, -0.5], [0.2, 0.1]], [[1, 0], [0.5, 1], [-1, -0.7]]
    model = sc.StateSpace.from_vecm(alpha=alpha, beta=beta, Omega=np.eye(3) + 0.4)
    texts = "beta[y1, 1] = beta[y2, 2] = 1", "beta[y1, 2] = 0", "alpha[y1, 2] = 0"
    tables = [
        sc.johansen(model.simulate(1000, seed=seed), rank=2, lags=2)
        .restrict(*texts)
        .fit.coefficients
        for seed in range(200)
    ]
    estimate, stderr = (
        pd.concat([t[key] for t in tables], axis=1) for key in ("estimate", "stderr")
    )
    ratios = (estimate.std(axis=1) / (stderr**2).mean(axis=1) ** 0.5).dropna()
    assert len(ratios) == 20
    assert ratios.between(0.8, 1.25).all()


def test_in_long_samples_a_true_hypothesis_is_rejected_about_5_per_cent_of_the_time():
    model = sc.StateSpace.from_vecm(alpha=[-0.4, 0, 0.2], beta=[1, -1, 0.5], Omega=np.eye(3) + 0.4)
    true, pvalues = ("beta[y1] + beta[y2] = 0", "alpha[y2] = 0"), []
    for seed in range(400):
        fit = sc.johansen(model.simulate(2000, seed=seed), rank=1, lags=1)
        pvalues.append([t.pvalue for t in (fit.restrict(*true), fit.wald(*true), fit.trend_test())])
    assert_allclose(np.mean(np.array(pvalues) < 0.05, axis=0), 0.05, atol=0.03)


def test_each_trend_test_compares_two_cases():
    fits = {case: sc.johansen(US, rank=2, lags=2, deterministic=case) for case in CASES}
    for narrow, case, df in zip(CASES[1:], CASES[2:], (1, 2, 1), strict=False):
        test = fits[case].trend_test()
        assert test.statistic == pytest.approx(2 * (fits[case].loglik - fits[narrow].loglik))
        assert test.df == df
    in_relations = fits["restricted-trend"].restrict("beta[trend] = 0")
    assert in_relations.statistic == pytest.approx(fits["restricted-trend"].trend_test().statistic)
    with pytest.raises(sc.ModelError, match="no trend"):
        fits["none"].trend_test()


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize(("series", "rank"), [(3, 0), (3, 1), (3, 3), (1, 0), (1, 1)])
@pytest.mark.parametrize("lags", [1, 2])
def test_every_model_has_a_summary_and_finite_errors(case, series, rank, lags):
    fit = sc.johansen(US.iloc[:, :series], rank=rank, lags=lags, deterministic=case)
    assert "nan" not in fit.summary().lower()
    assert np.isfinite(fit.coefficients["stderr"]).all()
    assert fit.gamma.shape == (series, series * (lags - 1))


def test_the_summary_has_the_coefficients_in_their_places():
    line = next(line for line in FIT.summary().splitlines() if "Δrealcons(t−2)" in line)
    rows = FIT.coefficients.loc[[f"gamma[{name}, realcons, 2]" for name in US.columns]]
    expected = " ".join(f"{row.estimate:.4f} ({row.stderr:.4f})" for row in rows.itertuples())
    assert " ".join(line.split()[1:]) == expected


def test_too_wide_a_model_is_refused_at_once_but_has_a_summary():
    fit = sc.johansen(np.random.default_rng(0).normal(size=(300, 60)).cumsum(0), rank=30, lags=1)
    assert ".coefficients" in fit.summary()
    with pytest.raises(sc.ModelError, match="limit"):
        fit.restrict("alpha[y1] = 0")


@pytest.mark.parametrize("digits", [5, 9])
def test_near_collinear_series_keep_their_inference(digits):
    random = np.random.default_rng(0)
    y, u = 890 + random.normal(size=200).cumsum(), random.normal(size=200)
    close = np.c_[y, y + u * 10.0**-digits]
    apart = np.c_[y, (close[:, 1] - y) * 10.0**digits]
    near, far = (sc.johansen(each, rank=1, lags=2) for each in (close, apart))
    # With the gap normalised to 1, y's coefficient is the same but for the gap's scale.
    expected = far.normalize("y2").beta_stderr.loc["y1", 1] * 10.0**-digits
    assert near.normalize("y2").beta_stderr.loc["y1", 1] == pytest.approx(expected, rel=1e-2)
    test = near.restrict("alpha[y1] = 0")
    assert test.statistic == pytest.approx(far.restrict("alpha[y1] = 0").statistic, abs=1e-2)
    assert test.statistic == pytest.approx(2 * (near.loglik - test.fit.loglik), abs=0.1)
