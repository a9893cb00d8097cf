"""Example data."""

from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

from subspace_coint.data.options import switch

__all__ = ["us_macro"]


def us_macro(*, unemployment: bool = False) -> pd.DataFrame:
    """100·log of US real GDP, consumption and investment, by quarter from 1959Q1 to 2009Q3.

    With `unemployment`, a fourth column holds its rate in per cent. The figures are FRED's and the
    BLS's, in the public domain, as S. Seabold compiled them for statsmodels.
    """
    raw = _macrodata()
    table = 100 * np.log(raw[["realgdp", "realcons", "realinv"]])
    if switch("unemployment", unemployment):
        table["unemp"] = raw["unemp"]
    first = f"{raw['year'].iloc[0]:.0f}Q{raw['quarter'].iloc[0]:.0f}"
    return table.set_axis(pd.period_range(first, periods=len(raw), freq="Q", name="date"))


def _macrodata() -> pd.DataFrame:
    # Importing statsmodels takes longer than a whole analysis, so its file is tried first.
    package = find_spec("statsmodels")
    if package and package.origin:
        path = Path(package.origin).parent / "datasets" / "macrodata" / "macrodata.csv"
        if path.is_file():
            return pd.read_csv(path, dtype=object).astype(float)
    from statsmodels.datasets import macrodata

    return macrodata.load_pandas().data
