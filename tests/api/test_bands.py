import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import subspace_coint as sc
from subspace_coint.api.fit import Fit
from subspace_coint.api.methods import METHODS

US = sc.datasets.us_macro()
FIT = sc.johansen(US, rank=2, lags=2)
BETA = np.array([1, -0.7, -0.5])
MODEL = sc.StateSpace.from_vecm(alpha=[-0.4, 0.1, 0.2], beta=BETA, Omega=np.eye(3) + 0.4)


def limits(bands):
    parts = bands.impulse_response, bands.forecast, bands.beta
    return [np.array([part.lower, part.upper]) for part in parts]


@pytest.mark.parametrize("method", METHODS)
def test_every_estimator_has_bands_about_its_own_estimates(method):
    y = MODEL.simulate(120, seed=0)
    fit = getattr(sc, method)(y, rank=1, deterministic="restricted-constant")
    bands = fit.bootstrap(draws=19, level=0.9, steps=3, seed=0)
    assert_allclose(bands.impulse_response.values, fit.impulse_response(3).values)
    assert_allclose(bands.beta.values, np.vstack([fit.beta, fit.beta_terms]))
    assert bands.forecast.mean.equals(fit.forecast(3).mean)
    responses, forecasts, beta = (upper - lower for lower, upper in limits(bands))
    assert (responses[1:] > 0).all() and not np.triu(responses[0], 1).any()
    assert (forecasts > 0).all()
    assert (beta[:, 0] > 0).tolist() == [False, True, True, True]


def test_the_bands_cover_the_truth():
    true, covered = MODEL.impulse_response(4).values[1:], []
    for seed in range(200):
        y = np.asarray(MODEL.simulate(154, seed=seed))
        bands = sc.johansen(y[:-4], rank=1, lags=2).bootstrap(
            draws=19, level=0.9, steps=4, seed=seed + 1000
        )
        responses, forecasts, beta = limits(bands)
        pairs = (responses[:, 1:], true), (forecasts, y[-4:]), (beta[:, 1:, 0], BETA[1:])
        covered.append([np.mean((low <= value) & (value <= high)) for (low, high), value in pairs])
    assert_allclose(np.mean(covered, axis=0), 0.9, atol=0.045)


def test_in_a_long_sample_they_are_the_normal_bands():
    fit = sc.johansen(MODEL.simulate(1500, seed=1), rank=1, lags=1)
    bands, normal = fit.bootstrap(draws=1499, steps=2, seed=0), fit.forecast(2)
    assert_allclose(
        bands.forecast.upper - bands.forecast.lower, normal.upper - normal.lower, rtol=0.1
    )
    assert_allclose(bands.beta.upper - bands.beta.lower, 3.92 * fit.beta_stderr, rtol=0.1)


def test_in_a_short_sample_estimation_error_widens_the_forecasts():
    fit = sc.johansen(MODEL.simulate(40, seed=1), rank=1, lags=3)
    bands, normal = fit.bootstrap(seed=0).forecast, fit.forecast(12)
    assert (bands.upper - bands.lower > 1.2 * (normal.upper - normal.lower)).all(axis=None)


def test_the_wild_form_keeps_the_residuals_at_their_dates():
    # β is told by the late rows, where the levels are far out. Here they are also the noisy ones.
    noise = (
        np.random.default_rng(0).normal(size=(400, 2)) * np.repeat([0.2, 0.2, 0.2, 3], 100)[:, None]
    )
    walk = np.random.default_rng(1).normal(1, 1, 400).cumsum()
    fit = sc.johansen(walk[:, None] + noise, rank=1, lags=1, deterministic="constant")
    plain, wild = (fit.bootstrap(wild=wild, seed=0).beta for wild in (False, True))
    assert (wild.upper - wild.lower).iloc[1, 0] > 1.15 * (plain.upper - plain.lower).iloc[1, 0]


def test_a_seed_repeats_and_units_carry_through():
    scales = np.array([1e-9, 1, 1e9])
    plain, again, scaled = (
        limits(sc.johansen(y, rank=2, lags=2).bootstrap(draws=39, seed=3))
        for y in (US, US, US * scales)
    )
    assert all(map(np.array_equal, plain, again))
    assert_allclose(scaled[0] / scales[:, None], plain[0], rtol=1e-6)
    assert_allclose(scaled[1] / scales, plain[1], rtol=1e-9)
    assert_allclose(scaled[2] * scales[:, None] / scales[:2], plain[2], rtol=1e-6)


@pytest.mark.parametrize("rank", [0, 3])
@pytest.mark.parametrize("method", ["johansen", "ssecm"])
def test_the_extreme_ranks(method, rank):
    bands = getattr(sc, method)(US, rank=rank).bootstrap(draws=39, seed=0)
    assert all(np.isfinite(part).all() for part in limits(bands))
    assert "Forecasts" in bands.summary()


def test_regressors_need_their_future_and_move_the_band():
    step = pd.Series(np.arange(len(US)) > 100, US.index, float, "step")
    fit = sc.johansen(US, rank=1, lags=2, restricted_exog=step, seasons=4)
    with pytest.raises(sc.OptionError, match="step"):
        fit.bootstrap()
    bands = fit.bootstrap(draws=99, steps=2, seed=0, restricted_exog=[50.0, 50.0])
    mean = fit.forecast(2, restricted_exog=[50.0, 50.0]).mean
    assert ((bands.forecast.lower < mean) & (mean < bands.forecast.upper)).all(axis=None)
    assert bands.beta.values.index[-1] == "step"
    assert all(part.plot().axes for part in (bands, bands.forecast, bands.beta))


def test_failed_draws_are_counted(monkeypatch):
    refit = Fit._refit

    def failing(self, sample):
        sample.y[:lost, 50] = np.nan
        return refit(self, sample)

    monkeypatch.setattr(Fit, "_refit", failing)
    lost = 10
    with pytest.warns(sc.CointWarning, match="10 of 99 draws"):
        assert FIT.bootstrap(draws=99, seed=0).failed == 10
    lost = 99
    with pytest.raises(sc.ModelError, match="Only 0 of 99"):
        FIT.bootstrap(draws=99, seed=0)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"draws": 20}, "from 39"),
        ({"draws": 10**9}, "draws"),
        ({"level": 95}, "level"),
        ({"level": 1 - 1e-12}, "lower level"),
        ({"steps": 0}, "steps"),
        ({"steps": 100_000}, "GB"),
        ({"wild": "yes"}, "wild"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(sc.OptionError, match=cause):
        FIT.bootstrap(**options)


@pytest.mark.parametrize(("lags", "warned"), [(1, True), (2, False)])
def test_too_few_lags_are_warned_of(lags, warned):
    truth = sc.StateSpace.from_vecm([-0.2, 0.1], [1, -1], [np.eye(2) / 2], Omega=np.eye(2))
    fit = sc.johansen(truth.simulate(200, seed=0), rank=1, lags=lags)
    assert ("autocorrelated" in fit.bootstrap(draws=49, steps=2, seed=0).summary()) == warned
