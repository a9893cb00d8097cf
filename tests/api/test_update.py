import numpy as np
import pandas as pd
import pytest

import subspace_coint as sc
from tests.shared import assert_close

Y = sc.datasets.us_macro()
FIT = sc.johansen(Y[:-4], rank=2, lags=2)


def test_new_rows_give_what_the_same_model_gives_on_all_the_data():
    updated = FIT.update(Y[-4:])
    assert updated.beta.equals(FIT.beta)
    assert_close(updated.forecast(3).mean, FIT.model.forecast(Y, 3).mean, 1e-12)
    assert_close(updated.trend_cycle().cycle[:-4], FIT.trend_cycle().cycle, 1e-10)
    assert "without refitting" in updated.summary()
    assert len(FIT.data) == len(Y) - 4


@pytest.mark.parametrize(
    "row", [Y[-4:-3], Y.iloc[-4], Y.iloc[-4].tolist(), Y.iloc[-4].to_dict(), Y[:-3].to_timestamp()]
)
def test_a_row_may_come_in_any_form(row):
    assert FIT.update(row).data.equals(Y[:-3])


def test_a_ragged_edge_is_normal_conditioning():
    """Given GDP alone, the other innovations have their regression on its innovation."""
    model, ahead = FIT.model, FIT.forecast(2)
    ragged = FIT.update(Y[-4:-3].assign(realcons=np.nan, realinv=np.nan))
    slope = model.Omega[:, 0] / model.Omega[0, 0]
    innovation = slope * (Y.realgdp.iloc[-4] - ahead.mean.realgdp.iloc[0])
    assert_close(ragged.residuals.iloc[-1], innovation, 1e-9)
    response = model.C @ model.K
    assert_close(ragged.forecast(1).mean.iloc[0], ahead.mean.iloc[1] + response @ innovation, 1e-12)
    left = model.Omega - np.outer(slope, model.Omega[0])
    variance = np.diag(model.Omega + response @ left @ response.T)
    assert_close(ragged.forecast(1).stderr.iloc[0] ** 2, variance, 1e-9)
    assert np.isfinite(ragged.trend_cycle().trend).all().all()


def test_a_late_value_fills_its_cell_and_a_ragged_fit_can_be_saved(tmp_path):
    ragged = FIT.update(Y[-4:-2].mask(np.eye(2, 3, dtype=bool)))
    ragged.save(tmp_path / "fit.json")
    loaded = sc.load(tmp_path / "fit.json")
    assert loaded.forecast(2).upper.equals(ragged.forecast(2).upper)
    assert loaded.update(Y[-4:]).forecast(2).upper.equals(FIT.update(Y[-4:]).forecast(2).upper)


def test_a_revision_is_said():
    with pytest.warns(sc.CointWarning, match="revise.*realgdp at 2008Q3"):
        FIT.update(Y[-5:] + 1)


def test_a_revision_moves_the_forecast_and_leaves_the_inference(tmp_path):
    def inference(fit):
        restricted = fit.restrict("alpha[realcons] = 0")
        return [
            restricted.statistic,
            restricted.fit.normalize("realgdp", "realinv").loglik,
            fit.wald("alpha[realcons] = 0").statistic,
            fit.trend_test().statistic,
            *fit.beta_stderr.iloc[-1],
            *fit.series_tests().table.to_numpy().ravel(),
            *fit.diagnostics().table["statistic"],
        ]

    revised = FIT.update(Y[-8:-4].add([1, 0, 0]))
    revised.save(tmp_path / "fit.json")
    for fit in revised, revised.update(Y[-4:]), sc.load(tmp_path / "fit.json"):
        np.testing.assert_array_equal(inference(fit), inference(FIT))
    assert_close(revised.forecast(2).mean, FIT.model.forecast(revised.data, 2).mean, 1e-12)
    with pytest.raises(sc.ModelError, match="no bootstrap"):
        revised.bootstrap()


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (Y[-2:], "gap in the dates between 2008Q3 and 2009Q2"),
        (Y[-4:].rename(columns={"realinv": "inv"}), "no column called realinv"),
        (np.ones((2, 2)), "has 2 columns"),
        (Y[-1:].set_axis(pd.PeriodIndex(["2008-10"], freq="M")), "not of the fit's kind"),
    ],
)
def test_rows_that_do_not_continue_the_data_are_refused(rows, message):
    with pytest.raises(sc.DataError, match=message):
        FIT.update(rows)


def test_regressors_must_continue_too():
    x = pd.Series(np.cos(np.arange(len(Y)) ** 2), Y.index, name="oil")
    fit = sc.acca(Y[:-4], rank=2, exog=x)
    with pytest.raises(sc.OptionError, match="oil from 2008Q4 to 2009Q3"):
        fit.forecast(4)
    later = fit.update(Y[-4:-2], exog=x).forecast(2, exog=x).mean
    assert_close(later, fit.model.forecast(Y[:-2], 2, exog=x).mean, 1e-9)
