import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import subspace_coint as sc
from subspace_coint.vecm.restrictions import switching
from tests.shared import assert_close

US, US4 = sc.datasets.us_macro(), sc.datasets.us_macro(unemployment=True)
GREAT_RATIOS = "beta[realgdp] + beta[realcons] + beta[realinv] = 0"
SEARCHED = (
    "beta[realgdp, 1] = beta[realinv, 1] = 0",
    "beta[realgdp, 2] = 1",
    "beta[realcons, 2] = beta[unemp, 2] = 0",
    "alpha[realcons, 1] = 0",
)


def us(y=US, rank=2, **options):
    return sc.johansen(y, rank=rank, lags=2, **options)


def us4(y=US4):
    return us(y, deterministic="restricted-trend")


def long_run(fit):
    return fit.alpha.to_numpy() @ np.vstack([fit.beta, fit.beta_terms]).T


def test_the_great_ratios():
    test = us().restrict(GREAT_RATIOS)
    assert (round(test.statistic, 4), test.df, round(test.pvalue, 4)) == (6.3846, 2, 0.0411)
    assert (test.identified, test.converged) == (False, True)
    assert test.fit.beta.to_numpy().tolist() == [[1, 0], [0, 1], [-1, -1]]
    assert test.statistic == pytest.approx(2 * (us().loglik - test.fit.loglik))
    assert "closed form" in test.summary()


def test_consumption_is_weakly_exogenous():
    test = us().restrict("alpha[realcons] = 0")
    assert (round(test.statistic, 4), test.df, round(test.pvalue, 4)) == (1.1910, 2, 0.5513)
    assert not test.fit.alpha.loc["realcons"].any()


def test_the_restricted_model_forecasts_by_its_own_equation():
    fit, y = us().restrict(GREAT_RATIOS).fit, US.to_numpy()
    constant = fit.coefficients.filter(like="phi", axis=0)["estimate"].to_numpy()
    change = long_run(fit) @ y[-1] + fit.gamma.to_numpy() @ (y[-1] - y[-2]) + constant
    assert_allclose(fit.forecast(1).mean.iloc[0], y[-1] + change, rtol=1e-12)


def test_words_and_matrices_agree():
    fit, H = us4(), pd.DataFrame({"a": [-1, 1, 0, 0], "b": [-1, 0, 1, 0]}, index=US4.columns)
    words = fit.restrict(GREAT_RATIOS, "beta[unemp] = 0", "alpha[realinv] = 3 * alpha[realgdp]")
    B = [[1, 0, 0], [0, 1, 0], [3, 0, 0], [0, 0, 1]]
    with_trend = np.block([[H.to_numpy(), np.zeros((4, 1))], [np.array([0, 0, 1])]])
    for beta in (H, H.iloc[::-1], H.to_numpy(), with_trend @ [[1, 2, 3], [0, 1, 5], [4, 0, 1]]):
        matrices = fit.restrict(beta=beta, alpha=B)
        assert (matrices.df, matrices.statistic) == (words.df, pytest.approx(words.statistic))
        assert_close(matrices.fit.beta, words.fit.beta)


def test_restrictions_that_only_identify_change_nothing():
    fit = us()
    test = fit.restrict("beta[realcons, 1] = 2", "beta[realinv, 1] = 0", "beta[realgdp, 2] = 0")
    assert (test.df, test.statistic, test.pvalue, test.identified) == (0, 0, 1, True)
    assert test.fit.beta.loc["realcons", 1] == 2
    assert_close(long_run(test.fit), long_run(fit), 1e-10)


def test_restrictions_in_two_steps_add_up():
    first = us4().restrict(*SEARCHED[:3])
    second, both = first.fit.restrict(SEARCHED[3]), us4().restrict(*SEARCHED)
    assert first.df + second.df == both.df
    assert first.statistic + second.statistic == pytest.approx(both.statistic, abs=1e-8)


def brute_force(fit, alpha_mask, beta_mask, starts):
    """The least likelihood ratio that a general optimiser finds, from moment matrices."""
    from scipy.optimize import minimize

    y = fit.data.to_numpy()
    changes = np.diff(y, axis=0)
    Z = np.c_[np.ones(len(y) - 2), changes[:-1]]
    both = np.c_[changes[1:], y[1:-1], np.arange(len(Z))]
    both -= Z @ np.linalg.lstsq(Z, both)[0]
    both[:, 4:] /= both[:, 4:].std(axis=0)
    S, split = both.T @ both / len(Z), alpha_mask.sum()

    def objective(free):
        alpha, beta = np.zeros(alpha_mask.shape), np.zeros(beta_mask.shape)
        alpha[alpha_mask], beta[beta_mask] = free[:split], free[split:]
        weights = np.hstack([np.eye(4), -alpha @ beta.T])
        slope = -2 * np.linalg.solve(weights @ S @ weights.T, weights @ S)[:, 4:]
        gradient = np.r_[(slope @ beta)[alpha_mask], (slope.T @ alpha)[beta_mask]]
        return np.linalg.slogdet(weights @ S @ weights.T)[1], gradient

    points = np.random.default_rng(0).normal(size=(starts, split + beta_mask.sum())) / 3
    least = min(minimize(objective, x, jac=True, options={"gtol": 1e-8}).fun for x in points)
    return len(Z) * (least - np.linalg.slogdet(fit.model.Omega)[1])


@settings(max_examples=15)
@given(
    st.sets(st.tuples(st.integers(0, 3), st.integers(0, 1)), max_size=3),
    st.sets(st.tuples(st.integers(0, 4), st.integers(0, 1)), min_size=3, max_size=5),
)
def test_zero_restrictions_reach_the_maximum_with_the_jacobians_df(alpha_zeros, beta_zeros):
    fit, rows = us4(), [*US4.columns, "trend"]
    masks, texts = [np.ones((4, 2), bool), np.ones((5, 2), bool)], []
    for block, zeros, mask in zip(("alpha", "beta"), (alpha_zeros, beta_zeros), masks, strict=True):
        for row, j in sorted(zeros):
            mask[row, j] = False
            texts.append(f"{block}[{rows[row]}, {j + 1}] = 0")
    alpha, beta = (np.random.default_rng(1).normal(size=mask.shape) * mask for mask in masks)
    assume(np.linalg.matrix_rank(alpha @ beta[:4].T) == 2)
    test = fit.restrict(*texts)
    jacobian = [np.outer(np.eye(4)[i], beta[:, j]).ravel() for i, j in np.argwhere(masks[0])]
    jacobian += [np.outer(alpha[:, j], np.eye(5)[i]).ravel() for i, j in np.argwhere(masks[1])]
    assert test.df == (4 + 5 - 2) * 2 - np.linalg.matrix_rank(jacobian)
    assert not test.fit.alpha.to_numpy()[~masks[0]].any()
    assert not np.vstack([test.fit.beta, test.fit.beta_terms])[~masks[1]].any()
    assert test.statistic == pytest.approx(2 * (fit.loglik - test.fit.loglik), abs=1e-7)
    assert test.statistic <= brute_force(fit, *masks, starts=5) + 1e-6


def test_a_restriction_across_relations_holds():
    ties = "beta[realgdp, 1] = beta[realcons, 2] = 1", "beta[realcons, 1] = beta[realgdp, 2] = 0"
    test = us().restrict(*ties, "beta[realinv, 1] = beta[realinv, 2]")
    slopes = test.fit.beta.loc["realinv"]
    assert (test.df, test.identified, test.converged, slopes[1]) == (1, True, True, slopes[2])
    # Equal slopes say that realgdp − realcons is a relation.
    assert test.statistic == pytest.approx(us().restrict(known=[1, -1, 0]).statistic, abs=1e-8)


@pytest.mark.parametrize("scales", [[1e-12, 1, 1e12, 1e3], [1e12, 1e-6, 1e-12, 1]])
@pytest.mark.parametrize("texts", [SEARCHED, ("alpha[realcons] = 0",), ("beta[realinv] = 0",)])
def test_units_do_not_matter(scales, texts):
    plain, scaled = us4().restrict(*texts), us4(US4 * scales).restrict(*texts)
    assert (scaled.df, scaled.statistic) == (plain.df, pytest.approx(plain.statistic, abs=1e-7))
    assert_close(scaled.fit.forecast(4).mean / scales, plain.fit.forecast(4).mean, 1e-9)
    assert_allclose(scaled.fit.coefficients["z"], plain.fit.coefficients["z"], rtol=1e-5)


def test_restrictions_may_carry_the_units():
    text = "beta[realgdp] * 1e-9 + beta[realcons] + 1e9 * beta[realinv] = 0"
    assert us(US * [1e-9, 1, 1e9]).restrict(text).statistic == pytest.approx(6.3846, abs=5e-5)


@pytest.mark.parametrize("case", ["constant", "restricted-constant"])
def test_high_levels_do_not_matter(case):
    plain, high = (us(y, deterministic=case).restrict(GREAT_RATIOS) for y in (US, US + 1e9))
    assert (high.df, high.statistic) == (plain.df, pytest.approx(plain.statistic, abs=1e-3))


def test_a_stationary_series_among_integrated_ones():
    random = np.random.default_rng(0)
    e, walk = random.normal(size=(3, 500)), random.normal(size=500).cumsum()
    y = pd.DataFrame({"a": walk + e[0], "level": 5 + e[1], "b": 2 * walk + e[2]})
    fit = sc.johansen(y, rank=2, lags=1, deterministic="restricted-constant")
    test = fit.restrict(stationary="level")
    assert (test.df, test.converged) == (1, True)
    assert_allclose(test.fit.beta, [[0, 1], [1, 0], [0, -0.5]], atol=0.02)
    assert test.fit.beta_terms.loc["const", 1] == pytest.approx(-5, abs=0.15)
    assert (fit.series_tests().table["stationarity", "pvalue"] > 0.01).tolist() == [0, 1, 0]


@pytest.mark.parametrize("fit", [us(), us4()], ids=["closed form", "searched"])
def test_the_table_of_series_holds_the_single_tests(fit):
    for name, row in fit.series_tests().table.iterrows():
        single = {
            "stationarity": fit.restrict(stationary=[name]),
            "exclusion": fit.restrict(f"beta[{name}] = 0"),
            "weak_exogeneity": fit.restrict(f"alpha[{name}] = 0"),
        }
        for key, test in single.items():
            assert_allclose(row[key], [test.statistic, test.df, test.pvalue], atol=1e-8)


def test_the_restricted_fit_does_what_any_fit_does(tmp_path):
    test = us4(US4.iloc[:-2]).restrict(*SEARCHED)
    fit = test.fit
    fit.save(tmp_path / "fit.json")
    loaded = sc.load(tmp_path / "fit.json")
    assert loaded.summary() == fit.summary()
    assert loaded.forecast(4).mean.equals(fit.forecast(4).mean)
    bands = [each.bootstrap(draws=39, level=0.9, seed=0).beta for each in (fit, loaded)]
    assert bands[0].lower.equals(bands[1].lower)
    assert ((bands[0].lower == bands[0].upper) == (fit.beta_stderr == 0)).all(axis=None)
    parts = fit.trend_cycle()
    assert_close(parts.trend + parts.cycle, fit.data.loc[parts.trend.index])
    assert_allclose(fit.beta.T @ fit.long_run_impact, 0, atol=1e-9)
    assert fit.update(US4.iloc[-2:]).coefficients.equals(fit.coefficients)
    assert test.plot().axes


def test_a_restricted_fit_can_be_normalised_as_far_as_it_allows():
    fit = us().restrict(GREAT_RATIOS).fit.normalize("realinv", "realgdp")
    assert fit.beta.to_numpy().tolist() == [[0, 1], [-1, -1], [1, 0]]
    with pytest.raises(sc.OptionError, match="do not allow"):
        us4().restrict(*SEARCHED).fit.normalize("realcons", "realinv")


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(switching, "_ROUNDS", 1)
    with pytest.warns(sc.CointWarning, match="did not converge"):
        test = us4().restrict(*SEARCHED)
    assert not test.converged
    assert "did not converge" in test.fit.summary()


@pytest.mark.parametrize(
    ("texts", "options", "cause"),
    [
        ((), {}, "at least one"),
        (("beta[realgdp, 1] = 1", "2 * beta[realgdp, 1] = 3"), {}, "contradict"),
        (("alpha[realgdp] = 0.1",), {}, "no constant"),
        (("alpha[realgdp, 1] = beta[realgdp, 1]",), {}, "mixes"),
        (("beta[realgdp] = beta[realinv] = 0",), {}, "fewer than 2 independent"),
        (("alpha[realgdp] = alpha[realinv] = 0",), {}, "fewer than 2 independent"),
        (("beta[const] = 0",), {}, "no entry 'const'"),
        ((), {"beta": np.ones((2, 3))}, "a row for each of realgdp"),
        ((), {"beta": np.ones((4, 2))}, "it has 4 rows"),
        ((), {"beta": np.zeros((3, 2))}, "fewer than 2 independent"),
        ((), {"alpha": [[1, np.nan]] * 3}, "finite"),
        ((), {"beta": "realgdp"}, "finite"),
        ((), {"known": np.eye(3)}, "rank is 2"),
        ((), {"known": [[1, 2], [1, 2], [0, 0]]}, "fewer than 2 independent"),
        ((), {"known": [0, 0, 0]}, "fewer than 2 independent"),
        ((), {"stationary": "unemp"}, "the series are"),
    ],
)
def test_impossible_restrictions_are_refused(texts, options, cause):
    with pytest.raises(sc.OptionError, match=cause):
        us().restrict(*texts, **options)


def test_rank_zero_has_nothing_to_restrict():
    with pytest.raises(sc.OptionError, match="rank 0"):
        us(rank=0).restrict(GREAT_RATIOS)


def test_the_search_finds_a_narrow_peak_where_two_relations_share_a_trend():
    fit = sc.johansen(US4, rank=2, lags=1, deterministic="restricted-trend")
    first = "beta[realcons, 1] = beta[realinv, 1] = beta[trend, 1] = 0"
    test = fit.restrict(first, "beta[realgdp, 2] = beta[realinv, 2] = beta[unemp, 2] = 0")
    # A broad peak, with a ratio of 35.73, draws nearly nine in ten random starts.
    assert test.converged
    assert test.statistic == pytest.approx(27.6505, abs=1e-4)
    known = np.vstack([test.fit.beta, test.fit.beta_terms])
    assert fit.restrict(known=known).statistic == pytest.approx(test.statistic, abs=1e-6)
