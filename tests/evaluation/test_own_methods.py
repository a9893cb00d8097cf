"""Functions as methods: ours, and those of a user that return a fit's model."""

from functools import partial

import pandas as pd

import subspace_coint as sc
from tests.evaluation.examples import assert_same, small_study

Y = sc.datasets.us_macro()


def test_our_own_functions_stand_for_their_names():
    named = small_study({"johansen": {}, "acca": {"order": 3}, "bierens": {}})
    assert_same(small_study([sc.johansen, partial(sc.acca, order=3), sc.bierens]), named)
    by_function, by_name = (sc.backtest(Y, [cca], step=30).table for cca in (sc.cca, "cca"))
    pd.testing.assert_frame_equal(by_function, by_name)


def test_a_fits_model_keeps_its_rank_and_its_relations():
    for fit in partial(sc.johansen, rank=2), partial(sc.cca, rank=1, beta_from="first-states"):
        methods = {
            "fit": lambda y, rank, fit=fit: fit(y),
            "model": lambda y, rank, fit=fit: fit(y).model,
        }
        scores = small_study(methods, rank=None).scores("pair", 60)[["rank_found", "angle"]]
        pd.testing.assert_frame_equal(scores.loc["model"], scores.loc["fit"])


def test_a_model_whose_clock_is_unknown_is_a_failure_with_its_cure():
    def on_later_rows(y, rank):
        return sc.johansen(y[10:], rank=rank, seasons=4).model

    study = small_study(["johansen", on_later_rows])
    assert study.failures["reason"].str.contains("Return the fit itself").all()
    assert set(study.failures["method"]) == {"on_later_rows"}
