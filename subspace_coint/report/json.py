"""Results as strict JSON: no NaN, no Infinity, and dates as text."""

import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from subspace_coint.report.cells import label


def render_json(data: Mapping[str, Any]) -> str:
    return json.dumps(_plain(data), indent=1, allow_nan=False) + "\n"


def _plain(value: Any) -> Any:
    """A frame becomes {"index", "columns", "data"}, as pandas reads with `orient="split"`."""
    match value:
        # Nearly every value is a cell of a table, so these come first.
        case float():
            return value if math.isfinite(value) else None
        case None | bool() | int() | str():
            return value
        case pd.DataFrame():
            rows = list(value.itertuples(index=False, name=None)) or [()] * len(value)
            return _plain({"index": value.index, "columns": value.columns, "data": rows})
        case Mapping() | pd.Series():
            return {label(key): _plain(item) for key, item in value.items()}
        case np.ndarray() | np.generic() | pd.Index():
            return _plain(value.tolist())
        case list() | tuple() | range():
            return [_plain(item) for item in value]
    return None if value is pd.NA or value is pd.NaT else label(value)
