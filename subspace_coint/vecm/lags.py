"""The order of a VAR in levels: how many the data can bear, and which they favour."""

from math import isqrt, log
from typing import Literal

import numpy as np

from subspace_coint.data.hankel import lagged
from subspace_coint.data.options import require_width, whole, whole_or_choice
from subspace_coint.data.sample import Sample
from subspace_coint.errors import DataError
from subspace_coint.linalg.factor import independent_part, r_factor
from subspace_coint.linalg.stacks import Indices, cholesky, diagonal, inverse
from subspace_coint.model.estimate import Criterion

LagRule = Literal["aic", "bic", "hq"]
LAG_RULES = ("aic", "bic", "hq")


def choose_lags(
    sample: Sample, lags: int | LagRule, max_lags: int | None
) -> tuple[Indices, dict[str, Criterion]]:
    """Each member's order (−1 on failure), and the criteria's paths if they chose it."""
    lags = whole_or_choice("lags", lags, 1, LAG_RULES)
    if max_lags is not None:
        max_lags = whole("max_lags", max_lags, 1)
    if isinstance(lags, int):
        require_rows(sample, lags)
        return np.full(sample.size, lags), {}
    if max_lags is None:
        require_rows(sample, 1)
        max_lags = max(1, min(default_max_lags(sample.rows, sample.series), most_lags(sample)))
    require_rows(sample, max_lags, "max_lags")
    criteria = lag_criteria(sample, max_lags)
    return criteria[lags].best(), criteria


def default_max_lags(rows: int, series: int) -> int:
    """Without these caps, short samples overfit badly."""
    return min(isqrt(rows), rows // (4 * series), 12)


def most_lags(sample: Sample) -> int:
    """The longest VAR that leaves m degrees of freedom, without which Ω is singular."""
    return (sample.rows - sample.terms.count - sample.series) // (sample.series + 1)


def require_rows(sample: Sample, lags: int, option: str = "lags") -> None:
    series, most = sample.series, most_lags(sample)
    if lags > most:
        needed = lags * (series + 1) + series + sample.terms.count
        cure = f"Try {option}={most}." if most >= 1 else "Use more rows, or fewer series or terms."
        raise DataError(
            f"{lags} {'lag' if lags == 1 else 'lags'} of {series} series "
            f"{'needs' if lags == 1 else 'need'} at least {needed} rows, "
            f"but there are {sample.rows}. {cure}"
        )
    require_width(sample.rows, lags * series, f"{option}={lags}")


def lag_criteria(sample: Sample, max_lags: int) -> dict[str, Criterion]:
    """(−2 log L + penalty × coefficients) / T for orders 1 … max_lags, on their common sample.

    The leading blocks of one R factor give every order.
    """
    w = sample.w[max_lags:]
    if sample.terms.regressors:
        # A dummy for an early date is zero throughout the common sample.
        w = independent_part(w)
    series, terms = sample.series, w.shape[1]
    rows = sample.rows - max_lags
    y = sample.y
    changes = y[:, 1:] - y[:, :-1]
    shorter = lagged(changes, max_lags - 1, max_lags - 1, sample.rows - 1)
    levels = y[:, max_lags - 1 : -1]
    R = r_factor([w, levels, *shorter, changes[:, max_lags - 1 :]])
    longest = R[:, -series:, -series:]
    # What each lag explains, in units of the longest model's residuals, to keep the digits.
    gains = R[:, terms + series :, -series:] @ inverse(longest)
    gains = gains.reshape(sample.size, max_lags, series, series)
    moments = (gains.mT @ gains)[:, ::-1].cumsum(axis=1)[:, ::-1]
    sizes = diagonal(cholesky(moments)) * np.abs(diagonal(longest))[:, None]
    fit = 2 * np.log(sizes).sum(axis=-1) + series * (log(2 * np.pi / rows) + 1)
    coefficients = series * (terms + series * np.arange(1, max_lags + 1)) / rows
    penalties = {"aic": 2.0, "bic": log(rows), "hq": 2 * log(log(rows))}
    return {
        rule: Criterion("lags", 1, fit + penalty * coefficients)
        for rule, penalty in penalties.items()
    }
