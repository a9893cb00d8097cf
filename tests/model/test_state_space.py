"""The model against plain loops, python-control and statsmodels' Kalman filter."""

import control
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import solve_discrete_are
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

import subspace_coint as sc
from tests.shared import assert_close
from tests.systems import OMEGA, quarterly, three_series

MODEL = three_series(drift=True)
SHOCKS = np.random.default_rng(0).normal(size=(60, 3))


def kalman(model, y):
    """The same model for statsmodels, with the state (x, e) and x(1) = 0."""
    n, m = model.K.shape
    peer = KalmanFilter(k_endog=m, k_states=n + m, k_posdef=m, tolerance=0)
    peer.bind(np.ascontiguousarray(y))
    peer["design"], peer["obs_intercept"] = np.hstack([model.C, np.eye(m)]), model.D[:, 0]
    peer["transition"] = np.block([[model.A, model.K], [np.zeros((m, n + m))]])
    peer["state_intercept"] = np.r_[model.B[:, 0], np.zeros(m)]
    peer["selection"], peer["state_cov"] = np.eye(n + m, m, -n), model.Omega
    peer.initialize_known(np.zeros(n + m), np.pad(model.Omega, (n, 0)))
    return peer.filter()


def test_control_simulates_the_same_data_and_responses():
    theirs = MODEL.to_control()
    response = control.forced_response(theirs, U=np.column_stack([SHOCKS, np.ones(60)]).T)
    assert_close(MODEL.simulate(60, shocks=SHOCKS), response.outputs.T, 1e-12)
    impulses = control.impulse_response(theirs, np.arange(9)).outputs[:, :3].transpose(2, 0, 1)
    assert_close(MODEL.impulse_response(8, orthogonal=False).values, impulses, 1e-12)
    back = sc.StateSpace.from_control(theirs, MODEL.Omega, deterministic="constant")
    assert_close(back.simulate(20, seed=1), MODEL.simulate(20, seed=1), 1e-12)


def test_a_control_system_with_scaled_noise_becomes_an_innovations_form():
    root = np.linalg.cholesky(OMEGA)
    model = sc.StateSpace.from_control(control.ss(MODEL.A, MODEL.K @ root, MODEL.C, root, dt=True))
    assert_close(model.K, MODEL.K, 1e-12)
    assert_close(model.Omega, OMEGA, 1e-12)
    with pytest.raises(sc.ModelError, match="discrete-time"):
        sc.StateSpace.from_control(control.ss(MODEL.A, MODEL.K, MODEL.C, root))


def test_the_kalman_filter_agrees():
    y = MODEL.simulate(60, shocks=SHOCKS)
    peer = kalman(MODEL, np.vstack([y, np.full((5, 3), np.nan)]))
    assert_close(MODEL.filter(y, initial_state=np.zeros(4)).residuals, SHOCKS, 1e-11)
    assert MODEL.loglik(y, initial_state=np.zeros(4)) == pytest.approx(peer.llf, rel=1e-11)
    ahead = MODEL.forecast(y, 5)
    assert_close(ahead.mean, peer.forecasts[:, 60:].T, 1e-7)
    assert_close(ahead.stderr**2, peer.forecasts_error_cov[..., 60:].diagonal(), 1e-11)


def test_the_fitted_start_maximises_the_likelihood():
    y = MODEL.simulate(40, seed=2) + 5
    start = MODEL.filter(y).states[0]
    for step in np.vstack([np.eye(4), -np.eye(4)]) * 1e-3:
        assert MODEL.loglik(y, initial_state=start + step) < MODEL.loglik(y)


def spectrum(model, frequency):
    shift = np.exp(1j * frequency) * np.eye(len(model.A))
    transfer = np.eye(len(model.C)) + model.C @ np.linalg.solve(shift - model.A, model.K)
    density = transfer @ model.Omega @ transfer.conj().T
    return np.stack([density.real, density.imag])


@given(st.integers(0, 999))
def test_the_minimum_phase_form_is_the_same_process_and_riccatis_solution(seed):
    K = np.random.default_rng(seed).normal(size=(4, 3))
    model = sc.StateSpace(A=MODEL.A, K=K, C=MODEL.C, Omega=OMEGA)
    stable = model.minimum_phase()
    assert np.abs(np.linalg.eigvals(stable.A - stable.K @ stable.C)).max() < 1
    for frequency in (0.3, 2.0):
        assert_close(spectrum(stable, frequency), spectrum(model, frequency), 1e-8)
    P = solve_discrete_are(model.A.T, model.C.T, K @ OMEGA @ K.T, OMEGA, s=K @ OMEGA)
    assert_close(stable.Omega, OMEGA + model.C @ P @ model.C.T, 1e-7)


def test_the_repair_leaves_a_root_on_the_circle_alone():
    model = sc.StateSpace.from_varma(ma=[np.diag([-1.0, 2.0])], Omega=np.eye(2))
    with pytest.raises(sc.ModelError, match="minimum_phase"):
        model.filter(SHOCKS[:, :2])
    assert_close(model.minimum_phase().K, np.diag([-1, 0.5]), 1e-12)
    assert_close(model.minimum_phase().Omega, np.diag([1, 4]), 1e-12)


def test_a_varma_follows_its_own_equation():
    ar, ma = np.random.default_rng(1).normal(size=(2, 2, 3, 3)) / 5
    model = sc.StateSpace.from_varma(ar[:1], ma, Omega=OMEGA, D=[1, 2, 3], deterministic="constant")
    y, e = model.simulate(60, shocks=SHOCKS), SHOCKS
    right = y[1:-1] @ ar[0].T + [1, 2, 3] + e[2:] + e[1:-1] @ ma[0].T + e[:-2] @ ma[1].T
    assert_close(y[2:], right, 1e-12)


def test_a_vecm_follows_its_own_equation_and_has_grangers_long_run_impact():
    alpha, beta = np.array([[-0.3], [0.2], [0.1]]), np.array([[1.0], [-0.7], [0.4]])
    gamma = np.random.default_rng(2).normal(size=(3, 3)) / 6
    model = sc.StateSpace.from_vecm(alpha, beta, [gamma], Omega=OMEGA)
    y = model.simulate(60, shocks=SHOCKS)
    changes = np.diff(y, axis=0)
    assert_close(changes[1:], y[1:-1] @ beta @ alpha.T + changes[:-1] @ gamma.T + SHOCKS[2:], 1e-12)
    a, b = (np.linalg.svd(vector)[0][:, 1:] for vector in (alpha, beta))
    granger = b @ np.linalg.inv(a.T @ (np.eye(3) - gamma) @ b) @ a.T
    assert_close(model.long_run_impact, granger, 1e-12)
    assert model.trends == 2
    assert sc.subspace_angle(model.beta, beta) < 1e-12


@pytest.mark.parametrize("trends", [1, 2])
def test_the_trend_cycle_form_and_both_splits(trends):
    form = three_series(trends=trends).trend_cycle_form()
    assert (form.A[:trends] == np.eye(trends, 4)).all()
    assert not form.A[trends:, :trends].any()
    assert_close(form.C[:, :trends].T @ form.C[:, :trends], np.eye(trends), 1e-12)
    y = three_series(trends=trends).simulate(60, shocks=SHOCKS)
    assert_close(form.simulate(60, shocks=SHOCKS), y, 1e-12)
    states, residuals = form.filter(y)
    predicted = states[:-1, trends:] @ form.C[:, trends:].T
    assert_close(form.trend_cycle(y, split="predicted").cycle, predicted, 1e-9)
    rest = residuals.to_numpy() @ (np.eye(3) - form.C[:, :trends] @ form.K[:trends]).T
    assert_close(form.trend_cycle(y).cycle, predicted + rest, 1e-9)


@pytest.mark.parametrize("case", ["constant", "restricted-trend", "trend"])
def test_without_shocks_there_is_no_cycle_whatever_the_terms(case):
    rng = np.random.default_rng(3)
    count = 5 + (case != "constant")
    B, D = rng.normal(size=(4, count)), rng.normal(size=(3, count))
    model = sc.StateSpace(
        A=MODEL.A, K=MODEL.K, C=MODEL.C, Omega=OMEGA, B=B, D=D, deterministic=case, seasons=4
    )
    x = rng.normal(size=200)
    parts = model.trend_cycle(model.simulate(200, shocks=np.zeros((200, 3)), exog=x), exog=x)
    assert np.abs(parts.cycle[100:]).max().max() < 1e-8
    assert_close(parts.seasonal[4:], parts.seasonal[:-4], 1e-12)
    assert np.abs(parts.seasonal[:4].sum()).max() < 1e-12


def test_a_complex_pair_at_the_cut_goes_whole_into_the_trend():
    A = np.array([[0.98, 0.05, 0], [-0.05, 0.98, 0], [0, 0, 0.3]])
    model = sc.StateSpace(A=A, K=np.eye(3) / 2, C=np.eye(3), Omega=OMEGA, trends=1)
    with pytest.warns(sc.CointWarning, match="complex pair"):
        parts = model.trend_cycle(model.simulate(80, seed=0), split="predicted")
    assert np.abs(parts.cycle.to_numpy()[:, :2]).max() < 1e-10


def test_a_model_without_a_cycle_refuses_and_a_fragile_one_warns():
    twice = sc.StateSpace.from_varma([2.0, -1.0], Omega=1)
    with pytest.raises(sc.ModelError, match="no cycle"):
        twice.trend_cycle(twice.simulate(50, seed=0))
    with pytest.raises(sc.ModelError, match=r"I\(2\)"):
        _ = twice.long_run_impact
    us = sc.datasets.us_macro(unemployment=True)[["realgdp", "unemp"]]
    notes = " ".join(sc.johansen(us, rank=2, lags=2).trend_cycle().notes)
    assert "cannot tell from 1" in notes
    assert "whole swing" in notes


def test_a_fitted_model_matches_new_data_by_name_and_season():
    y = quarterly(MODEL.simulate(120, seed=5))
    fit = sc.johansen(y, rank=2, lags=2, seasons=4)
    assert_close(fit.model.forecast(y[["c", "a", "b"]][3:], 4).mean, fit.forecast(4).mean, 1e-10)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"K": MODEL.K.T}, r"K must have the shape \(4, 3\)"),
        ({"Omega": -OMEGA}, "positive definite"),
        ({"Omega": np.tril(OMEGA)}, "symmetric"),
        ({"A": MODEL.A * np.nan}, "A must be an array of finite"),
        ({"D": np.ones((3, 1)), "deterministic": "trend"}, "const, trend"),
    ],
)
def test_bad_matrices_are_named(changes, message):
    with pytest.raises(sc.ModelError, match=message):
        sc.StateSpace(**{"A": MODEL.A, "K": MODEL.K, "C": MODEL.C, "Omega": OMEGA} | changes)


def test_an_explosion_is_an_error_and_not_an_infinity():
    with pytest.raises(sc.ModelError, match="explosive"):
        sc.StateSpace.from_varma([3.0], Omega=1).simulate(1000, seed=0)
