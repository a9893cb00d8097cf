"""Each warning of `analyze` appears where it should, and its cure makes it go away."""

import re

import numpy as np
import pytest
import statsmodels.api as sm
from scipy.signal import lfilter

from subspace_coint.cli.analysis.symptoms import _t_ratios
from tests.cli.analyzing import analyzed, frame, saved, warned
from tests.shared import SHARED, assert_close, needs_shared

QUICK = "--methods johansen"
SYMPTOMS = (
    "--dummy",
    "--seasons",
    "--log",
    "I(2):",
    "looks stationary",
    "steady drift",
    "not firm",
)


def pair(seed, rows=200):
    """Two drifting series with one relation."""
    noise = np.random.default_rng(seed).normal(size=(rows, 3))
    return (0.5 + noise[:, :1]).cumsum(axis=0) + noise[:, 1:]


def test_ordinary_data_are_seldom_warned_of(tmp_path):
    texts = [warned(analyzed(QUICK, saved(tmp_path, pair(seed)))) for seed in range(20)]
    assert sum(any(symptom in text for symptom in SYMPTOMS) for text in texts) <= 1


def test_a_huge_outlier_comes_with_the_dummies_that_remove_it(tmp_path):
    y = pair(0)
    y[100:] -= 40
    y[101:] += 30
    file = saved(tmp_path, y)
    cure = re.search(r"Add (--dummy 1995Q1:199[56]Q\d)\.", warned(analyzed(QUICK, file)))[1]
    assert "--dummy" not in warned(analyzed(f"{QUICK} {cure}", file))


def test_a_seasonal_pattern(tmp_path):
    file = saved(tmp_path, pair(0) + np.outer(np.tile([2, 0, -1, -1], 50), [0, 1]))
    assert re.search(r"seasonal pattern in .*y1.* --seasons 4", warned(analyzed(QUICK, file)))
    assert "seasonal" not in warned(analyzed(f"{QUICK} --seasons 4", file))


def test_growth_by_a_percentage(tmp_path):
    file = saved(tmp_path, np.exp(pair(0) / 40))
    assert "Add --log y0 y1." in warned(analyzed(QUICK, file))
    assert "--log" not in warned(analyzed(f"{QUICK} --log", file))


def test_a_drift_that_the_model_lacks(tmp_path):
    result = analyzed(f"{QUICK} --deterministic restricted-constant", saved(tmp_path, pair(0)))
    assert "steady drift in y0 and y1" in warned(result)


def test_series_that_are_not_integrated_once(tmp_path):
    noise = np.random.default_rng(0).normal(size=(200, 3))
    y = np.column_stack([noise[:, 0].cumsum().cumsum(), (1 + noise[:, 1]).cumsum(), noise[:, 2]])
    text = warned(analyzed(QUICK, saved(tmp_path, y)))
    assert re.search(r"(?m)^y0 may be I\(2\)", text)
    assert re.search(r"(?m)^y2 looks stationary", text)


def test_doubtful_first_rows_do_not_make_the_whole_cycle_unreliable(tmp_path):
    x = np.random.default_rng(1).normal(size=(200, 1))
    echo = lfilter([5], [1, -0.7], x, axis=0)
    file = saved(tmp_path, np.hstack([pair(0) + echo * [1, 0], x]))
    result = analyzed(f"{QUICK} --exog y2 --rank 1", file)
    assert "the cycle depends on what y2 did before the sample" in warned(result)
    assert not result["trend_cycle"]["unreliable"]


def test_full_rank_in_trending_series_is_lowered():
    result = analyzed(f"{QUICK} --columns realgdp unemp")
    rank = result["rank"]
    assert (rank["tests"]["trace"]["rank"], rank["used"], rank["source"]) == (2, 1, "lowered")
    assert "goes on with rank 1" in warned(result)
    assert -10.5 < frame(result["trend_cycle"]["cycle"]).loc["1982Q4", "realgdp"] < -6


def test_full_rank_in_stationary_series_stands(tmp_path):
    file = saved(tmp_path, np.random.default_rng(0).normal(size=(200, 2)))
    assert analyzed(QUICK, file)["rank"]["used"] == 2


@needs_shared
def test_a_rank_that_rests_on_too_few_lags():
    file = SHARED / "data" / "denmark.csv"
    assert re.search(r"rank is not firm.* Try --lags 2", warned(analyzed(QUICK, file)))
    assert "not firm" not in warned(analyzed(f"{QUICK} --lags 2", file))


def test_an_absurd_cycle_is_called_so():
    result = analyzed(f"{QUICK} --columns realgdp unemp --rank 2")
    assert frame(result["trend_cycle"]["cycle"]).abs().max(axis=None) > 100
    assert "The cycle by johansen is unreliable" in warned(result)


def test_an_explosive_model_has_no_cycle(tmp_path):
    y = pair(0, 150) + 1.05 ** np.arange(150)[:, None]
    result = analyzed(QUICK, saved(tmp_path, y))
    assert result["trend_cycle"] is None
    assert "has no cycle" in warned(result)


@pytest.mark.parametrize("slope", [False, True])
def test_the_t_ratios_are_those_of_statsmodels(slope):
    steps = np.diff(pair(0, 101), axis=0)
    design = np.vander(np.arange(100), 1 + slope)
    options = {"cov_type": "HAC", "cov_kwds": {"maxlags": 4, "use_correction": False}}
    expected = [sm.OLS(column, design).fit(**options).tvalues[0] for column in steps.T]
    assert_close(_t_ratios(steps, slope=slope), expected)


@needs_shared
def test_following_the_advice_leads_to_the_cycle_of_industrial_production():
    flags, file = "--columns INDPRO UNRATE", SHARED / "data" / "fred_md.csv"
    for advice in (
        r"Add (--log INDPRO)\.",
        r"Add (--dummy 2020-\S+)\.",
        r"Try (--deterministic trend)",
        r"try (--rank 1)",
    ):
        flags += " " + re.search(advice, warned(analyzed(f"{flags} {QUICK}", file)))[1]
    result = analyzed(flags, file)
    cycle = frame(result["trend_cycle"]["cycle"])["INDPRO"]
    assert cycle[["1975-05", "1982-12", "2009-06"]].between(-20, -5).all()
    assert cycle["2000-03"] > 0
    assert "disagree on the cycle" not in warned(result)
