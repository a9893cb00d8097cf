"""What a model is given: enough rows, labels in one order, and terms that mean what they say."""

import warnings

import numpy as np
import pandas as pd
import pytest

import subspace_coint as sc
from tests.shared import assert_close

Y = sc.datasets.us_macro()
FIT = sc.johansen(Y, rank=2, lags=4)


@pytest.mark.parametrize("units", [1, 1e-12, 1e12])
def test_a_vecm_needs_a_row_for_each_lag(units):
    y = Y * [units, 1, 1]
    fit = sc.johansen(y, rank=2, lags=4)
    with warnings.catch_warnings(action="error"):
        assert_close(fit.model.forecast(y[-4:], 2).mean / fit.forecast(2).mean, np.ones((2, 3)))
    for rows in 1, 2, 3:
        with pytest.raises(sc.DataError, match=f"at least 4 rows.* {rows}\\."):
            fit.model.forecast(y[-rows:], 1)
        with pytest.raises(sc.DataError, match="at least 4 rows"):
            fit.model.trend_cycle(y[-rows:])


def test_a_state_that_is_known_only_roughly_is_said():
    """From n rows of an MA(1) near its unit root, x(n+1) has an error variance near 1/n."""
    model = sc.StateSpace.from_varma(ma=[[[-0.99]]], Omega=[[1]])
    y = model.simulate(50, seed=0)
    with pytest.warns(sc.CointWarning, match="With 3 rows of y.*only roughly"):
        model.forecast(y[:3], 1)
    with warnings.catch_warnings(action="error"):
        model.forecast(y[:5], 1)


def test_a_state_that_never_shows_needs_no_rows():
    model = sc.StateSpace(A=np.diag([1, 0.5]), K=[1, 1], C=[1, 0], Omega=[[1]])
    assert model.forecast([3.0], 1).mean.iloc[0, 0] == pytest.approx(3)


def test_labels_in_two_orders_are_refused():
    alpha, beta, Omega = FIT.alpha, FIT.beta, FIT.residuals.cov()
    model = sc.StateSpace.from_vecm(alpha, beta, FIT.gamma, Omega=Omega)
    assert_close(model.A, FIT.model.A)
    for call in (
        lambda: sc.StateSpace.from_vecm(alpha, beta[::-1], Omega=np.eye(3)),
        lambda: sc.StateSpace.from_vecm(alpha, beta, Omega=Omega.iloc[::-1, ::-1]),
        lambda: sc.StateSpace.from_varma([Omega.iloc[::-1, ::-1] / 100], Omega=Omega),
        lambda: sc.Design(FIT, mean=Y.mean()[::-1]),
        lambda: FIT.model.simulate(9, shocks=FIT.residuals.iloc[:9, ::-1]),
    ):
        with pytest.raises(sc.ModelError, match="Put the series in one order"):
            call()
    sc.Design(FIT, mean=pd.Series(1.0, Y.columns))


def test_a_restricted_term_must_act_through_alpha():
    given = {"Omega": np.eye(2), "deterministic": "restricted-constant"}
    with pytest.warns(sc.CointWarning, match='not restricted.*deterministic="constant"'):
        sc.StateSpace.from_vecm([-0.2, 0.1], [1, -1], D=[1, 1], **given)
    with warnings.catch_warnings(action="error"):
        sc.StateSpace.from_vecm([-0.2, 0.1], [1, -1], D=[-2, 1], **given)
        sc.StateSpace.from_vecm([], [], **given)


@pytest.mark.parametrize("variance", [1e-8, 1e-12, 1e-16, 1e12])
def test_the_trends_do_not_depend_on_the_size_of_an_innovation(variance):
    gamma, Omega = [0.5 * np.eye(2)], np.diag([1, variance])
    model = sc.StateSpace.from_vecm([-0.2, 0.1], [1, -1], gamma, Omega=Omega)
    assert model.trends == 1
    assert sc.subspace_angle(model.beta, [1, -1]) < 1e-6
