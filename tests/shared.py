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
    table = pd.read_csv(SHARED / "data" / name, dtype={"date": str}, float_precision="round_trip")
    dates = table.pop("date")
    return table.set_axis(pd.PeriodIndex([pd.Period(date) for date in dates], name="date"))


def assert_close(actual, expected, tolerance=1e-7):
    """Agreement relative to the largest expected entry."""
    actual, expected = np.asarray(actual, float), np.asarray(expected, float)
    assert actual.shape == expected.shape
    scale = np.abs(expected).max(initial=0.0) or 1.0
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance * scale, equal_nan=False)
