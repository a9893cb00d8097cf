"""`qml` against other programs and known truths. The conformance suite has the common checks."""

import numpy as np
import pytest
from statsmodels.tsa.arima.model import ARIMA

import subspace_coint as sc
from subspace_coint.likelihood import qml as estimator
from subspace_coint.likelihood.size import is_quick
from tests.shared import assert_close, needs_shared, reference

US = sc.datasets.us_macro()


def walks(rows, series):
    return np.random.default_rng(0).normal(size=(rows, series)).cumsum(axis=0)


def test_one_series_gives_the_exact_arima_fit():
    y = US[["realcons"]]
    fit = sc.qml(y, rank=0, order=2, penalty=False)
    # Two states with one unit root hold an ARIMA(1, 1, 2).
    peer = ARIMA(np.diff(y["realcons"]), order=(1, 0, 2), trend="c").fit()
    assert fit.converged
    assert fit.loglik == pytest.approx(peer.llf, abs=2e-3)
    ahead = fit.forecast(8).mean["realcons"] - y["realcons"].iloc[-1]
    assert_close(ahead, peer.forecast(8).cumsum(), 5e-3)


@needs_shared
def test_the_plain_fit_lands_near_bauers():
    bauer = reference("bauer_qml_macro2")["results"]
    y = US[["realgdp", "realcons"]] - US[["realgdp", "realcons"]].mean()
    fit = sc.qml(y, rank=1, order=3, deterministic="none", penalty=False)
    assert fit.converged
    assert_close(fit.beta, bauer["beta"], 0.01)
    assert_close(fit.model.Omega, bauer["Omega"], 0.05)
    responses = fit.impulse_response(3, orthogonal=False).values[1:]
    assert_close(responses, bauer["impulse_CAjK"][:3], 0.1)


def test_the_penalty_costs_likelihood():
    plain, penalised = (sc.qml(US, rank=2, order=3, penalty=on) for on in (False, True))
    assert 0 < plain.loglik - penalised.loglik < 5


@pytest.mark.parametrize("method", ["johansen", "cca", "acca", "cca2", "ssats", "ssecm", "pooled"])
def test_any_fit_is_a_start(method):
    initial = getattr(sc, method)(US, rank=2)
    fit = sc.qml(US, initial=initial, order=3)
    assert fit.converged
    assert fit.rank == 2
    assert fit.loglik == pytest.approx(sc.qml(US, rank=2, order=3).loglik, abs=0.1)


def test_a_start_may_have_another_rank_and_is_not_saved(tmp_path):
    fit = sc.qml(US, rank=2, initial=sc.johansen(US, rank=1, lags=2))
    assert (fit.rank, fit.settings["order"]) == (2, 6)
    fit.save(tmp_path / "fit.json")
    assert "JohansenFit" not in (tmp_path / "fit.json").read_text()
    assert sc.load(tmp_path / "fit.json").converged


def test_a_search_that_is_cut_short_warns_and_can_go_on(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(estimator, "FINE", (1e-3, 3))
        with pytest.warns(sc.CointWarning, match="did not converge"):
            short = sc.qml(US, rank=2, order=3)
    assert not short.converged
    assert "not converged" in short.summary()
    assert sc.qml(US, initial=short).converged


def test_the_order_is_the_least_of_its_criterion():
    fit = sc.qml(US, rank=2)
    assert fit.settings["order"] == fit.criteria["bic"].idxmin()


def test_seasons_and_regressors_are_recovered():
    rng = np.random.default_rng(3)
    x, effect = rng.normal(5, 1, 1700), np.array([2.0, -1.0])
    pattern = np.array([[9, -3], [-4, 1], [1, 5], [-6, -3]])
    step = np.array([[0.6, 0.4], [0.1, 0.9]])
    y = rng.normal(size=(1700, 2)) + np.outer(x, effect)
    for t in range(1, len(y)):
        y[t] += step @ y[t - 1]
    fit = sc.qml(y[100:] + np.tile(pattern, (400, 1)), rank=1, seasons=4, exog=x[100:])
    assert_close(fit.model.D[:, -1], effect, 0.04)
    assert_close(fit.trend_cycle().seasonal[:4], pattern, 0.02)
    assert_close(fit.beta[1], [1, -1], 0.001)
    assert np.abs(fit.residuals[:8].to_numpy()).max() < 4


BAD = {
    "order must be a whole number from 2 to 40, but it is 1": {"order": 1},
    "from 2 to 40, but it is 1000000": {"order": 10**6},
    "order 40 for 3 series needs at least 83 rows, but there are 60": {"order": 40},
    "order=7 needs a start with 3 lags, but max_lags is 2": {"order": 7, "max_lags": 2},
    "penalty must be True or False": {"penalty": 0.5},
    "initial must be a fit, but it is a str": {"initial": "cca"},
    "initial must be a fit, but it is a StateSpace": {"initial": sc.johansen(US, rank=1).model},
    "initial is a fit to 2 series": {"initial": sc.johansen(US.iloc[:, :2], rank=1)},
    "initial has the series in another order": {"initial": sc.johansen(US.iloc[:, ::-1], rank=1)},
    "initial has only 3": {"initial": sc.johansen(US, rank=1, lags=1), "order": 4},
}


@pytest.mark.parametrize("message", BAD)
def test_bad_options_are_named(message):
    with pytest.raises(sc.CointError, match=message):
        sc.qml(US[:60], rank=1, **BAD[message])


@pytest.mark.parametrize("method", [sc.qml, sc.pooled])
@pytest.mark.parametrize(("shape", "message"), [((300, 13), "at most 12"), ((200_000, 3), "GB")])
def test_too_large_a_system_is_refused(method, shape, message):
    with pytest.raises(sc.CointError, match=f"{message}.*ssecm"):
        method(walks(*shape), rank=1)


def test_what_counts_as_quick():
    assert is_quick(203, 4)
    assert not is_quick(203, 8)
    assert is_quick(203, 8, all_ranks=False)
    assert not is_quick(100_000, 2, all_ranks=False)
