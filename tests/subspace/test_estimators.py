import numpy as np
import pytest
from scipy.linalg import eigh

import subspace_coint as sc
from subspace_coint.data.inputs import checked_sample
from subspace_coint.subspace.horizons import choose_horizons
from subspace_coint.subspace.prepare import prepare
from subspace_coint.subspace.problem import problems
from subspace_coint.subspace.regressions import one_step, state_regressions
from tests.shared import assert_close, needs_shared, reference, reference_names, shared_table
from tests.systems import three_series

Y = three_series().simulate(200, seed=0)


def bauer(name):
    case = reference(name)
    spec = case["spec"]
    y = shared_table(spec["data"]).loc[spec["sample"][0] : spec["sample"][1], spec["columns"]]
    return 100 * np.log(y) if spec["transform"] == "100*log" else y, spec, case["results"]


@needs_shared
@pytest.mark.parametrize("name", reference_names("bauer_cca_*.json"))
def test_bauers_correlations_and_order(name):
    y, spec, theirs = bauer(name)
    options = {"past": spec["p"], "future": spec["f"], "deterministic": "restricted-constant"}
    fit = sc.cca(y, rank=y.shape[1], order="svc", **options)
    count = len(fit.canonical_correlations)
    assert_close(fit.canonical_correlations, theirs["canonical_correlations"][:count], 1e-9)
    assert fit.settings["order"] == theirs["svc_order"]


@needs_shared
@pytest.mark.parametrize("name", reference_names("bauer_cca_*.json"))
def test_bauers_innovation_variance_on_his_rows(name):
    y, spec, theirs = bauer(name)
    sample = checked_sample(y, deterministic="restricted-constant")[0]
    horizons = choose_horizons(sample, spec["p"], spec["f"], None)
    (problem,) = problems(prepare(sample), horizons, spec["n"], 1)
    step = one_step(problem.data, spec["p"], len(y) - spec["f"] + 1)
    Omega = state_regressions(step.states(problem.weights)).Omega[0]
    assert_close(Omega * step.rows / len(y), theirs["Omega"], 1e-9)


def by_the_book(weights, y, past):
    """The regressions on explicit states, with no R factor. Returns C Aʲ K for j < 4."""
    x = sc.past_future(np.vstack([y, y[-1:]]), past=past, future=1)[0] @ weights
    C = np.linalg.lstsq(x[:-1], y[past:])[0].T
    both = np.linalg.lstsq(np.hstack([x[:-1], y[past:] - x[:-1] @ C.T]), x[1:])[0].T
    A, K = np.hsplit(both, [weights.shape[1]])
    return [C @ np.linalg.matrix_power(A, j) @ K for j in range(4)]


@pytest.mark.parametrize("method", ["cca", "acca", "ssats"])
def test_each_method_equals_its_textbook_form(method):
    y = Y - Y.mean(axis=0)
    P, F = sc.past_future(y, past=4, future=3)
    weights = eigh(P.T @ F @ np.linalg.solve(F.T @ F, F.T @ P), P.T @ P)[1][:, ::-1][:, :4]
    options = {}
    if method == "ssats":
        weights = np.linalg.solve(P.T @ P, np.linalg.svd(F.T @ P)[2][:4].T)
        options = {"stages": 1, "standardize": False}
    if method == "acca":
        x = sc.past_future(y, past=4, future=1)[0] @ weights
        rotation = np.linalg.svd(np.linalg.lstsq(x, y[4:])[0].T[:, :1])[0]
        Qf, (Qp, Rp) = np.linalg.qr(F @ np.kron(np.eye(3), rotation))[0], np.linalg.qr(P)
        U = np.linalg.svd(Qf.T @ Qp)[0]
        adapted = np.block([[np.eye(1, 4)], [np.zeros((8, 1)), U[1:, 1:4]]])
        weights = np.linalg.solve(Rp, Qp.T @ Qf @ adapted)
        options = {"unit_roots": False, "standardize": False}
    fit = getattr(sc, method)(
        Y, rank=2, order=4, past=4, future=3, deterministic="restricted-constant", **options
    )
    assert not fit.flags["repaired"]
    assert_close(fit.impulse_response(4, orthogonal=False).values[1:], by_the_book(weights, y, 4))


@pytest.mark.parametrize("method", [sc.cca2, sc.ssats])
def test_the_rotated_form_is_the_same_model_with_the_stages_apart(method):
    stacked, rotated = (method(Y, rank=2, form=form) for form in ("stacked", "rotated"))
    assert stacked.model.A[0, 1:].any()
    assert not rotated.model.A[0, 1:].any()
    assert_close(rotated.forecast(8).upper, stacked.forecast(8).upper, 1e-9)
    assert_close(rotated.trend_cycle().cycle, stacked.trend_cycle().cycle)


def test_ssecm_is_a_vecm_with_the_alpha_and_beta_that_it_reports():
    fit = sc.ssecm(Y, rank=2, deterministic="restricted-constant")
    model = fit.model
    gain = np.linalg.inv(np.eye(len(model.A)) - model.A + model.K @ model.C)
    assert_close(fit.alpha @ fit.beta.T, model.C @ gain @ model.K - np.eye(3), 1e-10)
    intercept = model.D + model.C @ gain @ (model.B - model.K @ model.D)
    assert_close(fit.alpha @ fit.beta_terms.T, intercept, 1e-10)


@pytest.mark.parametrize("exog", [None, np.cos(np.arange(200) ** 2)])
@pytest.mark.parametrize("case", ["restricted-constant", "restricted-trend"])
def test_the_relations_with_their_terms_have_no_mean_or_slope(case, exog):
    y = Y + (case == "restricted-trend") * np.outer(np.arange(200), [0.3, -0.2, 0.1])
    fit = sc.acca(y, rank=2, deterministic=case, exog=exog)
    term = np.ones((200, 1)) if case == "restricted-constant" else np.c_[:200]
    gaps = y @ fit.beta.to_numpy() + term @ fit.beta_terms.to_numpy()
    slope, level = np.polyfit(np.arange(200) - 99.5, gaps, 1)
    assert np.abs(level if case == "restricted-constant" else 100 * slope).max() < 0.2


def test_the_whole_path_of_each_criterion_is_kept():
    fit = sc.cca(Y, rank=2)
    squares, order = fit.canonical_correlations**2, fit.settings["order"]
    assert fit.criteria["ba"].idxmin() == order
    assert fit.criteria["ba"][2] == pytest.approx(-np.log(1 - squares[2]) + 12 * np.log(200) / 200)
    assert fit.settings["past"] == fit.settings["future"] == 2 * fit.criteria["aic"].idxmin()


def test_neighbouring_dummies_are_allowed_anywhere():
    dummies = np.eye(200)[:, [1, 100, 101, 102, 199]]
    for method in (sc.cca, sc.acca, sc.cca2, sc.ssats, sc.ssecm):
        residuals = method(Y, rank=2, exog=dummies).residuals.to_numpy()
        assert np.abs(residuals[[1, 100, 101, 102, 199]]).max() < 1e-8


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rank": 0, "order": 2}, "order must be at least 3"),
        ({"order": 7, "past": 2, "future": 4}, "at most 6 states"),
        ({"past": 40, "future": 40}, "at least 321 rows"),
        ({"order": "aic"}, '"ba", "svc"'),
    ],
)
def test_an_impossible_order_names_its_limit(options, message):
    with pytest.raises(sc.CointError, match=message):
        sc.cca(Y, **{"rank": 2} | options)


def test_acca_refits_where_it_would_leave_a_further_unit_root():
    fit = sc.acca(sc.datasets.us_macro(), rank=2)
    assert fit.flags["refitted"]
    assert fit.trend_cycle().cycle.realgdp.abs().max() < 10


def test_the_warning_of_a_poor_fit_picks_out_poor_forecasts():
    losses = {False: [], True: []}
    for design in sc.systems.random_state_space(12, series=3, rank=1).values():
        model = design.model.minimum_phase()
        for seed in range(6):
            y = model.simulate(140, seed=seed)
            fit = sc.acca(y[:100], rank=1, deterministic="restricted-constant")
            assert fit.flags["poor_fit"] == ("likely to be poor" in " ".join(fit.summary().split()))
            errors = fit.update(y[100:]).residuals.to_numpy()[100:]
            losses[fit.flags["poor_fit"]].append((errors**2).sum() / np.trace(model.Omega))
    assert np.median(losses[True]) > 1.5 * np.median(losses[False])
