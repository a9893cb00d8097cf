"""Johansen's fit on statsmodels' own data, so that these run anywhere."""

import numpy as np
import pytest
from statsmodels.tsa.vector_ar.vecm import VECM

import subspace_coint as sc
from benchmarks.evidence_solvers import collinear_pair, exact_eigenvalue
from subspace_coint.data.terms import CASES
from tests.shared import assert_close

Y = sc.datasets.us_macro()


@pytest.mark.parametrize(
    ("case", "theirs"), list(zip(CASES, ["n", "ci", "co", "coli", "colo"], strict=True))
)
@pytest.mark.parametrize("lags", [1, 3])
def test_statsmodels_agrees(case, theirs, lags):
    fit = sc.johansen(Y, rank=2, lags=lags, deterministic=case)
    peer = VECM(Y.to_numpy(), k_ar_diff=lags - 1, coint_rank=2, deterministic=theirs).fit()
    assert_close(fit.beta, peer.beta)
    assert_close(fit.alpha, peer.alpha)
    assert_close(fit.model.Omega, peer.sigma_u)
    assert_close(fit.loglik, peer.llf)
    assert_close(fit.residuals, peer.resid)
    mean, lower, _ = peer.predict(8, alpha=0.05)
    assert_close(fit.forecast(8).mean - Y.iloc[-1], mean - Y.iloc[-1].to_numpy())
    assert_close(fit.forecast(8).lower, lower, 1e-9)
    assert_close(fit.impulse_response(8).values, peer.orth_ma_rep(8))


def test_figures_from_gretl_and_urca():
    fit = sc.johansen(Y, rank=2, lags=2)
    cycle = fit.trend_cycle().cycle.realgdp
    assert cycle[["1982Q4", "2009Q2"]].tolist() == pytest.approx([-5.717256, -0.517944], abs=1e-6)
    impact = fit.long_run_impact.loc["realgdp"].tolist()
    assert impact == pytest.approx([-1.394395, 2.350739, 0.153463], abs=1e-6)


def test_the_vecm_and_its_state_space_form_forecast_alike():
    fit = sc.johansen(Y, rank=2, lags=2, deterministic="restricted-trend")
    for ahead in (fit.forecast(8), fit.model.forecast(Y, 8)):
        assert ahead.mean.realgdp["2011Q3"] == pytest.approx(955.0670, abs=5e-5)


def test_the_summary_states_its_conventions():
    text = sc.johansen(Y, rank=2, lags=2).summary()
    for fact in ("case 3", "2 in levels", "1 in differences", "1959Q3 to 2009Q3", "T = 201"):
        assert fact in text


def test_too_few_rows_are_counted():
    with pytest.raises(sc.DataError, match=r"4 lags of 3 series need at least 20 rows.*Try lags=2"):
        sc.johansen(Y[:15], rank=2, lags=4)


def test_a_dummy_in_the_presample_is_named():
    with pytest.raises(sc.DataError, match="x1 is all zero after the first 2 rows"):
        sc.johansen(Y, rank=2, lags=2, exog=np.arange(len(Y)) == 1)


def test_a_series_outside_the_relation_is_not_normalised_on():
    walk, w, noise = np.random.default_rng(0).normal(size=(3, 300))
    fit = sc.johansen(np.column_stack([walk.cumsum(), w.cumsum(), w.cumsum() + noise]), rank=1)
    with pytest.warns(sc.CointWarning, match="normalised on y2"):
        assert fit.beta[1].tolist() == pytest.approx([0, 1, -1], abs=0.05)
    with pytest.warns(sc.CointWarning, match="barely involve y1"):
        other = fit.normalize("y1")
    assert other.beta.iloc[0, 0] == 1
    assert_close(other.alpha @ other.beta.T, fit.alpha @ fit.beta.T, 1e-12)


@pytest.mark.parametrize("digits", [5, 10])
def test_the_default_solver_keeps_its_digits_and_warns(digits):
    y = collinear_pair(digits)
    with pytest.warns(sc.CointWarning, match="y2 is nearly dependent on y1"):
        fit = sc.johansen(y, rank=1, lags=2, deterministic="none")
    assert fit.canonical_correlations[0] ** 2 == pytest.approx(exact_eigenvalue(y), rel=1e-11)


@pytest.mark.parametrize("solver", ["moments", "qr-pivoted", "qr-joint"])
@pytest.mark.parametrize("digits", [3, 5, 7, 10, 13])
@pytest.mark.filterwarnings("error")
def test_no_other_solver_breaks_down_in_silence(solver, digits):
    y = collinear_pair(digits)
    try:
        fit = sc.johansen(y, rank=1, lags=2, deterministic="none", solver=solver)
    except (sc.CointWarning, sc.DataError):
        return
    assert fit.canonical_correlations[0] ** 2 == pytest.approx(exact_eigenvalue(y), rel=1e-7)


@pytest.mark.parametrize("case", CASES[1:])
def test_the_precise_route_gives_the_same_model(case):
    near = Y.assign(realinv=Y.realgdp + 1e-6 * Y.realinv)
    fit, plain = (sc.johansen(y, rank=2, lags=3, deterministic=case) for y in (near, Y))
    assert_close(fit.forecast(8).upper.realcons, plain.forecast(8).upper.realcons, 1e-7)
    assert_close(fit.residuals.realgdp, plain.residuals.realgdp, 1e-5)
