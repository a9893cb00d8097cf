"""The start and the minimiser."""

import numpy as np
import pytest
from scipy.optimize import rosen, rosen_der

import subspace_coint as sc
from subspace_coint.likelihood import start
from subspace_coint.likelihood.bfgs import minimise
from subspace_coint.likelihood.form import Form
from subspace_coint.linalg.recursion import powers
from subspace_coint.linalg.stacks import spectral_radius
from tests.shared import assert_close

US = sc.datasets.us_macro()


def responses(form):
    return powers(form.C, form.A, 30) @ form.K[:, None]


@pytest.mark.parametrize("lags", [1, 3])
@pytest.mark.parametrize("rank", range(4))
def test_a_vecm_keeps_its_responses_in_balanced_trend_cycle_form(rank, lags):
    estimate = sc.johansen(US, rank=rank, lags=lags)._estimate
    form = start.balanced(start.from_vecm(estimate.detail))
    assert form.trends == 3 - rank
    assert_close(responses(form), estimate.responses(31, orthogonal=False)[:, 1:], 1e-7)


def test_truncation_keeps_the_long_run_and_loses_less_with_more_states():
    form = start.balanced(start.from_vecm(sc.johansen(US, rank=1, lags=4)._estimate.detail))
    cuts = [start.truncated(form, order, gently=True) for order in (4, 8, 12)]
    losses = [np.abs(responses(cut) - responses(form)).max() for cut in cuts]
    assert losses[0] > losses[1] > losses[2] == 0


def test_any_start_is_made_stable():
    rng = np.random.default_rng(0)
    shapes = (3, 3), (4, 2), (2, 4), (2, 2)
    wild = Form(*(rng.normal(size=(200, *shape)) for shape in shapes))
    assert (spectral_radius(wild.F) > 1).mean() > 0.9
    tame = start.truncated(wild, 4)
    assert spectral_radius(tame.As).max() <= start.CYCLE_RADIUS + 1e-12
    assert spectral_radius(tame.F).max() <= start.FILTER_RADIUS


def valleys(points, limit=500):
    """Rosenbrock's function, which is not allowed outside a box."""

    def function(x, _):
        allowed = np.abs(x).max(axis=1) < 3
        return np.where(allowed, rosen(x.T), np.nan), rosen_der(x.T).T

    def scale(x, _):
        return np.tile(np.eye(2), (len(x), 1, 1))

    with np.errstate(all="ignore"):
        return minimise(function, scale, points, tolerance=1e-12, limit=limit)


def test_each_member_finds_its_minimum_as_it_would_alone():
    points = np.array([[-1.2, 1.0], [5.0, 5.0], [2.0, -2.0], [1.0, 1.0]])
    found = valleys(points)
    assert found.converged.tolist() == [True, False, True, True]
    assert_close(found.point[found.converged], np.ones((3, 2)), 1e-5)
    assert (valleys(points[2:3]).point == found.point[2]).all()


def test_a_search_that_is_cut_short_says_so_and_keeps_its_best_point():
    points = np.array([[-1.2, 1.0]])
    found = valleys(points, limit=20)
    assert not found.converged[0]
    assert found.value[0] == rosen(found.point[0]) < rosen(points[0])
