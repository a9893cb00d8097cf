"""A pool is what its members and weights say it is."""

from functools import cache

import numpy as np
import pytest

import subspace_coint as sc
from tests.shared import assert_close

US = sc.datasets.us_macro(unemployment=True)[["realgdp", "realcons", "unemp"]]


@cache
def pool():
    return sc.pooled(US[:-6])


def each(fit, result):
    return np.array([result(fit.member(number)) for number in fit.members.index])


def mean(fit, values):
    return np.tensordot(fit.members["weight"], values, 1)


def test_the_weights_follow_the_scores():
    members = pool().members
    assert set(members["method"]) == {"qml", "johansen"}
    assert members["rank"].nunique() > 1
    assert members["weight"].is_monotonic_decreasing
    count = members["parameters"]
    score = members["objective"] + 3 * count / (1 - count / US[:-6].size)
    expected = np.exp((score.min() - score) / 6)
    assert_close(members["weight"], expected / expected.sum(), 1e-12)


def test_rank_and_model_are_the_heaviest():
    fit = pool()
    assert fit.rank_weights.index.tolist() == [0, 1, 2, 3]
    assert fit.rank_weights.sum() == pytest.approx(1)
    assert fit.rank == fit.rank_weights.idxmax()
    heaviest = fit.member(fit.members.query(f"rank == {fit.rank}").index[0])
    assert (fit.model.A == heaviest.model.A).all()


def test_beta_is_the_mean_space_of_its_rank():
    fit = sc.pooled(US, rank=1)
    assert fit.rank_weights.tolist() == pytest.approx([0, 1, 0, 0])
    unit = np.linalg.cholesky(US.diff().cov())
    vectors = each(fit, lambda member: unit.T @ member.beta[1])
    projectors = [np.outer(v, v) / (v @ v) for v in vectors]
    leading = np.linalg.eigh(mean(fit, projectors))[1][:, -1:]
    assert sc.subspace_angle(fit.beta, np.linalg.solve(unit.T, leading)) < 1e-10


@pytest.mark.parametrize("case", ["restricted-constant", "restricted-trend"])
def test_the_mean_relation_keeps_its_level(case):
    """At levels near 10⁴, a mean of the members' own terms would be far off."""
    y = US[["realgdp", "realcons"]].diff().dropna().sub(0.8).cumsum().to_numpy()
    y = y[:, :1] + np.random.default_rng(0).normal(size=y.shape) + 1e4
    fit = sc.pooled(y, rank=1, deterministic=case)
    term = np.ones(len(y)) if case == "restricted-constant" else np.arange(1, len(y) + 1)
    relation = y @ fit.beta[1].to_numpy() + term * fit.beta_terms[1].iloc[0]
    assert len(fit.members) > 1
    assert (
        abs(
            relation.mean()
            if case == "restricted-constant"
            else np.polyfit(term, relation, 1)[0] * len(y)
        )
        < 0.2
    )


@pytest.mark.parametrize("updated", [False, True])
def test_the_bands_include_the_disagreement(updated):
    new = US[-6:].copy()
    new.iloc[-1, 0] = np.nan
    fit = pool().update(new) if updated else pool()
    means = each(fit, lambda member: member.forecast(8).mean)
    own = mean(fit, each(fit, lambda member: member.forecast(8).stderr ** 2))
    forecast = fit.forecast(8)
    assert_close(forecast.mean, mean(fit, means), 1e-12)
    assert_close(forecast.stderr**2, own + mean(fit, (means - mean(fit, means)) ** 2), 1e-10)
    assert (forecast.stderr**2 > own).to_numpy().all()


@pytest.mark.parametrize("split", ["beveridge-nelson", "predicted"])
def test_the_cycle_comes_with_its_range(split):
    parts = pool().trend_cycle(split=split)
    cycles = each(
        pool(), lambda member: member.trend_cycle(split=split).cycle.loc[parts.cycle.index]
    )
    assert_close(parts.cycle, mean(pool(), cycles), 1e-10)
    assert_close(parts.cycle_low, cycles.min(axis=0), 1e-12)
    assert_close(parts.cycle_high, cycles.max(axis=0), 1e-12)


def test_responses_and_residuals_are_weighted_means():
    fit = pool()
    for result in (
        lambda f: f.impulse_response(6).values,
        lambda f: f.long_run_impact,
        lambda f: f.residuals.loc[fit.residuals.index],
    ):
        assert_close(result(fit), mean(fit, each(fit, result)), 1e-10)


def test_every_member_has_exact_unit_roots_and_a_stable_filter():
    for number, rank in pool().members["rank"].items():
        model = pool().member(number).model
        roots = np.linalg.eigvals(model.A)
        assert (np.abs(roots - 1) < 1e-9).sum() == 3 - rank
        assert (np.abs(roots) < 1 - 1e-9).sum() == len(roots) - 3 + rank
        assert np.abs(np.linalg.eigvals(model.A - model.K @ model.C)).max() < 1


def test_a_saved_pool_is_the_same(tmp_path):
    pool().save(tmp_path / "pool.json")
    loaded = sc.load(tmp_path / "pool.json")
    assert loaded.summary() == pool().summary()
    assert loaded.trend_cycle().cycle_low.equals(pool().trend_cycle().cycle_low)


def test_a_stack_gives_each_member_its_own_pool():
    rng = np.random.default_rng(1)
    stack = rng.normal(size=(6, 60, 2)).cumsum(axis=1)
    stack[::2, :, 1] = stack[::2, :, 0] + rng.normal(size=(3, 60))
    stack[3, 10, 0] = np.nan
    many = sc.fit_many(stack, "pooled")
    assert np.flatnonzero(many.failed).tolist() == [3]
    assert len(set(many.rank[~many.failed])) > 1
    for member in np.flatnonzero(~many.failed):
        alone = sc.pooled(stack[member])
        assert many.rank[member] == alone.rank
        assert_close(many[member].members["weight"], alone.members["weight"], 1e-10)
        assert_close(many.forecast(4)[member], alone.forecast(4).mean, 1e-10)


def test_max_lags_bounds_every_member():
    assert sc.pooled(US, rank=1, max_lags=1).members["order"].max() == 3


def test_a_member_that_is_not_there():
    with pytest.raises(sc.OptionError, match="from 0 to"):
        pool().member(99)
