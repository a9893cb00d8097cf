"""The bootstrap rank test."""

from dataclasses import replace

import numpy as np
import pytest

import subspace_coint as sc
from subspace_coint.data.inputs import checked_sample
from subspace_coint.data.terms import CASES
from subspace_coint.vecm.bootstrap import decision, null_model
from subspace_coint.vecm.factor import factor
from subspace_coint.vecm.rank import likelihood_ratios
from tests.shared import assert_close

US = sc.datasets.us_macro()


def walks(*shape, drift=0.0):
    return np.random.default_rng(shape).normal(drift, 1, shape).cumsum(axis=-2)


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize(("lags", "rank"), [(1, 0), (1, 2), (3, 1)])
def test_the_null_model_is_the_fit_of_that_rank(case, lags, rank):
    t = np.arange(len(US))
    terms = {"deterministic": case, "seasons": 4, "exog": t == 80, "restricted_exog": t >= 120}
    model = null_model(checked_sample(US, **terms)[0], lags, rank)
    residuals = sc.johansen(US, rank=rank, lags=lags, **terms).residuals.to_numpy()
    assert_close(model.residuals, residuals - residuals.mean(axis=0))
    roots = np.linalg.eigvals(np.vstack([np.eye(3 * lags)[3:], model.coefficients]))
    assert np.sum(np.abs(roots - 1) < 1e-8) == 3 - rank
    # Driven by its own residuals, in their order, it retraces the data.
    driven = replace(model, forcing=model.forcing + residuals, residuals=0 * residuals)
    assert_close(driven.simulate(1, np.random.default_rng(0), wild=False).y[0], US)


@pytest.mark.parametrize("wild", [False, True])
def test_whole_rows_of_residuals_are_redrawn(wild):
    model = null_model(checked_sample(US, deterministic="none")[0], 1, 0)
    shocks = np.diff(model.simulate(3, np.random.default_rng(0), wild).y, axis=1)
    if wild:
        assert set(np.round(shocks / model.residuals, 6).mean(axis=-1).ravel()) == {-1, 1}
    else:
        gaps = np.abs(shocks[:, :, None] - model.residuals).max(axis=-1)
        assert gaps.min(axis=-1).max() < 1e-9
        assert 0.55 < len(set(gaps[0].argmin(axis=-1))) / len(model.residuals) < 0.72


@pytest.mark.parametrize(
    ("series", "lags", "wild", "step"),
    [(4, 3, False, False), (6, 4, True, False), (2, 1, False, True)],
)
def test_the_size_holds_where_the_tables_fail(series, lags, wild, step):
    rng, rejected = np.random.default_rng(0), []
    # A step beside a free constant models a break in drift. Without drift the size is 8%.
    for y in walks(500, 60, series, drift=0.5 * step):
        sample = checked_sample(y, exog=np.arange(60) >= 30 if step else None)[0]
        data = factor(sample, lags)
        statistic = likelihood_ratios(data.canonical().correlations, data.rows)[0, 0]
        draws = null_model(sample, lags, 0).statistics("trace", 39, rng, wild)[:, 0]
        rejected.append(decision(statistic, draws, 0.05)[0] <= 0.05)
    assert 0.02 <= np.mean(rejected) <= 0.08


@pytest.mark.parametrize("method", ["trace", "max-eigenvalue"])
def test_in_long_samples_it_agrees_with_the_tables(method):
    y = walks(1500, 2, drift=0.5)
    y[:, 1] = y[:, 0] + np.diff(y[:, 1], prepend=0)
    tabled, drawn = (sc.rank_test(y, method=method, lags=1, bootstrap=n, seed=0) for n in (0, 1999))
    assert_close(drawn.table["statistic"], tabled.table["statistic"], 0)
    assert_close(drawn.table["pvalue"] - tabled.table["pvalue"] + 1, [1, 1], 0.04)
    assert drawn.table["pvalue"][0] == 1 / 2000
    assert drawn.rank == 1


def test_the_pvalue_and_the_critical_value_agree():
    draws = np.arange(1.0, 100)
    assert decision(95.5, draws, 0.05) == (0.05, 95)
    assert decision(95.0, draws, 0.05) == (0.06, 95)


def test_a_seed_repeats_and_the_basis_is_immaterial():
    y = np.round(1024 * walks(100, 2)) / 1024
    first = sc.rank_test(y, lags=2, bootstrap=99, seed=1).table
    for same in y, y + 1e9, y * [2.0**-40, 2.0**40], y @ [[1, 1], [0, 2.0**-30]]:
        assert_close(sc.rank_test(same, lags=2, bootstrap=99, seed=1).table, first, 1e-6)
    assert not sc.rank_test(y, lags=2, bootstrap=99, seed=2).table.equals(first)


def test_an_explosive_null_model_is_reported():
    y = walks(80, 2) + 1.1 ** np.arange(80)[:, None]
    with pytest.warns(sc.CointWarning, match=r"explosive root \(1\.(09|10)"):
        sc.rank_test(y, lags=1, bootstrap=19, seed=0)


def test_hours_of_work_are_refused_at_once():
    with pytest.raises(sc.OptionError, match="would take hours"):
        sc.rank_test(walks(2000, 30), lags=2, bootstrap=100_000)
