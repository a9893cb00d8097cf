"""P-values and critical values of the rank tests, from the quantiles in `quantiles.json`."""

import json
from collections.abc import Sequence
from functools import cache, lru_cache
from importlib.resources import files
from numbers import Real
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from subspace_coint.errors import DataError, OptionError
from subspace_coint.limits.brownian import Array

FORMAT = 1
MAX_TRENDS = 50
_FAR = 40.0  # a normal score at which no probability is left
_CHI_SQUARE = {("trace", "constant", 1), ("trace", "trend", 1)}

# A statistic, a law of `brownian.py`, and a number of trends.
Limit = tuple[str, str, int]


def pvalues(limits: Sequence[Limit], statistics: Array) -> Array:
    """Upper-tail probabilities. The last axis of `statistics` runs over the limits."""
    scores = np.empty_like(statistics)
    for column, limit in enumerate(limits):
        floor, roots, normal = _curve(limit)
        root = np.sqrt(np.maximum(statistics[..., column] - floor, 0.0))
        scores[..., column] = np.interp(root, roots, normal)
    return ndtr(-scores)


@lru_cache(maxsize=4096)
def critical_value(limit: Limit, size: float) -> float:
    """The statistic whose p-value is `size`."""
    floor, roots, normal = _curve(limit)
    return float(np.interp(-ndtri(size), normal, roots) ** 2 + floor)


def quantiles(limit: Limit) -> Array:
    """A row of the table, or the cubic through the four nearest rows."""
    statistic, law, trends = limit
    require_tabled(trends)
    tabled, rows = _table()["trends"], _table()[f"{statistic} {law}"]
    if trends in tabled:
        return np.array(rows[tabled.index(trends)], dtype=float)
    first = min(int(np.searchsorted(tabled, trends)) - 2, len(tabled) - 4)
    near = slice(first, first + 4)
    return np.polyfit(np.subtract(tabled[near], trends), rows[near], 3)[-1]


def require_tabled(series: int) -> None:
    if series > MAX_TRENDS:
        raise DataError(
            f"The rank tests take up to {MAX_TRENDS} series, but there are {series}. "
            "Choose fewer series, or give the estimator its rank."
        )


def checked_significance(value: Any) -> float:
    """A size that the tables cover."""
    if isinstance(value, Real) and 0.001 <= float(value) <= 0.5:
        return float(value)
    raise OptionError(
        f"significance must lie from 0.001 to 0.5, as 0.05 does, but it is {value!r}."
    )


@cache
def _curve(limit: Limit) -> tuple[float, Array, Array]:
    """Points of the normal score against √(statistic − floor), which is nearly a line."""
    statistic, law, trends = limit
    if statistic == "max-eigenvalue" and trends == 1:
        return _curve(("trace", law, 1))
    if limit in _CHI_SQUARE:
        roots = np.concatenate([np.geomspace(1e-6, 0.2, 200), np.linspace(0.205, 37, 4000)])
        return 0.0, roots, -ndtri(2 * ndtr(-roots))
    values = quantiles(limit)
    floor = min(0.0, 2 * float(values[0]))
    roots, normal = np.sqrt(values - floor), -ndtri(_table()["levels"])
    # Each tail goes on as a line, whose slope is taken over six points to damp their noise.
    low = roots[0] - (_FAR + normal[0]) * (roots[5] - roots[0]) / (normal[5] - normal[0])
    high = roots[-1] + (_FAR - normal[-1]) * (roots[-1] - roots[-6]) / (normal[-1] - normal[-6])
    return floor, np.r_[low, roots, high], np.r_[-_FAR, normal, _FAR]


@cache
def _table() -> dict[str, Any]:
    table = json.loads(files(__package__).joinpath("quantiles.json").read_text(encoding="utf-8"))
    if table["format"] != FORMAT:
        raise DataError("The table of critical values is of another version. Reinstall.")
    return table
