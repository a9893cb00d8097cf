import json
from datetime import timedelta, timezone
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from dateutil import tz
from hypothesis import given
from hypothesis import strategies as st

import subspace_coint as sc
from subspace_coint.api.storage import _KINDS

Y = sc.datasets.us_macro()[-40:]
FIT = sc.johansen(Y, rank=1, lags=2)
RELEASED = Path(__file__).parent / "saved"


@pytest.mark.parametrize(
    "y",
    [
        Y.to_numpy(),
        Y.to_timestamp(),
        Y.set_axis(range(1970, 2010)).set_axis([3, "é<b>", 1.5], axis=1),
        Y.set_axis(pd.MultiIndex.from_product([["us"], Y.columns]), axis=1),
    ],
)
def test_labels_survive(y, tmp_path):
    fit = sc.cca(y, rank=1)
    fit.save(tmp_path / "fit.json")
    loaded = sc.load(str(tmp_path / "fit.json"))
    pd.testing.assert_frame_equal(loaded.forecast(3).upper, fit.forecast(3).upper, check_exact=True)
    pd.testing.assert_frame_equal(loaded.beta, fit.beta)


@pytest.mark.parametrize(
    "calendar",
    [
        {"freq": pd.DateOffset(months=3)},
        {"freq": pd.offsets.CustomBusinessDay(holidays=["2001-01-15"])},
        {"freq": pd.offsets.CustomBusinessDay(weekmask="Sun Mon Tue Wed Thu")},
        {"freq": "MS", "tz": tz.tzoffset(None, 3600)},
        {"freq": "h", "tz": tz.tzutc()},
        {"freq": "h", "tz": timezone(timedelta(hours=2))},
    ],
)
def test_any_calendar_is_saved(calendar, tmp_path):
    fit = sc.johansen(Y.set_axis(pd.date_range("2001", periods=len(Y), **calendar)), rank=1)
    fit.save(tmp_path / "fit.json")
    loaded, own = (each.forecast(6).mean for each in (sc.load(tmp_path / "fit.json"), fit))
    assert loaded.tz_localize(None).equals(own.tz_localize(None))


def figures(fit):
    """Numbers that rest on every stored part of a fit."""
    terms = fit._sample.terms
    future = {
        name: np.ones(4) if getattr(terms, name) else None for name in ("exog", "restricted_exog")
    }
    parts = fit.forecast(4, **future).upper, fit.beta, fit.beta_terms, fit.alpha, fit.residuals[-2:]
    return np.concatenate([np.ravel(part) for part in (*parts, fit.loglik)])


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*.json")), ids=lambda path: path.stem)
def test_files_of_every_released_format_open_whole(path):
    fit = sc.load(path)
    np.testing.assert_allclose(figures(fit), np.loadtxt(path.with_suffix(".txt")), 1e-9, 1e-9)
    assert "Sample" in fit.summary()


def test_the_released_files_hold_every_kind_of_record():
    stored = "".join(path.read_text() for path in RELEASED.glob("*.json"))
    assert [kind for kind in _KINDS if f'"kind": "{kind}"' not in stored] == []


@given(st.floats(0, 1, exclude_max=True), st.sampled_from([b"7", b"", b"}", b"\xff", None]))
def test_a_damaged_file_is_refused_or_means_the_same(tmp_path_factory, place, patch):
    path = tmp_path_factory.mktemp("damage") / "fit.json"
    FIT.save(path)
    whole = path.read_bytes()
    at = int(place * len(whole))
    path.write_bytes(whole[:at] + (b"" if patch is None else patch + whole[at + 1 :]))
    try:
        loaded = sc.load(path)
    except sc.DataError:
        return
    assert loaded.forecast(2).upper.equals(FIT.forecast(2).upper)


def test_a_later_format_asks_for_an_upgrade(tmp_path):
    path = tmp_path / "fit.json"
    FIT.save(path)
    path.write_text(json.dumps(json.loads(path.read_text()) | {"version": 99}))
    with pytest.raises(sc.DataError, match=r"version 99.*Upgrade"):
        sc.load(path)


def test_only_a_saved_fit_is_replaced(tmp_path):
    path = tmp_path / "fit.json"
    FIT.save(path)
    sc.cca(Y, rank=1).save(path)
    assert sc.load(path).method == "cca"
    path.write_text('{"my": "notes"}')
    with pytest.raises(sc.DataError, match="left alone"):
        FIT.save(path)
    with pytest.raises(sc.DataError, match="not a saved fit"):
        sc.load(path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ['{"my": "notes"}']


def test_a_missing_file_or_folder_is_named(tmp_path):
    for act in (sc.load, FIT.save):
        with pytest.raises(sc.DataError, match="nowhere"):
            act(tmp_path / "nowhere" / "fit.json")
