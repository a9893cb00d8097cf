"""Designs: their truths, their noise, and the systems that come with the package."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import subspace_coint as sc
from subspace_coint.evaluation.design import NOISE_LAWS
from tests.evaluation.examples import OMEGA, row, small_study


def filter_radius(model):
    return np.abs(np.linalg.eigvals(model.A - model.K @ model.C)).max()


def test_dgp1_is_as_the_paper_states_it():
    designs = sc.systems.dgp1()
    radii = np.array([filter_radius(design.model) for design in designs.values()])
    assert len(designs) == 64
    assert (radii > 1 + 1e-6).sum() == 44
    assert (abs(radii - 1) < 1e-6).sum() == 2
    assert sorted(design._order for design in designs.values()) == [2] * 2 + [3] * 62
    for name, design in designs.items():
        relation = [[1], [3 if "beta=-3" in name else -1]]
        assert sc.subspace_angle(design._beta, relation) < 1e-12


def test_the_true_model_scores_one_in_all_64_systems():
    for name, design in sc.systems.dgp1().items():
        model = design.model
        # The mean (0, 50), as a constant; and the stated K, which compare has to repair.
        matrices = {"A": model.A, "K": model.K, "C": model.C, "Omega": model.Omega}
        truth = sc.StateSpace(**matrices, D=[0, 50], deterministic="constant")
        methods = {"truth": lambda y, rank, truth=truth: truth}
        table = sc.compare({name: design}, methods, sizes=600, replications=3).table
        # The function sees no burn-in, which a zero on the unit circle forgets only like 1/T.
        allowed = 0.02 if abs(filter_radius(model) - 1) < 1e-6 else 1e-5
        relative = table.loc[table["measure"] == "relative_mspe", "mean"]
        assert relative.tolist() == pytest.approx([1, 1, 1], abs=allowed)


@pytest.mark.parametrize("noise", ["gaussian", "t5", "uniform"])
def test_the_true_models_errors_have_the_variance_that_scales_the_mspe(noise):
    """The relative MSPE rests on this, and it fails with the stated K and Ω in 44 systems."""
    scores = []
    for number, design in enumerate(sc.systems.dgp1(noise).values()):
        y, best = design._draw(np.random.SeedSequence(number).spawn(100), 10, 100, 4)
        for h in (1, 4):
            squares = ((y[:, 9 + h : 109 + h] - best[:, :, h - 1]) ** 2).sum(axis=-1).mean(axis=1)
            ratios = squares / design._true_mspe([h])
            scores.append((ratios.mean() - 1) / stats.sem(ratios))
    assert np.abs(scores).max() < 4.5
    assert abs(np.mean(scores)) < 0.5


@pytest.mark.parametrize(
    ("noise", "law"),
    [("gaussian", stats.norm()), ("t5", stats.t(5)), ("uniform", stats.uniform(-2, 4))],
)
def test_dgp1_has_the_papers_noise(noise, law):
    model = next(iter(sc.systems.dgp1(noise).values())).model
    shocks = NOISE_LAWS[noise](np.random.default_rng(0), (20_000, 2)) * np.diag(model.Omega) ** 0.5
    assert stats.kstest(shocks.ravel(), law.cdf).pvalue > 0.001


@given(
    family=st.sampled_from([sc.systems.random_state_space, sc.systems.random_vecm]),
    series=st.integers(1, 5),
    trends=st.integers(0, 5),
    drift=st.booleans(),
    seed=st.integers(0, 1000),
)
def test_random_families_have_the_rank_asked(family, series, trends, drift, seed):
    trends = min(max(trends, drift), series)
    settings = {"series": series, "rank": series - trends, "drift": drift, "seed": seed}
    (name, design), *_ = family(2, **settings).items()
    assert design.rank == series - trends
    assert filter_radius(design.model) <= 0.9
    assert np.array_equal(family(1, **settings)[name].model.K, design.model.K)
    path = design.model.simulate(400, shocks=np.zeros((400, series)))
    growth = path[-1] - path[-2]
    assert (np.abs(growth).max() > 1e-6) == drift
    assert np.abs(growth @ design._beta).max(initial=0) < 1e-6


def test_the_stand_ins_have_one_relation_or_two():
    assert sorted(d.rank for d in sc.systems.three_series().values()) == [1] * 9 + [2] * 9


@pytest.mark.parametrize("deterministic", ["none", "constant", "restricted-trend", "trend"])
def test_a_fit_is_a_design_with_its_terms(deterministic):
    fit = sc.johansen(
        sc.datasets.us_macro(), rank=2, lags=2, deterministic=deterministic, seasons=4
    )
    design = sc.Design(fit)
    assert (design.rank, design._order) == (2, 6)
    assert sc.subspace_angle(design._beta, fit.beta) < 1e-8
    table = sc.compare(design, "johansen", sizes=2000, replications=10, horizons=1).table
    assert 1 < row(table, measure="relative_mspe")["mean"] < 1.02


def test_a_fit_with_free_roots_keeps_its_rank():
    assert sc.Design(sc.cca(sc.datasets.us_macro(), rank=1).model).rank == 1


def test_the_relations_of_an_i2_design_remove_its_highest_trend():
    A = [[1, 1, 0], [0, 1, 0], [0, 0, 0.5]]
    model = sc.StateSpace(A=A, K=[[1, 0], [0.5, 0], [0, 1]], C=[[1, 0, 0], [2, 1, 1]], Omega=OMEGA)
    assert sc.subspace_angle(sc.Design(model)._beta, [[2], [-1]]) < 1e-9
    table = small_study({"bierens": {"d": 2}}, {"i2": model}, sizes=[50, 1000]).table
    short, long = table.loc[table["measure"] == "angle", "median"]
    assert long < short / 5


def test_a_unit_root_that_no_shock_reaches_is_no_trend():
    model = sc.StateSpace(A=np.eye(2), K=[[1, 0], [0, 0]], C=[[1, 0], [1, 1]], Omega=OMEGA)
    design = sc.Design(model)
    assert (design.rank, design._order) == (1, 1)


@pytest.mark.parametrize("terms", [{"deterministic": "trend"}, {"seasons": 3}])
def test_the_true_model_scores_1_with_a_trend_or_seasons(terms):
    D = [[0, 0.3], [0.5, -0.1]]
    truth = sc.StateSpace.from_vecm([-0.3, 0.1], [1, -1], Omega=np.eye(2), D=D, **terms)
    table = sc.compare(truth, {"true": lambda y, rank: truth}, replications=5).table
    assert np.allclose(table.query("measure == 'relative_mspe'")["mean"], 1)
