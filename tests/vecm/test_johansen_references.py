"""Johansen's fit against gretl, urca and exact arithmetic."""

import json

import numpy as np
import pytest

import subspace_coint as sc
from subspace_coint.data.inputs import checked_sample
from subspace_coint.linalg.canonical import SOLVERS
from subspace_coint.vecm.lags import lag_criteria
from tests.shared import (
    SHARED,
    assert_close,
    needs_shared,
    reference,
    reference_inputs,
    reference_names,
    stress_table,
)

pytestmark = needs_shared


def fitted(name, **changes):
    case = reference(name)
    y, options = reference_inputs(case["spec"])
    rank = case["spec"]["rank"]
    fit = sc.johansen(y, rank=rank, **options | changes).normalize(*y.columns[:rank])
    return fit, case["results"]


def whole_beta(fit):
    return np.vstack([fit.beta, fit.beta_terms])


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("name", reference_names("gretl_*.json"))
def test_gretl(name, solver):
    fit, theirs = fitted(name, solver=solver)
    vecm = theirs["vecm"]
    assert len(fit.residuals) == theirs["T"]
    assert_close(fit.canonical_correlations**2, theirs["rank_test"]["eigenvalues"])
    assert_close(whole_beta(fit), vecm["beta"])
    assert_close(fit.alpha, vecm["alpha"])
    assert_close(fit.model.Omega, vecm["Omega"])
    assert_close(fit.loglik, vecm["loglik"])
    assert_close(fit.residuals[: len(vecm["first_residuals"])], vecm["first_residuals"])
    assert_close(fit.impulse_response(11).values, theirs["irf_orth"])
    assert_close(fit.variance_decomposition(12).values, theirs["fevd"])
    if "forecast" in theirs:
        assert_close(fit.forecast(8).mean, theirs["forecast"]["mean"])
        assert_close(fit.forecast(8).stderr, theirs["forecast"]["se"])


@pytest.mark.parametrize("name", reference_names("gretl_*.json"))
def test_gretls_likelihood_at_each_rank_and_its_lag_choice(name):
    case = reference(name)
    y, options = reference_inputs(case["spec"])
    for rank, loglik in case["results"]["loglik_by_rank"].items():
        assert_close(sc.johansen(y, rank=int(rank), **options).loglik, loglik)
    if theirs := case["results"].get("lag_selection"):
        if options["deterministic"] == "none" and options["seasons"]:
            # gretl's lag selection, unlike its VECM, leaves the dummies uncentred. With no
            # constant that is another model.
            options |= {"seasons": None, "exog": np.c_[y.index.quarter] == [1, 2, 3]}
        for rule in ("aic", "bic", "hq"):
            fit = sc.johansen(y, rank=1, **options | {"lags": rule}, max_lags=theirs["max_order"])
            assert_close(fit.criteria[rule], theirs[rule])
            assert fit.settings["lags"] == 1 + np.argmin(theirs[rule])


@pytest.mark.parametrize("name", reference_names("urca_*.json"))
def test_urca(name):
    fit, theirs = fitted(name)
    assert_close(fit.canonical_correlations**2, theirs["eigenvalues"])
    assert_close(whole_beta(fit), theirs["beta"])
    assert_close(fit.alpha, np.transpose(theirs["coef"][: fit.rank]))
    assert_close(fit.model.Omega, theirs["Omega"])


def test_the_beveridge_nelson_cycle():
    theirs = np.loadtxt(
        SHARED / "reference" / "macrodata_cycle.csv", delimiter=",", skiprows=1, usecols=(1, 2, 3)
    )
    cycle = sc.johansen(sc.datasets.us_macro(), rank=2, lags=2).trend_cycle().cycle
    assert str(cycle.index[0]) == "1959Q2"
    np.testing.assert_allclose(cycle, theirs, rtol=0, atol=1e-6)


def test_hard_inputs_keep_twelve_digits_or_are_refused():
    for name, case in json.loads((SHARED / "stress" / "exact.json").read_text()).items():
        options = {"rank": 1, "lags": case["var_order"], "deterministic": case["deterministic"]}
        if case["exact"] is None:
            with pytest.raises(sc.DataError):
                sc.johansen(stress_table(name), **options)
            continue
        fit = sc.johansen(stress_table(name), **options)
        np.testing.assert_allclose(
            fit.canonical_correlations**2, case["exact"]["eigenvalues"], rtol=1e-12
        )
        assert fit.loglik == pytest.approx(case["exact"]["loglik_rank1"], rel=1e-12)


def test_near_collinear_series_do_not_disturb_the_lag_choice():
    paths = [
        lag_criteria(checked_sample(stress_table(f"collinear_{d}.csv"))[0], 6)["bic"].values[0]
        for d in ("01", "10")
    ]
    assert_close(np.diff(paths[1]), np.diff(paths[0]), 1e-3)
