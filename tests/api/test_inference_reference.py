"""Standard errors, restrictions and residual tests against gretl and urca."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import subspace_coint as sc
from subspace_coint.model.residual_checks import rao_f
from subspace_coint.vecm.standard_errors import covariance
from tests.shared import assert_close, needs_shared, reference, reference_inputs, reference_names

pytestmark = needs_shared
GRETL, URCA = reference_names("gretl_*"), reference_names("urca_*")


def cases(names, key):
    if names == ["absent"]:
        return [("absent", "")]
    return [(name, each) for name in names for each in reference(name)["spec"].get(key, ())]


def fitted(name):
    case = reference(name)
    y, options = reference_inputs(case["spec"])
    fit = sc.johansen(y, rank=case["spec"]["rank"], **options)
    return fit.normalize(*y.columns[: fit.rank]), case["spec"], case["results"]


def whole_beta(fit):
    return np.vstack([fit.beta, fit.beta_terms])


def long_run(fit):
    return fit.alpha.to_numpy() @ whole_beta(fit).T


def equations(block, rows, names, rank, values):
    """R vec(M) = q, as text."""
    places = [f"{block}[{name}, {j + 1}]" for j in range(rank) for name in names]
    return [
        " + ".join(f"{w} * {place}" for w, place in zip(row, places, strict=True)) + f" = {value}"
        for row, value in zip(rows, values, strict=True)
    ]


def restricted_as_gretl(name, key):
    fit, spec, results = fitted(name)
    given, rows = spec["restrictions"][key], list(fit.beta_stderr.index)
    texts = equations("beta", given["R_beta"], rows, fit.rank, given["q_beta"])
    zeros = [0] * len(given["R_alpha"])
    texts += equations("alpha", given["R_alpha"], spec["columns"], fit.rank, zeros)
    return fit.restrict(*texts), results["restrictions"][key]


def stderr_of(fit, spec, label):
    """The standard errors, by equation, of what the other program calls `label`."""
    names = spec["columns"]
    if label.startswith(("EC", "ect")):
        return fit.alpha_stderr[int(label[-1])]
    if label.startswith("d_y") or ".dl" in label:
        series, lag = label.replace("d_y", "").replace("V", "").replace(".dl", "_").split("_")
        keys = [f"gamma[{name}, {names[int(series) - 1]}, {lag}]" for name in names]
    else:
        terms = {"constant": "const", "time": "trend"}
        for j, regressor in enumerate(spec["exog_unrestricted"], 1):
            terms[f"u{j}"] = terms[f"V{len(names) + j}"] = regressor
        term = terms.get(label, label.replace("S", "season").replace("sd", "season"))
        keys = [f"phi[{name}, {term}]" for name in names]
    return fit.coefficients.loc[keys, "stderr"]


@pytest.mark.parametrize("name", GRETL)
def test_gretls_standard_errors(name):
    fit, spec, results = fitted(name)
    theirs = results["vecm"]
    assert_close(fit.beta_stderr, theirs["beta_se"])
    assert_close(fit.alpha_stderr, theirs["alpha_se"])
    for label, row in zip(theirs["coef_rows"], theirs["coef_se"], strict=True):
        assert_close(stderr_of(fit, spec, label), row)
    assert_close(fit.gamma, np.hstack([np.zeros((len(fit.alpha), 0)), *theirs["Gamma"]]))


@pytest.mark.parametrize("name", URCA)
def test_urcas_standard_errors(name):
    fit, spec, results = fitted(name)
    # urca does not count β among the parameters.
    factor = np.sqrt(fit._coefficients.covariance.df / results["df"])
    for label, row in zip(results["coef_rows"], results["coef_se"], strict=True):
        assert_close(stderr_of(fit, spec, label) * factor, row)


@pytest.mark.parametrize(("name", "key"), cases(GRETL, "restrictions"))
def test_gretls_restrictions(name, key):
    test, theirs = restricted_as_gretl(name, key)
    assert test.converged
    assert test.df == theirs["df"]
    assert test.statistic <= theirs["lr"] + 1e-6
    assert test.statistic == pytest.approx(theirs["lr_polished"], abs=1e-7)
    assert test.pvalue == pytest.approx(theirs["pvalue"], abs=1e-5)
    assert test.fit.loglik == pytest.approx(theirs["loglik"], abs=1e-5)
    # A search that stops on the likelihood finds Π to the square root of its precision.
    assert_close(long_run(test.fit), theirs["Pi_polished"], 1e-5)
    assert_close(test.fit.model.Omega, theirs["Omega"], 1e-3)


@pytest.mark.parametrize(("name", "key"), cases(GRETL, "restrictions"))
def test_gretls_standard_errors_under_restrictions(name, key):
    test, theirs = restricted_as_gretl(name, key)
    fit, alpha, beta = test.fit, np.array(theirs["alpha"]), np.array(theirs["beta"])
    if theirs["alpha_se"][0][0] is None:
        assert not fit._hypothesis.identified
        return
    # At gretl's own estimate, which stops short of the maximum and has a basis of its own.
    found = covariance(fit._factor, alpha, beta, fit._restrictions.whole)
    # Where β is not identified, gretl's divisor counts none of the parameters in αβ'.
    df = found.df if test.identified else fit._factor.rows - fit._factor.given
    assert_close(found.stderr()[0] * np.sqrt(found.df / df), theirs["alpha_se"], 1e-6)
    if theirs["beta_se"] is None:
        assert not test.identified
    elif fit._hypothesis.identified:
        assert_close(fit.beta_stderr, theirs["beta_se"], 1e-4)
        assert_close(fit.alpha_stderr, theirs["alpha_se"], 1e-4)
    else:
        # gretl leaves the scale free, and so gives an error to the entry that it has set to 1.
        # Remake its covariance, and then condition on that entry.
        H, data = fit._hypothesis.beta.basis[..., 0].T, fit._factor
        X = data.R[0, data.given :, data.given : data.given + data.width] @ H
        Omega = np.array(theirs["Omega"]) * data.rows / fit._coefficients.covariance.df
        loose = H @ np.linalg.inv(alpha.T @ np.linalg.solve(Omega, alpha) * (X.T @ X)) @ H.T
        assert_close(np.sqrt(np.diag(loose))[:, None], theirs["beta_se"], 1e-6)
        held = np.diag(loose) - loose[0] ** 2 / loose[0, 0]
        assert_allclose(fit.beta_stderr[1] ** 2, held, rtol=1e-6, atol=1e-12)


@pytest.mark.parametrize(("name", "key"), cases(URCA, "tests"))
def test_urcas_restrictions(name, key):
    fit, spec, results = fitted(name)
    given, theirs = spec["tests"][key], results["tests"][key]
    if given["fn"] == "lttest":
        test = fit.trend_test()
    elif given["fn"] == "bh5lrtest":
        test = fit.restrict(known=given["H"])
    else:
        test = fit.restrict(beta=given.get("H"), alpha=given.get("A"))
    assert test.statistic == pytest.approx(theirs["lr"], abs=1e-7)
    if "df" in theirs:
        assert (test.df, test.pvalue) == (theirs["df"], pytest.approx(theirs["pvalue"], abs=1e-7))
    if "beta" in theirs:
        alpha, beta = (np.array(theirs[part])[:, : fit.rank] for part in ("alpha", "beta"))
        assert_close(long_run(test.fit), alpha @ beta.T, 1e-6)
        ours = test.fit.canonical_correlations[given["fn"] == "bh5lrtest" :] ** 2
        assert_close(ours, np.ravel(theirs["eigenvalues"])[: len(ours)])


@pytest.mark.parametrize("name", GRETL)
def test_gretls_residual_tests(name):
    fit, spec, results = fitted(name)
    theirs, m, rows = results["diagnostics"], len(spec["columns"]), results["T"]
    free_constant = spec["johansen_case"] > 2
    for lags in range(1, 5):
        table = fit.diagnostics(lags=lags).table
        if lags <= 2:
            for column, values in theirs["arch_lm_lags_1_to_2"].items():
                assert_close(table.loc[("arch", "system"), column], values[lags - 1], 1e-6)
        if free_constant:
            # The same Wilks' lambda. gretl counts only a constant and the lagged differences as
            # regressors, and rounds the degrees of freedom down.
            ours = table.loc["autocorrelation", "system"]
            power = np.sqrt((ours.df**2 - 4) / (m**2 + (m * lags) ** 2 - 5))
            log_ratio = power * np.log1p(ours.statistic * ours.df / ours.df2)
            counted = 1 + m * (spec["var_order"] - 1) + m * lags
            statistic, _, df2, _ = rao_f(log_ratio, rows - counted, m, m * lags)
            expected = theirs["autocorr_rao_F_lags_1_to_4"]["statistic"][lags - 1]
            assert statistic * np.floor(df2) / df2 == pytest.approx(expected, rel=1e-7)
    expected = theirs["normality_doornik_hansen"]["statistic"][0]
    normality = table.loc[("normality", "system"), "statistic"]
    assert normality == pytest.approx(expected, rel=1e-7 if free_constant else 6e-3)


def test_the_textbooks_autocorrelation_statistic():
    table = fitted("gretl_canada_constant")[0].diagnostics(lags=2).table
    assert table.loc[("autocorrelation", "system"), "statistic"] == pytest.approx(0.814, abs=5e-4)
