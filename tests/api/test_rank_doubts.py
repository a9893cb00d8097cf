"""Where the tables do not hold, a test and an estimator that chooses its rank both say so."""

import warnings

import numpy as np
import pytest
from scipy.signal import lfilter
from statsmodels.tsa.stattools import adfuller

import subspace_coint as sc
from subspace_coint.api.methods import METHODS
from subspace_coint.api.rank_methods import RANK_METHODS
from subspace_coint.data.inputs import checked_sample
from subspace_coint.data.terms import CASES
from subspace_coint.vecm.integration import twice_integrated


def integrated(rows, series, root):
    """Series whose changes are AR(1) with this root."""
    noise = np.random.default_rng(0).normal(size=(rows, series))
    return lfilter([1], [1, -root], noise, axis=0).cumsum(axis=0)


def suspects(y, **terms):
    return twice_integrated(checked_sample(y, **terms)[0])


MIXED = np.column_stack([integrated(200, 2, 0)[:, 1], integrated(200, 1, 1)])


@pytest.mark.parametrize(("root", "least", "most"), [(0, 0, 0), (0.6, 0, 0.02), (1, 0.96, 1)])
def test_how_often_a_series_is_taken_for_twice_integrated(root, least, most):
    assert least <= suspects(integrated(200, 200, root)).mean() <= most


@pytest.mark.filterwarnings("ignore:adfuller currently returns:FutureWarning")
def test_the_verdict_is_that_of_the_dickey_fuller_test():
    y = integrated(200, 40, 0.9)
    pvalues = np.array([adfuller(changes)[1] for changes in np.diff(y, axis=0).T])
    # The two choose their lags on different samples, so they may differ near the line.
    clear = (pvalues < 0.002) | (pvalues > 0.05)
    assert len(set(pvalues[clear] > 0.01)) == 2
    assert suspects(y)[clear].tolist() == (pvalues[clear] > 0.01).tolist()


@pytest.mark.parametrize("case", CASES)
def test_terms_and_units_do_not_change_the_verdict(case):
    spike, other = np.arange(200) == 90, np.cos(np.arange(200))
    for terms in {}, {"seasons": 4, "exog": spike}, {"restricted_exog": other}:
        assert suspects(MIXED * [1e12, 1e-12], deterministic=case, **terms).tolist() == [0, 1]


def test_a_quadratic_trend_that_is_fitted_is_not_taken_for_a_second_root():
    y = integrated(200, 2, 0) + 0.05 * np.arange(200)[:, None] ** 2
    assert suspects(y).all()
    assert not suspects(y, deterministic="trend").any()


@pytest.mark.parametrize("method", RANK_METHODS)
def test_every_rank_test_names_a_twice_integrated_series(method):
    with pytest.warns(sc.CointWarning, match=r"^y2 may be I\(2\)"):
        sc.rank_test(MIXED, method=method)


@pytest.mark.parametrize("method", METHODS)
def test_an_estimator_that_chooses_its_rank_names_it_too(method):
    with pytest.warns(sc.CointWarning, match=r"^y2 may be I\(2\)"):
        fit = getattr(sc, method)(MIXED)
    assert "y2 may be I(2)" in " ".join(fit.summary().split())


@pytest.mark.parametrize("d", [1, 2, 3])
def test_bierens_names_a_series_beyond_its_order(d):
    y = MIXED
    for _ in range(d - 1):
        y = y.cumsum(axis=0)
    with pytest.warns(sc.CointWarning, match=rf"^y2 may be I\({d + 1}\)"):
        sc.bierens(y, d=d)
    assert not any("may be I" in note for note in sc.bierens(y, d=d + 1).notes)


def test_a_rank_chosen_in_a_short_sample_is_doubted():
    y = integrated(60, 6, 0)
    with pytest.warns(sc.CointWarning, match="short for 6 series and lags=4.*bootstrap=999"):
        sc.johansen(y, lags=4)
    with pytest.warns(sc.CointWarning, match="short for 6 series and lags=1"):
        sc.ssecm(y)
    with warnings.catch_warnings(action="error"):
        sc.johansen(y, lags=4, rank=0)
        sc.johansen(sc.datasets.us_macro(unemployment=True))
