"""Identities that hold in any sample."""

import numpy as np
import pytest

import subspace_coint as sc
from subspace_coint.data.terms import CASES
from tests.conformance.variants import each_method, each_variant, models_of
from tests.shared import assert_close
from tests.systems import draws, quarterly, three_series

Y = quarterly(three_series(drift=True).simulate(160, seed=1))
SEASONAL = Y + np.outer(np.array([2.0, -1, 0.5, -1.5])[Y.index.quarter - 1], [1, -2, 0.5])
X = quarterly(np.random.default_rng(2).normal(3, 1, 168), names="x")


@each_variant
@pytest.mark.parametrize("rank", [0, 1, 2, 3])
def test_imposed_roots_are_exactly_one_and_the_filter_is_stable(variant, rank):
    for estimate in models_of(variant.fit(Y, rank=rank)):
        A, F = estimate.system.A[0], estimate.system.F[0]
        assert np.abs(np.linalg.eigvals(F)).max() < 1 + 1e-7
        if estimate.trend_rule == "unit":
            assert (np.abs(np.linalg.eigvals(A) - 1) < 1e-9).sum() == 3 - rank


@each_method
@pytest.mark.parametrize("case", CASES)
def test_a_fixed_seasonal_pattern_leaves_the_relations_alone(variant, case):
    # With a drift that the model lacks, a search ends anywhere along a flat ridge.
    y = quarterly(three_series(drift=case not in CASES[:2]).simulate(160, seed=1))
    plain, seasonal = (
        variant.fit(each[:-1], rank=2, deterministic=case, seasons=4)
        for each in (y, y + SEASONAL - Y)
    )
    tolerance = 1e-4 if variant.searches else 1e-7
    assert_close(seasonal.beta, plain.beta, tolerance)
    assert_close(seasonal.beta_terms, plain.beta_terms, tolerance)


@each_variant
@pytest.mark.parametrize("rank", [1, 2])
def test_the_relations_remove_the_trends(variant, rank):
    if "beta_from" in variant.options:
        pytest.skip("this β is by definition not that of the model's trends")
    for estimate in models_of(variant.fit(Y, rank=rank)):
        impact, beta = estimate.long_run_impact()[0], estimate.beta[0]
        if not estimate.flags.get("split_pair", [False])[0]:
            assert np.abs(beta.T @ impact).max() < 1e-8 * np.abs(beta).max() * np.abs(impact).max()


@each_variant
def test_units_and_order_change_the_answer_only_as_they_should(variant):
    if variant.options.get("standardize") is False:
        pytest.skip("the published form depends on the units")
    order, units = ["c", "a", "b"], np.array([1e-3, 1.0, 250.0])
    first, second = variant.fit(Y, rank=2), variant.fit(Y[order] * units + 7, rank=2)
    tolerance = 1e-3 if variant.searches else 1e-7
    assert second.settings == first.settings
    assert sc.subspace_angle(first.beta, second.beta.mul(units, axis=0)) < tolerance
    ahead, again = first.forecast(6), second.forecast(6)
    assert_close(
        (again.mean - 7) / units - Y[order].iloc[-1], (ahead.mean - Y.iloc[-1])[order], tolerance
    )
    assert_close(again.stderr / units, ahead.stderr[order], tolerance)
    assert_close(second.trend_cycle().cycle / units, first.trend_cycle().cycle[order], tolerance)


@each_variant
def test_a_stack_gives_exactly_the_single_fits_and_a_bad_member_harms_none(variant):
    stack = draws(three_series(trends=2), 4 if variant.searches else 12, 90)
    stack[1, 40, 0] = np.nan
    stack[2, :, 2] = stack[2, :, 0] - stack[2, :, 1]
    with pytest.warns(sc.CointWarning, match="2 of .* fits failed"):
        many = variant.fit_many(stack, rank=1)
    assert np.flatnonzero(many.failed).tolist() == [1, 2]
    beta, ahead = many.beta, many.forecast(3)
    assert np.isnan(beta[1:3]).all()
    assert np.isnan(ahead[1:3]).all()
    for member in np.flatnonzero(~many.failed):
        alone = variant.fit(stack[member], rank=1)
        np.testing.assert_array_equal(beta[member], alone.beta)
        np.testing.assert_array_equal(ahead[member], alone.forecast(3).mean)
        np.testing.assert_array_equal(many[member].alpha, alone.alpha)


@each_method
@pytest.mark.parametrize("deterministic", CASES)
@pytest.mark.parametrize("rank", [0, 2, 3])
def test_every_step_works_in_every_case_and_at_the_extreme_ranks(
    variant, deterministic, rank, tmp_path
):
    y = quarterly(three_series().simulate(120, seed=3)) + SEASONAL[:120] - Y[:120]
    if rank == 3:
        y = y.diff().dropna()
    fit = variant.fit(y, rank=rank, deterministic=deterministic, seasons=4, exog=X)
    assert fit.beta.shape == fit.alpha.shape == (3, rank)
    assert fit.beta_terms.shape == (deterministic.startswith("restricted"), rank)
    assert deterministic in fit.summary()
    if fit._estimate.cycle_radius()[0] < 1 - 1e-6:
        for split in ("beveridge-nelson", "predicted"):
            parts = fit.trend_cycle(split=split)
            total = parts.trend + parts.cycle + parts.seasonal + parts.irregular
            assert_close(total, y.loc[total.index], 1e-12)
    fit.save(tmp_path / "fit.json")
    loaded = sc.load(tmp_path / "fit.json")
    assert loaded.summary() == fit.summary()
    assert loaded.forecast(5, exog=X).upper.equals(fit.forecast(5, exog=X).upper)


@each_method
@pytest.mark.parametrize("deterministic", CASES)
def test_the_cases_mean_what_they_mean_for_johansen(variant, deterministic):
    """Far ahead: no drift in cases 1 and 2, none in the relations up to 3, no curve up to 4."""
    case = CASES.index(deterministic) + 1
    y = three_series().simulate(300, seed=4) - [50, -20, 10] * np.array(case == 1)
    fit = variant.fit(y, rank=2, deterministic=deterministic, exog=np.cos(np.arange(300) ** 2) + 2)
    if fit._estimate.trend_rule != "unit":
        pytest.skip("free roots have no limit")
    for estimate in models_of(fit):
        path = estimate.forecast(fit._sample, 900, np.zeros((900, 1))).mean[0, 0, -3:]
        growth = np.diff(path, axis=0)
        beta = estimate.beta[0] / np.abs(estimate.beta[0]).max()
        assert (np.abs(growth[-1]).max() < 1e-8) == (case <= 2)
        assert (np.abs(growth[-1] @ beta).max() < 1e-8) == (case <= 3)
        assert (np.abs(growth[1] - growth[0]).max() < 1e-8) == (case <= 4)


@each_method
def test_the_trend_is_where_the_forecast_settles(variant):
    fit = variant.fit(SEASONAL, rank=2, seasons=4)
    if fit._estimate.trend_rule != "unit":
        pytest.skip("free roots have no limit")
    far = fit.forecast(1200).mean.to_numpy()
    parts = fit.trend_cycle()
    drift = (far[-1] - far[-5]) / 4
    settled = far[-1] - 1200 * drift - parts.seasonal.iloc[-1].to_numpy()
    assert_close(parts.trend.iloc[-1], settled, 1e-8)


@each_method
def test_seasons_and_regressors_are_recovered(variant):
    rng = np.random.default_rng(5)
    rows = 1500
    x, pattern = rng.normal(size=(rows, 1)), np.outer([2.0, -1, 0.5, -1.5], [1, -2, 0.5])
    base = three_series()
    effect = np.array([[1.0], [0.5], [-2.0]])
    model = sc.StateSpace(
        A=base.A, K=base.K, C=base.C, Omega=base.Omega, B=base.K @ effect, D=effect
    )
    y = model.simulate(rows, seed=rng, exog=x) + np.tile(pattern, (rows // 4, 1))
    fit = variant.fit(y, rank=2, seasons=4, exog=x)
    assert np.abs(fit.model.D[:, -1:] - effect).max() < 0.15
    assert np.abs(fit.trend_cycle().seasonal.to_numpy()[-4:] - pattern).max() < 0.25


@each_method
def test_the_first_residuals_are_of_ordinary_size(variant):
    residuals = variant.fit(sc.datasets.us_macro(), rank=2).residuals
    assert (residuals.iloc[:4].abs() < 4 * residuals.std()).all().all()


@each_method
def test_updating_with_the_forecast_changes_no_later_forecast(variant):
    fit = variant.fit(SEASONAL, rank=2, seasons=4, exog=X)
    ahead = fit.forecast(6, exog=X)
    unseen = fit.update(ahead.mean[:2] * np.nan, exog=X).forecast(4, exog=X)
    assert_close(unseen.mean, ahead.mean[2:], 1e-9)
    assert_close(unseen.stderr, ahead.stderr[2:], 1e-9)
    if len(models_of(fit)) == 1:
        assert_close(
            fit.update(ahead.mean[:2], exog=X).forecast(4, exog=X).mean, ahead.mean[2:], 1e-9
        )
