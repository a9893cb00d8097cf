"""Access to the reference material beside the checkout, for the tests that compare with it."""

import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"

# CI sets the variable where the material is present, so that these tests cannot skip unseen.
needs_shared = pytest.mark.skipif(
    not SHARED.is_dir() and not os.environ.get("SUBSPACE_COINT_REQUIRE_SHARED"),
    reason="the reference material in ../shared is absent",
)


def reference_names(pattern):
    """The reference files that match, or a placeholder so that the skip is reported."""
    return sorted(path.stem for path in (SHARED / "reference").glob(pattern)) or ["absent"]


def reference(name):
    return json.loads((SHARED / "reference" / f"{name}.json").read_text(encoding="utf-8"))


def shared_table(name):
    """A table of shared/data, with a period index."""
    table = pd.read_csv(SHARED / "data" / name, dtype=object)
    dates = table.pop("date")
    return table.astype(float).set_axis(
        pd.PeriodIndex([pd.Period(date) for date in dates], name="date")
    )


def reference_inputs(spec):
    """The series of a reference case, and its options other than the rank."""
    table = shared_table(spec["data"]).loc[spec["sample"][0] : spec["sample"][1]]
    transform = {"none": lambda y: y, "log": np.log, "100*log": lambda y: 100 * np.log(y)}
    y = transform[spec["transform"]](table[spec["columns"]]) * np.array(spec.get("multiply", 1))
    return y, {
        "lags": spec["var_order"],
        "deterministic": spec["deterministic"],
        "seasons": spec["seasonal_period"] or None,
        "exog": table[spec["exog_unrestricted"]] if spec["exog_unrestricted"] else None,
        "restricted_exog": table[spec["exog_restricted"]] if spec["exog_restricted"] else None,
    }


def stress_table(name):
    return pd.read_csv(SHARED / "stress" / name, dtype=object).astype(float)


def assert_close(actual, expected, tolerance=1e-7):
    """Agreement relative to the largest expected entry."""
    actual, expected = np.asarray(actual, float), np.asarray(expected, float)
    assert actual.shape == expected.shape
    scale = np.abs(expected).max(initial=0.0) or 1.0
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance * scale, equal_nan=False)
