import numpy as np
import pandas as pd
import pytest

import subspace_coint as sc
from subspace_coint.api.methods import METHODS

US = sc.datasets.us_macro()
MODEL = sc.StateSpace.from_vecm(alpha=[-0.4, 0.2], beta=[1, -1], Omega=[[1, 0.4], [0.4, 1]])


@pytest.mark.parametrize("method", METHODS)
def test_any_fit_names_an_outlier_by_series_and_date(method):
    y = US.copy()
    y.loc["1995Q2":, "realinv"] += 60
    checks = getattr(sc, method)(y, rank=1).diagnostics()
    worst = checks.outliers.loc[checks.outliers["size"].idxmax()]
    assert (worst["date"], worst["series"]) == (pd.Period("1995Q2"), "realinv")
    assert checks.table.shape == (12, 5)
    assert checks.table.loc[("normality", "realinv"), "pvalue"] < 1e-6
    assert any("realinv at 1995Q2" in finding for finding in checks.findings)
    assert len(checks.plot().axes) == 3


def test_too_few_lags_are_found():
    short, long = (sc.johansen(US, rank=1, lags=lags).diagnostics(lags=1) for lags in (1, 4))
    assert "autocorrelated" in short.findings[0]
    assert long.table.loc[("autocorrelation", "system"), "pvalue"] > 0.05


@pytest.mark.parametrize(("method", "options"), [("johansen", {"lags": 2}), ("ssecm", {})])
def test_a_right_model_seldom_fails(method, options):
    fits = (getattr(sc, method)(MODEL.simulate(150, seed=s), rank=1, **options) for s in range(150))
    pvalues = np.array([fit.diagnostics().table.xs("system", level=1)["pvalue"] for fit in fits])
    assert ((pvalues < 0.05).mean(axis=0) < 0.1).all()


def test_what_a_short_sample_cannot_test_is_said():
    checks = sc.johansen(US.iloc[:9], rank=1, lags=1).diagnostics(lags=2)
    assert ("arch", "system") not in checks.table.index
    assert "arch of the system" in checks.findings[-1]
    assert np.isfinite(checks.table["pvalue"]).all()


def test_rows_added_by_update_are_left_out():
    fit, new = sc.cca(US.iloc[:-2], rank=1), US.iloc[-2:].copy()
    new.iloc[-1, 0] = np.nan
    assert fit.update(new).diagnostics().table.equals(fit.diagnostics().table)


@pytest.mark.parametrize("lags", [0, 1.5, 10**9, "4"])
def test_bad_lags_are_refused(lags):
    with pytest.raises(sc.OptionError, match="lags"):
        sc.johansen(US, rank=1, lags=2).diagnostics(lags=lags)
