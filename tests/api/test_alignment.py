"""However the rows are labelled or ordered, each meets its own date, or the call is refused."""

from itertools import permutations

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


def test_a_lone_date_whose_day_could_be_its_month_is_refused():
    y = Y.set_axis(Y.index.to_timestamp().strftime("%m/%d/%Y"))
    fit = johansen(y[:100]).update(y[100:101])  # 01/01/1984
    with pytest.raises(sc.DataError, match="04/01/1984"):
        fit.update(y[101:102])


def test_row_numbers_that_look_like_years_are_row_numbers():
    y = pd.DataFrame(np.random.default_rng(0).normal(0.5, 1, (1900, 3)).cumsum(axis=0))
    fit = johansen(y[:1800], deterministic="restricted-trend", seasons=4)
    assert np.array_equal(fit.update(y[1798:1803]).data, y[:1803])
    assert_close(fit.model.forecast(y[1701:1800], 2).mean, fit.forecast(2).mean, 1e-10)
    with pytest.raises(sc.DataError, match="do not go on"):
        fit.update(y[1850:1853])


@pytest.mark.parametrize(
    "labels",
    [
        pd.Index([f"obs {row}" for row in range(len(Y))]),
        pd.Index(np.arange(len(Y)) / 8),
        pd.to_timedelta(range(len(Y)), "h"),
        pd.MultiIndex.from_arrays([Y.index.year, Y.index.quarter], names=["year", "quarter"]),
        pd.RangeIndex(len(Y)),
    ],
)
def test_labels_that_are_no_dates_match_too(labels):
    y, x = Y.set_axis(labels), X.set_axis(labels)
    fit = johansen(y.iloc[:100], deterministic="trend")
    for rows, held in (y.iloc[:103], 103), (y.iloc[:50], 100), (y.iloc[98:103], 103):
        assert fit.update(rows).data.equals(y.iloc[:held])
    assert_close(fit.model.forecast(y.iloc[41:100], 1).mean, fit.forecast(1).mean, 1e-10)
    for exog in x, x[::-1], X.reset_index(drop=True), X:
        assert johansen(y, exog=exog).loglik == WHOLE.loglik


def test_made_up_row_numbers_match_nothing():
    y, x = Y.reset_index(drop=True), X.reset_index(drop=True)
    with pytest.raises(sc.DataError, match="203 rows, but 200"):
        johansen(y.to_numpy()[3:], exog=x)
    with pytest.raises(sc.DataError, match="203 rows, but 4"):
        johansen(y.to_numpy()[3:150], exog=x[3:150]).forecast(4, exog=x)
    with pytest.warns(sc.CointWarning, match="by position"):
        johansen(y[1:], exog=x[:-1])
    with pytest.raises(sc.DataError, match="revise them or follow"):
        johansen(y[:60]).update(y[60:140].reset_index(drop=True))


YEARS = pd.period_range("1800", periods=len(Y), freq="Y")
SPELLINGS = [
    [YEARS, YEARS.year, YEARS.to_timestamp(), YEARS.astype(str)],
    [
        Y.index,
        Y.index.to_timestamp(),
        Y.index.to_timestamp(how="end").normalize(),
        Y.index.to_timestamp().tz_localize("UTC"),
        Y.index.to_timestamp().strftime("%Y-%m-%d"),
    ],
]


@pytest.mark.parametrize(
    ("ours", "theirs"), [pair for kind in SPELLINGS for pair in permutations(kind, 2)]
)
def test_a_date_is_the_same_in_any_spelling(ours, theirs):
    y, x = Y.set_axis(ours), X.set_axis(theirs)
    fit = johansen(y.iloc[5:190], exog=x)
    assert fit.loglik == johansen(Y[5:190], exog=X).loglik
    later = fit.update(Y.set_axis(theirs).iloc[188:], exog=x)
    assert later.residuals.equals(fit.update(y.iloc[190:], exog=x).residuals)


def test_one_row_of_regressors_may_be_flat():
    x = X.assign(square=X.unemp**2)
    fit = johansen(Y[:100], exog=x)
    for row in x.iloc[100], x.iloc[100].tolist():
        assert fit.forecast(1, exog=row).mean.equals(fit.forecast(1, exog=x).mean)
        assert fit.update(Y.iloc[100], exog=row).data.equals(Y[:101])


def test_holidays_are_new_rows_but_cannot_be_counted_ahead():
    y = Y.set_axis(pd.bdate_range("2001", periods=len(Y) + 2).delete([50, 110]))
    fit = johansen(y[:100], deterministic="trend")
    assert fit.update(y[100:]).data.equals(y)
    with pytest.raises(sc.DataError, match="count from"):
        fit.model.forecast(y[120:150], 1)
