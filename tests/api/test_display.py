"""Every result shows itself in a terminal and a notebook, and draws itself."""

import io

import pandas as pd
import pytest

import subspace_coint as sc
from tests.conformance.variants import each_method
from tests.systems import draws, three_series

Y = sc.datasets.us_macro().rename(columns={"realinv": "<i>$\\x$"})


def assert_shows(result):
    assert len(repr(result).splitlines()) > 2
    assert "<i>" not in result._repr_html_()
    result.plot().savefig(io.BytesIO(), format="png", dpi=30)


@each_method
@pytest.mark.parametrize("rank", [0, 3])
def test_a_fit_at_the_extreme_ranks(variant, rank):
    assert_shows(variant.fit(Y, rank=rank))


def test_the_other_results():
    fit = sc.ssecm(Y, rank=2)
    stack = draws(three_series(), 20, 80)
    for result in (
        fit.model,
        fit.forecast(4),
        fit.trend_cycle(split="predicted"),
        fit.impulse_response(4),
        fit.variance_decomposition(4),
        sc.canonical_correlations(*sc.past_future(Y, past=2, future=2)),
        sc.fit_many(stack, "johansen"),
        sc.fit_many(stack, "cca", rank=0),
    ):
        assert_shows(result)


def test_series_named_by_tuples_show_and_normalise():
    y = sc.datasets.us_macro()
    y.columns = pd.MultiIndex.from_product([["us"], y.columns])
    fit = sc.johansen(y, rank=2, lags=2)
    for result in fit.impulse_response(), fit.variance_decomposition():
        assert "realinv" in result.summary()
    assert fit.normalize(y.columns[1:]).beta.iloc[1:].to_numpy().tolist() == [[1, 0], [0, 1]]
