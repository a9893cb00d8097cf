"""The horizons p and f: how far the past and the future reach."""

from dataclasses import dataclass
from math import isqrt

import numpy as np

from subspace_coint.data.options import require_width, whole
from subspace_coint.data.sample import Sample
from subspace_coint.errors import DataError
from subspace_coint.linalg.stacks import Indices
from subspace_coint.model.estimate import Criterion
from subspace_coint.vecm.lags import choose_lags


@dataclass(frozen=True, eq=False)
class Horizons:
    """Each member's p and f (−1 on failure), and the AIC path if it chose them."""

    past: Indices
    future: Indices
    criteria: dict[str, Criterion]


def choose_horizons(
    sample: Sample,
    past: int | None,
    future: int | None,
    max_lags: int | None,
    *,
    states: int = 1,
    per_lag: int = 2,
) -> Horizons:
    """Unless given, f = p = `per_lag` times a VAR's AIC order: at least 2, and enough for `states`.

    The order is capped at √T / 2 and at (T + 1) / (6m + 4), or short samples overfit badly.
    """
    rows, series = sample.rows, sample.series
    past = None if past is None else whole("past", past, 1)
    future = None if future is None else whole("future", future, 1)
    max_lags = None if max_lags is None else whole("max_lags", max_lags, 1)
    least = max(1, -(-states // series))
    require_rows(sample, past or least, future or least)
    if past and future:
        return Horizons(np.full(sample.size, past), np.full(sample.size, future), {})
    lags, criteria = choose_lags(sample, "aic", max_lags)
    cap = min(isqrt(rows) // 2, (rows + 1) // (6 * series + 4))
    longest = max(2, least, per_lag * cap)
    while rows_needed(sample, past or longest, future or longest) > rows:
        longest -= 1
    chosen = np.where(lags < 0, -1, np.minimum(np.maximum(per_lag * lags, max(2, least)), longest))
    return Horizons(
        np.full(sample.size, past) if past else chosen,
        np.full(sample.size, future) if future else chosen,
        {"aic": criteria["aic"]},
    )


def rows_needed(sample: Sample, past: int, future: int) -> int:
    """With no more rows than columns in [Yp Yf], correlations of 1 appear whatever the data."""
    terms = sample.terms.count + len(sample.terms.exog) * (future - 1)
    return (past + future) * (sample.series + 1) + terms


def require_rows(sample: Sample, past: int, future: int) -> None:
    needed = rows_needed(sample, past, future)
    if needed > sample.rows:
        reach = range(1, min(max(past, future), sample.rows) + 1)
        most = sum(rows_needed(sample, both, both) <= sample.rows for both in reach)
        cure = (
            f"Try past={most} and future={most}, with an order of at most {most * sample.series}."
            if most
            else "Use more rows, or fewer series or terms."
        )
        raise DataError(
            f"A past of {past} and a future of {future} for {sample.series} series need at least "
            f"{needed} rows, but there are {sample.rows}. {cure}"
        )
    require_width(sample.rows, (past + future) * sample.series, f"past={past}, future={future}")
