"""Backtests: against forecasts made by hand, and against any use of the future."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.tsa import stattools
from statsmodels.tsa.api import VAR

import subspace_coint as sc
from subspace_coint.api.methods import METHODS
from subspace_coint.evaluation.diebold_mariano import diebold_mariano
from tests.evaluation.examples import row

Y = sc.datasets.us_macro()
FIXED = {"johansen": {"lags": 2, "rank": 2}}


@pytest.fixture(scope="module")
def rolling():
    return sc.backtest(Y, FIXED, horizons=[1, 4], window=100)


def forecast(back, method, origin, horizon):
    errors = back.errors.set_index(["method", "origin", "horizon"]).sort_index()
    return errors.loc[(method, origin, horizon), "forecast"].to_numpy()


def test_the_rolling_figure(rolling):
    found = row(rolling.table, method="johansen", series="realgdp", horizon=4)
    assert found["count"] == 100
    assert found["rmse"] == pytest.approx(1.9816, abs=5e-5)


def test_errors_are_dated_by_origin_and_target(rolling):
    errors = rolling.errors
    assert (errors["origin"] + errors["horizon"] == errors["target"]).all()
    assert (str(errors["origin"].min()), str(errors["target"].max())) == ("1983Q4", "2009Q3")
    last = errors.iloc[-1]
    assert last["error"] == Y.loc[last["target"], last["series"]] - last["forecast"]


def test_the_baselines(rolling):
    past, origin = Y[20:120].to_numpy(), Y.index[119]
    walk = past[-1] + 4 * np.diff(past, axis=0).mean(axis=0)
    np.testing.assert_allclose(forecast(rolling, "random walk", origin, 4), walk, rtol=1e-12)
    lags = row(rolling.choices, method="VAR in differences", origin=origin)["order"] // 3 - 1
    steps = np.diff(past, axis=0)
    assert lags == 1 + np.argmin(VAR(steps).select_order(8).ics["bic"][1:])
    var = past[-1] + VAR(steps).fit(lags).forecast(steps, 4).sum(axis=0)
    np.testing.assert_allclose(forecast(rolling, "VAR in differences", origin, 4), var, rtol=1e-10)


def test_ratios_and_tests_follow_from_the_errors(rolling):
    errors = rolling.errors.query("series == 'realinv' and horizon == 4")
    own, other = (
        errors.loc[errors["method"] == m, "error"] ** 2 for m in ("johansen", "random walk")
    )
    found = row(rolling.table, method="johansen", series="realinv", horizon=4)
    expected = own.mean() / other.mean(), *diebold_mariano(own.to_numpy(), other.to_numpy(), 4)
    assert list(found["ratio":]) == pytest.approx(expected)
    turned = row(rolling.against("johansen"), method="random walk", series="realinv", horizon=4)
    assert turned["ratio"] == pytest.approx(1 / found["ratio"])
    ratios = rolling.table.query("method == 'johansen' and horizon == 4")["ratio"]
    mean = row(rolling.average(), method="johansen", horizon=4)["ratio"]
    assert mean == pytest.approx(ratios.prod() ** (1 / 3))


@pytest.mark.skipif(not hasattr(stattools, "diebold_mariano_test"), reason="needs statsmodels 0.15")
@given(rows=st.integers(25, 200), horizon=st.integers(1, 12), seed=st.integers(0, 99))
def test_diebold_mariano_agrees_with_statsmodels(rows, horizon, seed):
    a, b = np.random.default_rng(seed).normal(size=(2, rows))
    theirs = stattools.diebold_mariano_test(0 * a, a, b, horizon=horizon, harvey_adj=True)
    assert diebold_mariano(a**2, b**2, horizon) == pytest.approx((theirs.statistic, theirs.pvalue))


def test_diebold_mariano_holds_its_size_and_declines_what_it_cannot_test():
    losses = np.random.default_rng(0).normal(size=(2000, 2, 100)) ** 2
    assert 0.035 < np.mean([diebold_mariano(a, b, 1)[1] < 0.05 for a, b in losses]) < 0.08
    a, b = losses[0]
    for arguments in (a, a * (1 + 1e-13), 1), (a[:5], b[:5], 1), (a[:20], b[:20], 12):
        assert np.isnan(diebold_mariano(*arguments)).all()


@pytest.mark.parametrize("window", [None, 70])
def test_changing_the_future_changes_no_forecast(window):
    methods = {name: name for name in METHODS} | {"mine": lambda y, r: sc.cca(y, rank=r).model}
    y = Y.iloc[:84, :2]
    changed = y.copy()
    changed.iloc[80:] = changed.iloc[80:] * 1.5 - 300
    settings = {"horizons": [1], "window": window, "first_origin": 80, "step": 3}
    before, after = (sc.backtest(data, methods, **settings).errors for data in (y, changed))
    early = before["origin"] == y.index[79]
    assert before["forecast"][early].tolist() == after["forecast"][early].tolist()
    assert (before["forecast"][~early] != after["forecast"][~early]).all()


def test_every_choice_is_made_afresh():
    methods = {"acca": "acca", "mine": lambda y, rank: sc.acca(y, rank=rank)}
    back = sc.backtest(Y, methods, horizons=[2], first_origin="1975Q1", step=12)
    choices = back.choices.query("method == 'acca'")
    assert str(choices["origin"].iloc[0]) == "1975Q1"
    assert choices["rank"].nunique() > 1
    for origin, rank in zip(choices["origin"], choices["rank"], strict=True):
        fit = sc.acca(Y.loc[:origin])
        assert fit.rank == rank
        for name in methods:
            np.testing.assert_allclose(
                forecast(back, name, origin, 2), fit.forecast(2).mean.iloc[1]
            )


def test_dummies_and_seasons_roll_with_the_window():
    dummy = pd.DataFrame({"oil": Y.index == pd.Period("1975Q1")}, Y.index, dtype=float)
    settings = {"window": 60, "horizons": [1], "rank": 1, "seasons": 4}
    back = sc.backtest(Y[:130], ["johansen", "cca"], exog=dummy, **settings)
    assert back.failures.empty
    for end, exog in (62, None), (103, dummy):
        fit = sc.cca(Y[end - 60 : end], rank=1, seasons=4, exog=exog)
        expected = fit.forecast(1, exog=exog).mean.iloc[0]
        np.testing.assert_allclose(forecast(back, "cca", Y.index[end - 1], 1), expected)


def test_failed_origins_are_counted_and_left_out_of_both_sides_of_a_ratio():
    def moody(y, rank):
        if len(y) % 2:
            raise RuntimeError("odd")
        return sc.johansen(y, rank=0, lags=1)

    with pytest.warns(sc.CointWarning, match="moody failed at 6 of 13 origins"):
        back = sc.backtest(Y, [moody], horizons=[1], first_origin=190)
    found = row(back.table, method="moody", series="realgdp")
    assert (found["count"], found["failed"], found["ratio"]) == (7, 6, pytest.approx(1))
    assert "RuntimeError: odd" in back.summary()


@pytest.mark.parametrize(
    "convert",
    [
        lambda y: y * 1e-12,
        lambda y: y * 1e12,
        lambda y: y + 1e9,
        lambda y: y.astype(np.float32),
        lambda y: (y * 1e6).to_numpy().astype(np.int64),
        lambda y: np.broadcast_to(y.to_numpy(), y.shape),
        lambda y: y[::-1],
        lambda y: y.to_timestamp(),
    ],
)
def test_ratios_do_not_depend_on_how_the_data_are_held(convert):
    plain, other = (sc.backtest(y, FIXED, step=10).table["ratio"] for y in (Y, convert(Y)))
    np.testing.assert_allclose(other, plain, rtol=1e-3)


def test_one_series():
    assert np.isfinite(sc.backtest(Y["realgdp"], ["johansen", "cca"], step=9).table["ratio"]).all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"window": 200}, "need 208 rows"),
        ({"window": 5}, "No window could be fitted.*rows"),
        ({"window": 100, "first_origin": "1970Q1"}, "window is 100"),
        ({"first_origin": "2020Q1"}, "end at 2009Q3"),
        ({"first_origin": 1990}, "number of rows"),
        ({"first_origin": "soon"}, "not a date"),
        ({"horizons": [10**12]}, "shorter horizons"),
        ({"rank": 4}, "from 0 to 3"),
        ({"baseline": "cca"}, "'random walk'"),
        ({"methods": ["bierens"]}, "no forecasts"),
        ({"methods": {"random walk": "cca"}}, "name of a baseline"),
        ({"methods": {"cca": {"order": "aic"}}}, "order must be"),
        ({"y": Y.mask(Y > 940)}, "realgdp is missing at"),
        ({"y": Y.assign(gap=Y["realgdp"] - Y["realcons"])}, "gap"),
        ({"y": Y.assign(line=np.arange(203.0))}, "line"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(sc.CointError, match=message):
        sc.backtest(**{"y": Y, "methods": ["johansen"], "step": 25} | changes)


def test_a_backtest_shows_itself(rolling):
    assert "rolling, of 100 rows" in repr(rolling)
    assert "0.611**" in rolling.summary()
    assert [axes.get_title("left") for axes in rolling.plot().axes] == list(Y)


def test_a_first_origin_between_two_stamps_sees_no_later_row():
    y = sc.datasets.us_macro().to_timestamp()
    back = sc.backtest(y, ["johansen"], first_origin="1989-12-31", step=50)
    assert str(back.choices["origin"].min().date()) == "1989-10-01"
    with pytest.raises(sc.OptionError, match="not a date"):
        sc.backtest(y, ["johansen"], first_origin="1990.75")


def test_a_function_that_gets_no_regressors_is_named():
    y = sc.datasets.us_macro()
    mine = {"mine": lambda y, rank: sc.johansen(y, rank=rank)}
    with pytest.warns(sc.CointWarning, match="mine will forecast without x1"):
        sc.backtest(y, mine, exog=np.cos(np.arange(len(y)) ** 2), step=50)
