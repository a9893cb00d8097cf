"""A model knows its own trends and relations, in whatever form and units it is written."""

import numpy as np
import pytest

import subspace_coint as sc
from tests.shared import assert_close

Y = sc.datasets.us_macro()
I = np.eye(2)


@pytest.mark.parametrize("trends", [None, 1])
def test_a_moving_average_can_cancel_a_unit_root(trends):
    written = sc.StateSpace.from_varma([I], [[[-0.5, 0.5], [0.5, -0.5]]], Omega=I)
    model = sc.StateSpace(A=written.A, K=written.K, C=written.C, Omega=I, trends=trends)
    assert model.trends == 1
    assert sc.subspace_angle(model.beta, [1, -1]) < 1e-12
    assert_close(model.long_run_impact, np.full((2, 2), 0.5), 1e-12)


@pytest.mark.parametrize(("ar", "d"), [([2, -1], 2), ([3, -3, 1], 3)])
def test_higher_integration_has_trends_but_no_impact(ar, d):
    model = sc.StateSpace.from_varma(ar, Omega=1)
    assert model.trends == 1
    with pytest.raises(sc.ModelError, match=rf"I\({d}\)"):
        _ = model.long_run_impact


def test_a_slow_root_is_no_trend():
    assert sc.StateSpace.from_varma([0.9999], Omega=1).trends == 0


def test_an_explosive_root_is_warned_of():
    model = sc.StateSpace.from_varma([1.2], Omega=1)
    with pytest.warns(sc.CointWarning, match="never settle"):
        _ = model.long_run_impact
    with pytest.warns(sc.CointWarning, match="without bound"):
        model.forecast(model.simulate(50, seed=0), 4)


def test_free_roots_survive_python_control():
    model = sc.cca(Y, rank=2).model
    back = sc.StateSpace.from_control(
        model.to_control(), model.Omega, deterministic="constant", trends=model.trends
    )
    assert_close(back.long_run_impact, model.long_run_impact, 1e-10)


@pytest.mark.parametrize("lags", [1, 2, 3])
@pytest.mark.parametrize("rank", [0, 2])
def test_a_fit_s_own_coefficients_rebuild_its_model(rank, lags):
    fit = sc.johansen(Y, rank=rank, lags=lags)
    model = sc.StateSpace.from_vecm(fit.alpha, fit.beta, fit.gamma, Omega=fit.model.Omega)
    assert model.trends == 3 - rank
    assert_close(model.impulse_response().values, fit.impulse_response().values, 1e-10)


@pytest.mark.parametrize("method", [sc.johansen, sc.cca, sc.ssecm])
@pytest.mark.parametrize("rank", [0, 1, 2])
def test_forms_and_relations_keep_their_digits_in_any_units(method, rank):
    units = np.array([1e-12, 1, 1e12])
    plain, scaled = method(Y, rank=rank), method(Y * units, rank=rank)
    responses = scaled.model.trend_cycle_form().impulse_response().values
    assert_close(responses / units[:, None], plain.impulse_response().values, 1e-6)
    if rank:
        assert sc.subspace_angle(scaled.model.beta * units[:, None], plain.beta) < 1e-6


def test_a_trend_that_no_series_shows_leaves_a_finite_form():
    model = sc.StateSpace(A=np.diag([1, 0.5]), K=I, C=[[0, 1], [0, 2]], Omega=I)
    assert model.trends == 0
    assert_close(
        model.trend_cycle_form().impulse_response().values, model.impulse_response().values
    )


def test_fewer_rows_than_seasons_are_split():
    model = sc.johansen(Y, rank=2, seasons=4).model
    assert_close(model.trend_cycle(Y[:3]).seasonal, model.trend_cycle(Y).seasonal[:3], 1e-12)


@pytest.mark.parametrize(
    "changes", [{"Omega": 1e-320}, {"A": 1e200}, {"Omega": []}, {"seasons": 10**12}]
)
def test_absurd_models_are_refused(changes):
    with pytest.raises(sc.CointError):
        sc.StateSpace(**{"A": 1, "K": 1, "C": 1, "Omega": 1} | changes)
