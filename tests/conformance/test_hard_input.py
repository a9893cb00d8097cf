"""Each edge gives a finite, right answer, or our own error or warning with the cause."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import subspace_coint as sc
from subspace_coint.api.estimation import option_names
from subspace_coint.data.terms import CASES
from tests.conformance.variants import each_method
from tests.shared import assert_close
from tests.systems import quarterly, three_series

Y = quarterly(three_series().simulate(80, seed=0))


def with_cell(value):
    y = Y.astype(object)
    y.iloc[5, 1] = value
    return y


BAD_DATA = {
    "b is missing at 1971Q3": with_cell(np.nan).astype(float),
    "b is missing at 1971Q3.": with_cell(None),
    "b is inf at 1971Q3": with_cell(np.inf).astype(float),
    "b holds 'n/a' at 1971Q3": with_cell("n/a"),
    "d is constant": Y.assign(d=4.0),
    "d is an exact straight line": Y.assign(d=0.1 * np.arange(80) + 3),
    "d is linearly dependent on a and b": Y.assign(d=Y.a - Y.b),
    "d is linearly dependent on c": Y.assign(d=0.3 * Y.c + 1e6),
    "gap in the dates between 1972Q3 and 1973Q4": Y.drop(Y.index[10:14]),
    r"at least \d+ rows, but there are 6": Y[:6],
    "Two columns are called a": Y.set_axis(list("aba"), axis=1),
    "empty": Y[:0],
    "fit_many": np.ones((2, 50, 2)),
    "read_series": "data.csv",
}


@each_method
@pytest.mark.parametrize("message", BAD_DATA)
@pytest.mark.parametrize("rank", [None, 1])
def test_bad_data_are_named(variant, message, rank):
    with pytest.raises(sc.DataError, match=message):
        variant.fit(BAD_DATA[message], rank=rank)


BAD_OPTIONS = {
    "from 0 to 3, but it is 4": {"rank": 4},
    "but it is 1.5": {"rank": 1.5},
    '"restricted-trend", "trend", but it is \'const\'': {"deterministic": "const"},
    "seasons must be": {"seasons": 1},
    "max_lags must be": {"max_lags": 0},
    "x1 is all zero": {"exog": np.zeros(80)},
    "x2 is a combination": {"exog": np.column_stack([np.arange(80.0), 1 + np.arange(80.0)])},
    "exog has 79 rows": {"exog": np.ones(79)},
    "exog has no row for 1990Q1": {"exog": Y.a.rename("x")[:-1]},
    "b follows exactly": {"exog": Y.b.rename("x")},
}


@each_method
@pytest.mark.parametrize("message", BAD_OPTIONS)
def test_bad_options_are_named(variant, message):
    with pytest.raises(sc.CointError, match=message):
        variant.fit(Y, **{"rank": 1} | BAD_OPTIONS[message])


@each_method
def test_newest_first_rows_are_sorted_with_their_regressors(variant):
    x = np.cos(np.arange(80.0) ** 2)
    with pytest.warns(sc.CointWarning, match="newest first"):
        fit = variant.fit(Y[::-1], rank=2, exog=x[::-1])
    assert fit.residuals.equals(variant.fit(Y, rank=2, exog=x).residuals)


@each_method
@pytest.mark.parametrize("units", [[1e-12] * 3, [1e12] * 3, [1e-12, 1, 1e12]])
def test_extreme_units_keep_the_answer(variant, units):
    plain, scaled = variant.fit(Y, rank=2), variant.fit(Y * units, rank=2)
    tolerance = 1e-3 if variant.searches else 1e-8
    assert_close(scaled.beta.mul(units, axis=0) / units[:2], plain.beta, tolerance)
    assert_close(scaled.alpha.div(units, axis=0) * units[:2], plain.alpha, tolerance)
    assert_close(scaled.forecast(4).upper / units, plain.forecast(4).upper, tolerance)
    assert_close(scaled.trend_cycle().cycle / units, plain.trend_cycle().cycle, tolerance)


@each_method
@pytest.mark.parametrize("deterministic", ["restricted-constant", "constant"])
def test_levels_near_a_billion_keep_the_answer(variant, deterministic):
    high = Y + 1e9
    first, second = (
        variant.fit(y, rank=2, deterministic=deterministic) for y in (high - 1e9, high)
    )
    assert_close(second.beta, first.beta, 1e-3 if variant.searches else 1e-5)
    assert np.abs(second.forecast(4).mean - 1e9 - first.forecast(4).mean).max().max() < 1e-3
    assert np.abs(second.trend_cycle().cycle - first.trend_cycle().cycle).max().max() < 1e-3


@each_method
@pytest.mark.parametrize("dtype", [np.int32, np.float32])
def test_other_types_are_taken_and_the_input_is_neither_changed_nor_kept(variant, dtype):
    y = (100 * Y.to_numpy()).astype(dtype)
    expected = variant.fit(y.astype(float), rank=2).forecast(2).mean
    y.flags.writeable = False
    fit = variant.fit(y, rank=2)
    y.flags.writeable = True
    y[:] = 0
    assert fit.forecast(2).mean.equals(expected)


def outputs(fit):
    """Every result of a fit must be finite, or be refused in our own words."""
    yield from (fit.beta, fit.alpha, fit.beta_terms, fit.residuals, fit.loglik)
    assert "nan" not in fit.summary().split()
    for ask in (
        lambda: fit.forecast(8).upper,
        lambda: fit.trend_cycle().trend,
        lambda: fit.long_run_impact,
        lambda: fit.variance_decomposition(8).values,
    ):
        try:
            yield ask()
        except sc.ModelError:
            continue


KINDS = {
    "stationary": lambda e: e,
    "walks": lambda e: e.cumsum(0),
    "I(2)": lambda e: e.cumsum(0).cumsum(0),
    "explosive": lambda e: (e / 1.2 ** np.c_[: len(e)]).cumsum(0) * 1.2 ** np.c_[: len(e)],
    "steps": lambda e: (e > 1.5).cumsum(0),
    "waves": lambda e: np.sin(np.c_[: len(e)] * e[0]),
    "twins": lambda e: e[:, :1].cumsum(0) + 1e-9 * e,
}


@each_method
@settings(max_examples=40)
@given(
    st.sampled_from(list(KINDS)),
    st.integers(1, 3),
    st.sampled_from([3, 5, 8, 12, 20, 60, 250]),
    st.sampled_from(CASES),
    st.sampled_from([None, 0, 1]),
    st.integers(0, 99),
)
def test_odd_data_give_finite_results_or_our_error(variant, kind, series, rows, case, rank, seed):
    y = KINDS[kind](np.random.default_rng(seed).normal(size=(rows, series)))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", sc.CointWarning)
        try:
            fit = variant.fit(y, rank=rank, deterministic=case)
        except sc.CointError as error:
            assert str(error).endswith(".")
            return
        assert all(np.isfinite(np.asarray(values, float)).all() for values in outputs(fit))


@each_method
def test_the_fewest_rows_that_the_error_asks_for_are_enough(variant):
    with pytest.raises(sc.DataError, match="at least") as refusal:
        variant.fit(Y[:4], rank=2)
    rows = int(str(refusal.value).split("at least ")[1].split()[0])
    assert all(
        np.isfinite(np.asarray(v, float)).all() for v in outputs(variant.fit(Y[:rows], rank=2))
    )


@each_method
def test_one_series_is_enough(variant):
    walk = pd.Series(np.random.default_rng(0).normal(0.5, 1, 400).cumsum(), name="walk")
    ahead = variant.fit(walk, rank=0).forecast(1)
    assert ahead.mean.walk.iloc[0] - walk.iloc[-1] == pytest.approx(0.5, abs=0.35)
    assert ahead.stderr.walk.iloc[0] == pytest.approx(1, abs=0.1)


@each_method
def test_a_huge_request_is_refused_at_once(variant):
    for option in {"lags", "order", "past", "future"} & set(option_names(variant.method)):
        with pytest.raises(sc.CointError):
            variant.fit(Y, rank=1, **{option: 10**9})
    fit = variant.fit(Y, rank=1)
    for ask in (fit.forecast, fit.impulse_response, fit.variance_decomposition):
        with pytest.raises(sc.OptionError, match="steps"):
            ask(10**9)
