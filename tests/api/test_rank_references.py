"""The rank tests against other programs, published examples and exact arithmetic."""

import json

import numpy as np
import pytest
from statsmodels.tsa.vector_ar.vecm import coint_johansen

import subspace_coint as sc
from subspace_coint.data.terms import CASES
from tests.shared import (
    SHARED,
    assert_close,
    needs_shared,
    reference,
    reference_inputs,
    reference_names,
    shared_table,
    stress_table,
)

US = sc.datasets.us_macro()
KEYS = {"trace": "trace", "max-eigenvalue": "lambda_max"}


def run(spec, method, **more):
    y, options = reference_inputs(spec)
    return sc.rank_test(y, method=method, **options, **more)


@needs_shared
@pytest.mark.parametrize("method", KEYS)
@pytest.mark.parametrize("name", reference_names("gretl_*"))
def test_gretl(name, method):
    case = reference(name)
    test, expected = run(case["spec"], method), case["results"]["rank_test"]
    assert_close(test.eigenvalues, expected["eigenvalues"])
    assert_close(test.table["statistic"], expected[KEYS[method]])
    assert f"T = {case['results']['T']}," in test.summary()
    if restricted := case["spec"]["exog_restricted"]:
        assert any("do not hold" in note and restricted[0] in note for note in test.notes)
    else:
        theirs = np.array(expected[f"{KEYS[method]}_pvalue_asymptotic"])
        assert (np.abs(test.table["pvalue"] - theirs) < np.where(theirs < 0.2, 0.01, 0.03)).all()


@needs_shared
@pytest.mark.parametrize("method", KEYS)
@pytest.mark.parametrize("name", reference_names("urca_*"))
def test_urca(name, method):
    spec, expected = reference(name)["spec"], reference(name)["results"]
    test = run(spec, method, drift=spec["deterministic"] != "constant")
    assert_close(test.eigenvalues, expected["eigenvalues"][: len(spec["columns"])])
    assert_close(test.table["statistic"], expected[KEYS[method]])
    # urca's table is from a small simulation of 400 steps, and assumes no drift.
    theirs = np.array(expected[f"{KEYS[method]}_cv_10_5_1"])[:, 1]
    np.testing.assert_allclose(test.table["critical_value"], theirs, rtol=0.03)


@needs_shared
def test_hamiltons_example():
    y = 100 * np.log(shared_table("hamilton.csv").loc["1973-02":, ["PZUNEW", "EXRITL", "PC6IT"]])
    trace, largest = (sc.rank_test(y, lags=12, method=method) for method in KEYS)
    assert "1974-02 to 1989-10, T = 189" in trace.summary()
    assert [float(f"{value:.4g}") for value in trace.eigenvalues] == [0.1105, 0.05603, 0.03039]
    assert trace.table["statistic"][:2].round(2).tolist() == [38.85, 16.73]
    assert largest.table["statistic"].round(2).tolist() == [22.12, 10.90, 5.83]
    assert largest.rank == 1


@needs_shared
@pytest.mark.parametrize(
    ("name", "digits"),
    [
        *[("collinear_01", 12), ("collinear_03", 10), ("collinear_05", 9), ("collinear_07", 7)],
        *[("collinear_10", 5), ("base", 12), ("scale_1e9", 12), ("offset_1e6", 10)],
        *[("order1", 12), ("wide15", 12), ("short_T10", 12)],
    ],
)
def test_hard_data_keep_their_digits(name, digits):
    case = json.loads((SHARED / "stress" / "exact.json").read_text())[f"{name}.csv"]
    test = sc.rank_test(stress_table(f"{name}.csv"), lags=case["var_order"])
    np.testing.assert_allclose(test.table["statistic"], case["exact"]["trace"], rtol=10.0**-digits)
    assert any("nearly dependent" in note for note in test.notes) == (
        name in ("collinear_05", "collinear_07", "collinear_10")
    )


@needs_shared
@pytest.mark.parametrize("name", ["nan_middle", "short_T07", "short_T09"])
def test_data_without_an_answer_are_refused(name):
    with pytest.raises(sc.DataError, match=r"is missing at|at least 12 rows"):
        sc.rank_test(stress_table(f"{name}.csv"), lags=2)


@needs_shared
@pytest.mark.parametrize("name", ["sum_column", "constant_column"])
def test_a_redundant_column_is_left_out(name):
    with pytest.warns(sc.CointWarning, match="as if it were absent"):
        assert len(sc.rank_test(stress_table(f"{name}.csv"), lags=2).table) == 2


def test_no_lagged_differences():
    assert sc.rank_test(US, lags=1).table["statistic"].round(4).tolist() == [
        29.5598,
        12.9961,
        1.9764,
    ]


def test_the_five_cases():
    found = [sc.rank_test(US, lags=2, deterministic=case).table["statistic"][0] for case in CASES]
    assert np.round(found, 4).tolist() == [110.0329, 119.2207, 28.8682, 32.3784, 27.7265]


@pytest.mark.parametrize(("case", "order"), [("none", -1), ("constant", 0)])
@pytest.mark.parametrize("lags", [2, 5])
def test_statsmodels_where_it_is_right(case, order, lags):
    theirs = coint_johansen(US, order, lags - 1)
    for method, statistics, critical in (
        ("trace", theirs.lr1, theirs.cvt),
        ("max-eigenvalue", theirs.lr2, theirs.cvm),
    ):
        test = sc.rank_test(US, method=method, lags=lags, deterministic=case)
        assert_close(test.eigenvalues, theirs.eig)
        assert_close(test.table["statistic"], statistics)
        assert_close(test.table["critical_value"], critical[:, 1], 2e-3)


@pytest.mark.parametrize("case", CASES)
def test_the_statistics_are_the_fits_likelihood_ratios(case):
    options = {"lags": 3, "deterministic": case, "seasons": 4}
    loglik = np.array([sc.johansen(US, rank=rank, **options).loglik for rank in range(4)])
    assert_close(sc.rank_test(US, **options).table["statistic"], 2 * (loglik[3] - loglik[:3]))
    largest = sc.rank_test(US, method="max-eigenvalue", **options)
    assert_close(largest.table["statistic"], 2 * np.diff(loglik))
