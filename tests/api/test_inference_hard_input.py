"""Every test and band on the edges: a right answer, or our own error or warning."""

import warnings
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import subspace_coint as sc
from subspace_coint.api.rank_methods import RANK_METHODS
from subspace_coint.vecm.restrictions import switching

SEARCHED = "beta[y3, 1] = beta[trend, 1] = 0", "alpha[y3, 2] = alpha[y1, 1] = 0"


def noise(seed=1):
    return np.random.default_rng(seed).standard_normal((150, 3))


def related(seed=1):
    """Multiples of 2⁻¹⁰, which every change of type, level or basis below leaves exact."""
    e = noise(seed)
    walk = (e[:, 0] + 0.3).cumsum()
    return np.round(np.c_[walk, walk + e[:, 1], (e[:, 2] + 0.2).cumsum()] * 1024) / 1024


def collinear(bits):
    return related() @ np.array([[1, 1, 0], [0, 2.0**-bits, 0], [0, 0, 1]])


def explosive(root):
    return lfilter([1], [1, -root], noise(), axis=0)


def vecm(y, rank=1, case="constant"):
    return sc.johansen(y, rank=rank, lags=2, deterministic=case)


def widths(fit):
    """Of the forecast bands, in forecast standard errors."""
    bands = fit.bootstrap(draws=39, steps=2, seed=0)
    for part in bands.beta, bands.impulse_response:
        assert np.isfinite([part.lower, part.upper]).all()
    return (bands.forecast.upper - bands.forecast.lower) / fit.forecast(2).stderr


# Each gives numbers that are free of the units and of the origin.
FIGURES = {
    **{name: lambda y, name=name: sc.rank_test(y, method=name).table for name in RANK_METHODS},
    "rank bootstrap": lambda y: sc.rank_test(y, lags=2, bootstrap=19, seed=0).table,
    "bierens, d = 2": lambda y: sc.bierens(y, d=2).table,
    "closed form": lambda y: vecm(y).restrict("alpha[y3] = 0").statistic,
    "search": lambda y: vecm(y, 2, "restricted-trend").restrict(*SEARCHED).statistic,
    "wald": lambda y: vecm(y).wald("alpha[y1] = 0", "gamma[y1, y1] = 0").statistic,
    "series tests": lambda y: vecm(y, 1, "restricted-constant").series_tests().table,
    "trend test": lambda y: vecm(y).trend_test().statistic,
    "residual checks": lambda y: vecm(y).diagnostics().table["statistic"],
    "bands": lambda y: widths(vecm(y)),
    "restricted bands": lambda y: widths(vecm(y).restrict("alpha[y3] = 0").fit),
}
EDGES = {
    "one series": related()[:, :1],
    "stationary": noise(),
    "I(2)": related().cumsum(axis=0),
    "a line": np.c_[related()[:, :2], np.arange(150)],
    "a step": np.c_[related()[:, :2], np.arange(150) > 70],
    "all but collinear": collinear(36),
    **{f"a root of {root}": explosive(root) for root in (1.05, 1.2, 1.5)},
    **{f"{rows} rows": related()[:rows] for rows in (2, 11, 12, 14)},
}
every_figure = pytest.mark.parametrize("figure", FIGURES.values(), ids=FIGURES)


@every_figure
@settings(max_examples=3)
@given(seed=st.integers(0, 999), powers=st.tuples(*[st.sampled_from([-12, 12, 0])] * 3))
def test_units_do_not_matter(figure, seed, powers):
    y = related(seed)
    assert_allclose(figure(y * 10.0 ** np.array(powers)), figure(y), rtol=1e-6, atol=1e-9)


@every_figure
def test_types_and_levels_do_not_matter(figure):
    y = related()
    expected = figure(y)
    for same in (1024 * y).astype(int), y.astype(np.float32), np.broadcast_to(y, y.shape):
        assert_allclose(figure(same), expected, rtol=1e-7, atol=1e-9)
    assert_allclose(figure(y + 1e9), expected, rtol=1e-4, atol=1e-6)


@pytest.mark.parametrize("edge", EDGES)
def test_the_edges_give_numbers_or_our_own_error(edge):
    for name, figure in FIGURES.items():
        with suppress(*[] if edge in ("stationary", "I(2)", "a step") else [sc.CointError]):
            assert np.isfinite(figure(EDGES[edge])).all(axis=None), name


@pytest.mark.parametrize("method", RANK_METHODS)
def test_explosive_series_are_named(method):
    y = np.c_[related()[:, :2], explosive(1.05)[:, 0]]
    with pytest.warns(sc.CointWarning, match="changes in y3 are over 10 times larger"):
        sc.rank_test(y, method=method)


def test_bierens_looks_for_growth_in_the_differences_that_it_uses():
    with pytest.warns(sc.CointWarning, match="as in an explosive series"):
        sc.bierens(explosive(1.08).cumsum(axis=0), d=2)
    with warnings.catch_warnings(action="error"):
        sc.bierens(related().cumsum(axis=0).cumsum(axis=0), d=3)


@pytest.mark.parametrize("bits", [23, 26, 33])
@pytest.mark.parametrize("equations", [SEARCHED, ["beta[y3] = 0"]])
def test_near_collinear_series_keep_their_likelihood_ratios(bits, equations):
    near, far = (vecm(y, 2, "restricted-trend") for y in (collinear(bits), related()))
    with pytest.warns(sc.CointWarning, match="only a few digits"):
        found = near.restrict(*equations).statistic
    assert found == pytest.approx(far.restrict(*equations).statistic, rel=2.0 ** (bits - 44))


def test_standard_errors_that_rounding_would_spoil_are_refused():
    fit = vecm(collinear(30), 2, "restricted-trend")
    with pytest.raises(sc.ModelError, match="too nearly collinear for standard errors"):
        _ = fit.beta_stderr
    assert "too nearly collinear" in " ".join(fit.summary().split())


def test_a_search_among_the_series_tests_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(switching, "_ROUNDS", 1)
    with pytest.warns(sc.CointWarning, match="stationarity test of y. did not converge"):
        vecm(related(), 2, "restricted-trend").series_tests()


def test_a_hypothesis_far_from_the_estimate_is_rejected_and_not_refused():
    assert vecm(related()).wald("alpha[y1] = 1e12", "alpha[y2] = 0").pvalue == 0


def test_a_relation_of_zeros_is_blamed_on_beta():
    with pytest.raises(sc.OptionError, match="leave beta fewer"):
        vecm(related()).restrict(known=[0, 0, 0])


@pytest.mark.parametrize("option", ["exog", "restricted_exog"])
def test_a_dummy_that_is_all_zero_is_named(option):
    with pytest.raises(sc.DataError, match="is all zero"):
        sc.rank_test(related(), bootstrap=19, **{option: np.zeros(150)})


@pytest.mark.parametrize(
    "call",
    [
        lambda y, n: sc.rank_test(y, max_lags=n),
        lambda y, n: sc.rank_test(y, seasons=n),
        lambda y, n: sc.rank_test(y, method="state-trace", order=n),
        lambda y, n: sc.rank_test(y).sensitivity(max_lags=n),
        lambda y, n: sc.bierens(y, d=n),
        lambda y, n: vecm(y).bootstrap(draws=n),
        lambda y, n: vecm(y).bootstrap(steps=n),
        lambda y, n: vecm(y).diagnostics(lags=n),
    ],
)
def test_an_absurd_request_is_refused(call):
    with pytest.raises(sc.CointError):
        call(related(), 10**12)
