import io

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot

from subspace_coint.errors import OptionError
from subspace_coint.report.figures.correlations import correlation_figure
from subspace_coint.report.figures.cycle import cycles_figure, trend_cycle_figure
from subspace_coint.report.figures.forecast import forecast_figure
from subspace_coint.report.figures.responses import decomposition_figure, response_figure
from subspace_coint.report.figures.series import series_figure

NAMES = [r"$\nocommand$ per $", "_x<1>"]
INDEXES = {
    "rows": pd.RangeIndex(30),
    "old years": pd.period_range("1500", periods=30, freq="Y"),
    "quarters": pd.period_range("2000Q1", periods=30, freq="Q"),
    "months": pd.period_range("2000-01", periods=30, freq="M"),
    "days": pd.bdate_range("2020-01-01", periods=30, tz="UTC"),
}


def frame(index):
    return pd.DataFrame(np.random.default_rng(0).normal(size=(30, 2)), index, NAMES)


def drawn_text(figure):
    buffer = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(buffer, format="svg")
    return buffer.getvalue().replace("&lt;", "<").replace("&gt;", ">")


@pytest.mark.parametrize("index", INDEXES.values(), ids=INDEXES)
def test_a_forecast_continues_from_the_last_observation(index):
    data = frame(index)
    past, mean = data.iloc[:26], data.iloc[26:]
    figure = forecast_figure(past, mean, mean - 2, mean + 2, 0.95, stderr=mean * 0 + 1)
    history, forecast = figure.axes[1].lines[:2]
    assert forecast.get_xdata()[0] == history.get_xdata()[-1]
    assert (np.diff(forecast.get_xydata()[:, 0]) > 0).all()
    np.testing.assert_array_equal(forecast.get_ydata(), data.iloc[25:, 1])


def test_names_stay_text_and_no_global_state_is_touched():
    data, shares = frame(INDEXES["quarters"]), np.full((5, 2, 2), 0.5)
    settings, open_figures = dict(matplotlib.rcParams), pyplot.get_fignums()
    for figure in (
        trend_cycle_figure(data, data, data, low=data - 1, high=data + 1),
        cycles_figure(dict.fromkeys(NAMES, data)),
        response_figure(shares, NAMES, lower=shares - 1, upper=shares + 1),
        decomposition_figure(shares, NAMES),
    ):
        text = drawn_text(figure)
        assert all(f"{name}</text>" in text for name in NAMES)
    assert dict(matplotlib.rcParams) == settings
    assert pyplot.get_fignums() == open_figures


def test_responses_are_rows_and_shocks_are_columns():
    values = np.arange(12.0).reshape(3, 2, 2)
    top_right = response_figure(values, ["a", "b"]).axes[1]
    assert top_right.get_title() == "shock to\nb"
    np.testing.assert_array_equal(top_right.lines[-1].get_ydata(), values[:, 0, 1])


def test_a_notebook_gets_a_picture():
    assert correlation_figure([0.9, 0.2], kept=0)._repr_png_().startswith(b"\x89PNG")


def test_an_unreadable_figure_is_refused():
    with pytest.raises(OptionError, match="fewer series"):
        series_figure(pd.DataFrame(np.zeros((3, 500))))
