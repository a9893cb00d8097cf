"""What `rank_test` does, says and refuses, by every method."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import subspace_coint as sc
from subspace_coint.api.rank_methods import RANK_METHODS, chosen_ranks
from subspace_coint.data.sample import Sample
from subspace_coint.data.terms import CASES, Terms
from subspace_coint.linalg.canonical import SOLVERS
from tests.shared import assert_close

US = sc.datasets.us_macro()
every_method = pytest.mark.parametrize("method", RANK_METHODS)


def walks(*shape, drift=0.0, seed=0):
    return np.random.default_rng(seed).normal(drift, 1, shape).cumsum(axis=-2)


def said(test, words):
    return any(words in note for note in test.notes)


def test_the_summary_states_its_conventions_and_its_verdict():
    test = sc.rank_test(sc.datasets.us_macro(unemployment=True))
    text = " ".join(test.summary().split())
    assert (test.rank, test.lags, test.notes) == (1, 2, ())
    assert list(test.table) == ["statistic", "pvalue", "critical_value"]
    assert test.verdict.startswith("Rank 1: 1 cointegrating relation and 3 common trends.")
    for words in "case 3", "2 in levels, so 1 in differences, by BIC", "1959Q3 to 2009Q3, T = 201":
        assert words in text


@every_method
def test_every_method_shows_itself_and_agrees_with_its_stacked_form(method):
    stack = walks(6, 150, 3, drift=0.3)
    stack[:, :, 2] = stack[:, :, 0] + np.diff(stack[:, :, 2], prepend=0)
    tests = [sc.rank_test(y, method=method, significance=0.2) for y in stack]
    stack[1, 7, 0] = np.nan
    ranks = chosen_ranks(method, Sample(stack, Terms("constant")), significance=0.2)
    assert ranks.tolist() == [-1 if n == 1 else test.rank for n, test in enumerate(tests)]
    table = pd.concat(test.table for test in tests)
    beyond = (table["statistic"] > table["critical_value"]) != (method == "bierens")
    assert beyond.equals(table["pvalue"] <= 0.2)
    assert "20% critical value" in tests[0]._repr_html_()
    assert len(tests[0].plot().axes) == 2


@every_method
@given(st.permutations(range(3)), st.lists(st.integers(-12, 12), min_size=3, max_size=3))
def test_units_and_the_order_of_the_series_do_not_matter(method, order, powers):
    moved = US.iloc[:, list(order)] * 10.0 ** np.array(powers)
    assert_close(sc.rank_test(moved, method=method).table, sc.rank_test(US, method=method).table)


@every_method
def test_levels_near_a_billion_do_not_matter(method):
    y = np.round(1024 * walks(200, 2, drift=0.3)) / 1024
    assert_close(sc.rank_test(y + 1e9, method=method).table, sc.rank_test(y, method=method).table)


@every_method
@pytest.mark.parametrize("extra", [US["realgdp"] - US["realcons"], 0.1 * US["realinv"], 7.0])
def test_a_redundant_series_is_named_and_left_out(method, extra):
    with pytest.warns(sc.CointWarning, match="extra is (linearly dependent on real|constant)"):
        test = sc.rank_test(US.assign(extra=extra), method=method)
    assert_close(test.table, sc.rank_test(US, method=method).table, 1e-12)


@pytest.mark.parametrize("solver", SOLVERS)
def test_no_solver_is_wrong_in_silence(solver):
    assert_close(sc.rank_test(US, solver=solver).table, sc.rank_test(US).table)
    doubled = sc.rank_test(US.assign(copy=US["realinv"]), solver=solver)
    assert said(doubled, "copy is linearly dependent on realinv")
    y, u = walks(200, 2).T
    exact = sc.rank_test(np.column_stack([y, u]), lags=2).eigenvalues
    for power in range(1, 12):
        try:
            test = sc.rank_test(np.column_stack([y, y + u / 10**power]), lags=2, solver=solver)
        except sc.DataError as error:
            assert "y2 is nearly dependent on y1" in str(error)
        else:
            assert said(test, "nearly") or np.allclose(test.eigenvalues, exact, 1e-6, 0)


EDGES = {
    "one series": walks(80, 1),
    "integers": (10 * walks(80, 2)).astype(int),
    "float32": walks(80, 2).astype(np.float32),
    "read-only": np.broadcast_to(walks(80, 2), (80, 2)),
    "stationary": np.diff(walks(80, 2), axis=0),
    "I(2)": walks(80, 2).cumsum(axis=0),
    "explosive": walks(80, 2) + 1.1 ** np.arange(80)[:, None],
    "wildly explosive": walks(200, 2) + 2.0 ** np.arange(200)[:, None] * [1, 0],
    "a line": np.column_stack([walks(80, 1), np.arange(80)]),
    "only lines": np.arange(80.0)[:, None] * [1, 2],
    "a lagged copy": np.column_stack([walks(81, 1)[1:], walks(81, 1)[:-1]]),
    "a sine": np.column_stack([walks(80, 1), np.sin(np.arange(80))]),
    "tiny": 1e-200 * walks(80, 2),
    **{f"{rows} rows": walks(rows, 2) for rows in range(1, 13)},
}


@pytest.mark.parametrize("edge", EDGES)
@pytest.mark.parametrize("case", CASES)
def test_the_edges_give_numbers_or_our_own_error(edge, case):
    for options in [*({"method": name} for name in RANK_METHODS), {"bootstrap": 19, "seed": 1}]:
        try:
            test = sc.rank_test(EDGES[edge], deterministic=case, **options)
        except sc.CointError:
            ordinary = edge in list(EDGES)[:7] or edge == "a line"
            assert not ordinary or (case, options.get("method")) == ("trend", "bierens")
        else:
            assert np.isfinite(test.table).all(axis=None)
            assert np.isfinite(test.eigenvalues).all()
            assert test.verdict in " ".join(test.summary().split())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "trance"}, '"trace", "max-eigenvalue", "state-trace"'),
        ({"deterministic": "ci"}, '"restricted-constant"'),
        ({"lags": 0}, "at least 1"),
        ({"lags": 10**9}, "Try lags=49"),
        ({"significance": 0.95}, "from 0.001 to 0.5"),
        ({"solver": "qr"}, '"qr-joint"'),
        ({"order": 3}, "does not take order"),
        ({"method": "state-trace", "bootstrap": 99}, "does not take bootstrap"),
        ({"method": "state-trace", "lags": 2, "past": 3}, "either lags, or past"),
        ({"method": "state-trace", "order": 2}, "at least 3"),
        ({"method": "state-trace", "past": 10**9}, "rows, but there are 203"),
        ({"method": "bierens", "exog": np.arange(203.0)}, "does not take exog"),
        ({"deterministic": "none", "drift": False}, "drift=False goes with"),
        ({"bootstrap": 99, "drift": False}, "restricted-constant"),
        ({"wild": True}, "needs draws"),
        ({"bootstrap": 18}, "at least 19 draws"),
        ({"bootstrap": 10**9}, "from 0 to 1,000,000"),
        ({"bootstrap": 99, "seed": "one"}, "seed must be"),
        ({"exog": np.zeros(203)}, "x1 is all zero"),
        ({"exog": np.ones(203)}, "x1 is a combination of the other terms"),
    ],
)
def test_bad_options_are_refused_with_the_cure(options, message):
    with pytest.raises(sc.CointError, match=message):
        sc.rank_test(US, **options)


def test_bad_data_are_refused_with_the_place():
    missing = US.mask((US.index == "1971Q3")[:, None] & (US.columns == "realinv"))
    for y, options, message in (
        (missing, {}, "realinv is missing at 1971Q3"),
        (US[:15], {"lags": 4}, "at least 20 rows, but there are 15"),
        (US.drop(US.index[40:44]), {}, "1969Q1|1968Q4"),
        (walks(300, 51), {}, "up to 50 series"),
        (EDGES["a lagged copy"], {}, "y1 follows exactly|y2 follows exactly"),
    ):
        with pytest.raises(sc.DataError, match=message):
            sc.rank_test(y, **options)


def test_newest_first_rows_are_sorted_with_a_warning():
    with pytest.warns(sc.CointWarning):
        assert_close(sc.rank_test(US[::-1]).table, sc.rank_test(US).table, 0)


def test_many_unrelated_walks_are_found_unrelated():
    stack = walks(200, 1000, 13, drift=0.5)
    assert (
        0.84 < np.mean(chosen_ranks("trace", Sample(stack, Terms("constant")), lags=2) == 0) < 0.97
    )
    assert sc.rank_test(stack[0]).table["pvalue"].between(0, 1, inclusive="neither").all()
    assert len(sc.rank_test(walks(1000, 50, drift=0.5)).table.dropna()) == 50


def test_regressors_that_change_the_law_are_named():
    t = np.arange(len(US))
    x = pd.DataFrame({"step": t >= 100, "spike": t == 50, "spring": t % 4 == 1}, US.index)
    with pytest.warns(sc.CointWarning, match="do not hold with step: .*bootstrap=999"):
        sc.rank_test(US, exog=x)
    assert said(sc.rank_test(US, restricted_exog=x["spike"]), "do not hold with spike")
    uncentred = sc.rank_test(US, exog=x["spring"], deterministic="restricted-constant")
    assert said(uncentred, "do not hold with spring")
    with warnings.catch_warnings(action="error"):
        sc.rank_test(US, exog=x[["spike", "spring"]])
        sc.rank_test(US, exog=x, bootstrap=19, seed=0)


def test_short_samples_are_pointed_to_the_bootstrap():
    with pytest.warns(sc.CointWarning, match="short for 6 series and lags=4.*bootstrap=999"):
        sc.rank_test(walks(60, 6), lags=4)
    assert said(sc.rank_test(walks(300, 8), method="state-trace"), "short for 8 series")
    assert not said(sc.rank_test(walks(300, 2), method="state-trace", lags=1), "short")


def test_false_full_rank_is_explained_and_cured():
    stack = walks(1000, 200, 2)
    stack[..., 1] = stack[..., 0] + np.diff(stack[..., 1], prepend=0)
    full = chosen_ranks("trace", Sample(stack, Terms("constant"))) == 2
    assert 0.27 < full.mean() < 0.37
    with pytest.warns(sc.CointWarning, match='stationary.*deterministic="restricted-constant"'):
        assert sc.rank_test(stack[full][0]).verdict.startswith("Full rank")
    cured = chosen_ranks("trace", Sample(stack, Terms("constant")), drift=False) == 2
    assert 0.03 < cured.mean() < 0.07
    assert "Hamilton's case 2" in sc.rank_test(stack[0], drift=False).summary()


@pytest.mark.parametrize("method", ["trace", "max-eigenvalue", "eigenvalue-sum"])
def test_the_sensitivity_table_holds_each_tests_rank(method):
    options = {"method": method, "seasons": 4, "significance": 0.1}
    table = sc.rank_test(US, **options).sensitivity(max_lags=3)
    assert table.to_numpy().tolist() == [
        [sc.rank_test(US, lags=lags, deterministic=case, **options).rank for case in CASES]
        for lags in (1, 2, 3)
    ]


def test_the_sensitivity_table_is_empty_where_no_test_can_run():
    table = sc.rank_test(US[:12], lags=2).sensitivity()
    assert table.isna().to_numpy().tolist() == [[False] * 5, [False] * 3 + [True] * 2]
    with pytest.raises(sc.OptionError, match="neither lags nor"):
        sc.rank_test(US, method="bierens").sensitivity()
