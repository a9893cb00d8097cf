"""The first cycles, which rest on the regressors' values before the sample."""

import numpy as np
import pandas as pd
import pytest

import subspace_coint as sc
from subspace_coint.model.prehistory import earlier_level
from tests.shared import assert_close

U = sc.datasets.us_macro(unemployment=True)
T = np.arange(100.0)


@pytest.mark.parametrize("row", [2, 3, 10, 15, 50])
def test_dummies_were_zero(row):
    dummies = np.column_stack([row == T, row <= T, T == 0]).astype(float)
    assert earlier_level(dummies).tolist() == [0, 0, 0]


def test_a_trend_stood_near_its_first_value_and_noise_near_its_mean():
    assert earlier_level(T[:, None])[0] == pytest.approx(0, abs=0.5)
    noise = np.random.default_rng(0).normal(size=(100, 2000))
    assert earlier_level(noise + 7).mean() == pytest.approx(7, abs=0.03)
    assert earlier_level(noise).std() < 0.35 * noise[0].std()


def test_a_window_that_starts_at_an_impulse_has_the_cycle_of_the_whole_sample():
    impulse = pd.DataFrame({"d": (U.index == "1980Q2") * 1.0}, U.index)
    fit = sc.johansen(U, rank=1, lags=2, exog=impulse)
    whole = fit.trend_cycle()
    assert whole.notes == ()
    window = fit.model.trend_cycle(U["1980Q2":], exog=impulse)
    assert_close(window.cycle["1981Q1":], whole.cycle["1981Q1":], 1e-9)


def test_the_warning_covers_the_rows_that_differ_from_a_known_truth():
    """y(t) = 0.8 y(t−1) + 3 x(t) + e(t), whose cycle is the part that e drives."""
    model = sc.StateSpace.from_varma([[[0.8]]], Omega=[[1]], D=[[3]])
    rng = np.random.default_rng(0)
    e, x = rng.normal(size=(2, 300, 1))
    y = model.simulate(300, shocks=e, exog=x)[100:]
    truth = model.simulate(300, shocks=e, exog=0 * x)[100:]
    with pytest.warns(sc.CointWarning, match=r"Up to row \d+, the cycle depends on what x1 did"):
        parts = model.trend_cycle(y, exog=x[100:])
    last = int(parts.notes[-1].split()[3].rstrip(","))
    assert 5 < last < 25
    assert np.abs(parts.cycle.to_numpy() - truth)[last + 1 :].max() < 0.25 * truth.std()
