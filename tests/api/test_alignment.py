"""However the rows are labelled or ordered, each meets its own date, or the call is refused."""

import numpy as np
import pandas as pd
import pytest

import subspace_coint as sc
from tests.shared import assert_close

Y = sc.datasets.us_macro()
X = sc.datasets.us_macro(unemployment=True)[["unemp"]].diff().fillna(0)
LABELS = {
    "periods": Y.index,
    "stamps": Y.index.to_timestamp(),
    "text": Y.index.astype(str),
    "date objects": pd.Index(Y.index.to_timestamp().date),
    "row numbers": pd.RangeIndex(len(Y)),
}
each_labelling = pytest.mark.parametrize("labels", LABELS.values(), ids=LABELS)
each_dating = pytest.mark.parametrize("labels", [*LABELS.values()][:-1], ids=[*LABELS][:-1])


def johansen(y, **options):
    return sc.johansen(y, rank=2, lags=2, **options)


WHOLE, EARLY = johansen(Y, exog=X), johansen(Y[:190], exog=X)


@each_dating
def test_regressors_follow_rows_that_come_newest_first(labels):
    y, x = Y.set_axis(labels)[::-1], X.set_axis(labels)[::-1]
    for exog in x, x[::-1], x.to_numpy():
        assert johansen(y, exog=exog).loglik == WHOLE.loglik
        assert WHOLE.model.loglik(y, exog=exog) == WHOLE.model.loglik(Y, exog=X)
    right = EARLY.update(Y[190:], exog=X).residuals
    assert EARLY.update(y[:13], exog=x[:13].to_numpy()).residuals.equals(right)
    with pytest.raises(sc.DataError, match="no dates to match"):
        johansen(y.to_numpy(), exog=x)


@each_dating
def test_regressors_of_other_dates_are_refused(labels):
    y, x = Y.set_axis(labels), X.set_axis(labels)
    with pytest.raises(sc.DataError, match="no row for 2009"):
        johansen(y[1:], exog=x[:-1])
    with pytest.raises(sc.DataError, match="no row for 2006"):
        EARLY.forecast(4, exog=x[100:104])


@each_labelling
def test_new_rows_go_where_their_labels_say(labels):
    y = Y.set_axis(labels)
    fit = johansen(y[:190])
    for rows, held in (y[189:190], 190), (y.iloc[190], 191), (y[185:], 203), (y, 203):
        assert np.array_equal(fit.update(rows).data, Y[:held])
    for rows in y.iloc[195], y[200:]:
        with pytest.raises(sc.DataError, match=r"gap|do not go on"):
            fit.update(rows)
    assert np.array_equal(fit.update(Y[190:].reset_index(drop=True)).data, Y)


def test_a_ragged_row_may_leave_series_out():
    fit, row = johansen(Y[:190]), Y[190:191].assign(realcons=np.nan, realinv=np.nan)
    for short in row[["realgdp"]], row.iloc[0].dropna(), [row.realgdp.iloc[0], None, np.nan]:
        assert fit.update(short).data.equals(fit.update(row).data)


def test_a_provisional_regressor_is_replaced():
    row = Y[190:191]
    provisional = EARLY.update(row.assign(realinv=np.nan), exog=[[0.0]])
    final = EARLY.update(row, exog=X + 5)
    assert provisional.update(row, exog=X + 5).residuals.equals(final.residuals)
    assert final.update(row).residuals.equals(final.residuals)


def test_future_regressors_go_by_their_names():
    one_step = EARLY.forecast(1, exog={"unemp": 0.5}).mean
    assert one_step.equals(EARLY.forecast(1, exog=[0.5]).mean)
    with pytest.raises(sc.DataError, match="no column called unemp"):
        EARLY.forecast(1, exog=X.unemp.rename("oil"))


@pytest.mark.parametrize(
    "labels",
    [*LABELS.values(), *(pd.date_range("2001", periods=len(Y), freq=f) for f in ("D", "W", "B"))],
)
@pytest.mark.parametrize("terms", [{"deterministic": "restricted-trend"}, {"seasons": 7}])
def test_a_fitted_model_keeps_its_clock_on_a_later_window(labels, terms):
    y = Y.set_axis(labels)
    fit = johansen(y[5:150], **terms)
    right = fit.update(y[150:]).forecast(7).mean
    for first in 101, 160:
        assert_close(fit.model.forecast(y[first:], 7).mean, right, 1e-10)
    if not isinstance(labels, pd.RangeIndex):
        with pytest.raises(sc.DataError, match="count from"):
            fit.model.forecast(y, 7)


def test_seasons_that_slip_at_holidays_are_warned_of():
    days = pd.bdate_range("2001", periods=len(Y) + 1).delete(50)
    with pytest.warns(sc.CointWarning, match="holiday"):
        johansen(Y.set_axis(days), seasons=5)


def test_the_kernel_pairs_rows_by_position_or_by_shared_labels():
    right = sc.canonical_correlations(Y, X).correlations
    for pair in (Y[::-1], X.to_numpy()[::-1]), (Y[::-1], X):
        assert_close(sc.canonical_correlations(*pair).correlations, right, 1e-12)


def test_a_stack_of_frames_or_with_a_mask_is_as_one_call_each():
    many = sc.fit_many([Y, Y.iloc[::-1, ::-1]], "johansen", rank=2, lags=2)
    assert many.loglik.tolist() == [johansen(Y).loglik] * 2
    stack = np.ma.array([Y.to_numpy()] * 2)
    stack[1, 50, 0] = np.ma.masked
    assert sc.fit_many(stack, "johansen", rank=2).failed.tolist() == [False, True]


def test_a_stack_that_mixes_normalisations_says_so():
    walks = np.random.default_rng(0).normal(size=(3, 20, 200))
    stray, trend = walks[:2].cumsum(axis=-1)
    many = sc.fit_many(np.stack([stray, trend, trend + walks[2]], axis=-1), "johansen", rank=1)
    with pytest.warns(sc.CointWarning, match="of 20 fits"):
        _ = many.beta
