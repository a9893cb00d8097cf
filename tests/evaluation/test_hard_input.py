"""Studies at the edges: each ends in a right answer, or in our own error or warning."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import subspace_coint as sc
from tests.evaluation.examples import OMEGA, pair, row, small_study

FAST = ["johansen", "cca", "acca", "cca2", "ssats", "ssecm", "bierens"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"methods": ["johanson"]}, '"johansen"'),
        ({"methods": []}, "at least one"),
        ({"methods": ["cca", "cca"]}, "Two methods"),
        ({"methods": {"a": ("cca", {})}}, "a dict such as"),
        ({"methods": {"cca": {"lags": 2}}}, "no option lags"),
        ({"methods": {"cca": {"order": "aic"}}}, "order must be"),
        ({"methods": {"cca": {"designs": ["other"]}}}, "design must be one of"),
        ({"methods": {"cca": {"replications": 0}}}, "replications"),
        ({"designs": [pair()]}, "must be a dict"),
        ({"designs": {"a": np.eye(2)}}, "needs a StateSpace"),
        ({"sizes": []}, "empty"),
        ({"sizes": [50.5]}, "whole number"),
        ({"horizons": [0]}, "horizons"),
        ({"seed": -1}, "seed"),
        ({"rank": 3}, "from 0 to 2"),
        ({"rank": "known"}, '"true"'),
        ({"deterministic": "c"}, '"constant"'),
        ({"baseline": "cca"}, "'johansen', 'acca'"),
        ({"jobs": 0}, "jobs"),
        ({"jobs": 2, "scheduler": "anything"}, "only one"),
        ({"scheduler": 8786}, "an address"),
        ({"replications": 10**12}, "fewer replications"),
        ({"sizes": [10**11]}, "smaller size"),
        ({"horizons": [10**9]}, "1,000"),
        ({"origins": 10**10}, "smaller size"),
        ({"replications": 10**6, "batch_size": 10**6}, "Lower batch_size"),
    ],
)
def test_a_bad_request_is_refused_before_any_work(tmp_path, changes, message):
    with pytest.raises(sc.OptionError, match=message):
        small_study(out=tmp_path / "out", **changes)
    assert not (tmp_path / "out").exists()


def test_a_bad_design_is_refused():
    with pytest.raises(sc.OptionError, match='"t5"'):
        sc.Design(pair(), noise="cauchy")
    with pytest.raises(sc.ModelError, match="mean must have the shape"):
        sc.Design(pair(), mean=[1, 2, 3])
    with pytest.raises(sc.ModelError, match="regressors x1"):
        sc.Design(sc.StateSpace.from_varma([0.5], Omega=1, D=[[1.0]]))
    with pytest.raises(sc.OptionError, match="noise must return"):
        small_study(designs={"a": sc.Design(pair(), noise=lambda rng, shape: 0.0)})
    with pytest.raises(sc.ModelError, match="explosive"):
        small_study(designs={"a": sc.StateSpace.from_varma([1.2], Omega=1)})


@settings(max_examples=5)
@given(exponent=st.sampled_from([-12, -6, 6, 12]), level=st.sampled_from([0.0, 1e9]))
def test_units_and_levels_change_only_the_raw_mspe(exponent, level):
    scale = 10.0**exponent
    plain = small_study(FAST, {"a": pair()}, replications=4).table
    moved = sc.Design(pair(scale), mean=level * scale)
    table = small_study(FAST, {"a": moved}, replications=4).table
    expected = plain["mean"] * np.where(plain["measure"] == "mspe", scale**2, 1)
    np.testing.assert_allclose(table["mean"], expected, rtol=1e-3)


@pytest.mark.parametrize(
    "model",
    [
        sc.StateSpace.from_varma([1.0], [0.5], Omega=1),
        sc.StateSpace.from_varma([0.5], Omega=1),
        sc.StateSpace.from_varma([np.eye(2)], Omega=OMEGA),
        sc.StateSpace.from_varma([0.5 * np.eye(2)], Omega=OMEGA),
        sc.StateSpace.from_varma([np.diag([1.01, 0.5])], Omega=OMEGA),
        sc.StateSpace.from_varma([2 * np.eye(2), -np.eye(2)], Omega=OMEGA),
        sc.StateSpace.from_varma([np.zeros((2, 2))], Omega=OMEGA),
    ],
    ids=["one walk", "one AR", "rank 0", "stationary", "explosive", "I(2)", "white noise"],
)
def test_designs_with_no_space_to_estimate_have_forecasts_and_no_angle(model):
    study = small_study(FAST, {"a": model}, replications=4)
    assert study.failures.empty
    assert np.isfinite(study.table.loc[:, "mean":]).all(axis=None)
    assert "log_angle" not in set(study.table["measure"])
    assert row(study.table, method="johansen", measure="relative_mspe", horizon=1)["mean"] >= 1
    assert "h = 3" in study.summary()


def test_too_few_rows_are_failures_that_name_the_limit():
    with pytest.warns(sc.CointWarning, match="rows"):
        study = small_study(FAST, sizes=[4, 60], replications=2)
    assert set(study.failures["size"]) == {4}
    assert len(study.failures) == 4 * len(FAST)
    assert study.plot()


def test_one_replication_has_no_standard_error():
    study = small_study(replications=1)
    assert study.table["stderr"].isna().all()
    assert study.table["mean"].notna().all()
    assert "(" not in study.summary().split("true model's")[1].split("Lower")[0]
