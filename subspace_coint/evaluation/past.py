"""One origin of a backtest: what is known there, and each method's forecast from it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from subspace_coint.api import fitting
from subspace_coint.data.inputs import checked_sample
from subspace_coint.data.sample import Sample
from subspace_coint.errors import DataError, ModelError
from subspace_coint.evaluation.contenders import Contender, adopt, reason
from subspace_coint.linalg.stacks import Array
from subspace_coint.vecm.lags import choose_lags
from subspace_coint.vecm.rank import choose_rank

# Both baselines are VECMs of rank 0 with a drift.
_DRIFTING = {"rank": 0, "deterministic": "constant"}
RANDOM_WALK = Contender("random walk", "johansen", {"lags": 1}, _DRIFTING)
DIFFERENCES = Contender("VAR in differences", "johansen", {}, _DRIFTING)
BASELINES = RANDOM_WALK, DIFFERENCES

# A larger error could not be squared.
_LARGEST_FORECAST = 1e150


@dataclass(frozen=True)
class Past:
    """All that is known at an origin. No later value of the series gets this far."""

    origin: int
    y: pd.DataFrame
    exog: pd.DataFrame
    future_exog: Array
    horizons: Sequence[int]

    @classmethod
    def at(
        cls,
        origin: int,
        data: pd.DataFrame,
        exog: pd.DataFrame,
        window: int | None,
        horizons: Sequence[int],
    ) -> "Past":
        rows = slice(origin + 1 - window if window else 0, origin + 1)
        # Past the end of the data nothing is scored, so the last row may as well repeat.
        ahead = np.minimum(origin + np.arange(1, horizons[-1] + 1), len(data) - 1)
        future = exog.to_numpy(float)[ahead]
        return cls(origin, data.iloc[rows], exog.iloc[rows], future, horizons).varying_from(0)

    def varying_from(self, row: int) -> "Past":
        """Without the regressors that are constant from this row on, as a dummy may be."""
        kept = np.ptp(self.exog.to_numpy(float)[row:], axis=0) > 0
        return replace(self, exog=self.exog.loc[:, kept], future_exog=self.future_exog[:, kept])


class Made(NamedTuple):
    """A forecast (horizons, series); or NaN, and the reason."""

    mean: Array
    rank: int = -1
    order: int = -1
    reason: str = ""


def forecasts(past: Past, field: Sequence[Contender]) -> tuple[int, list[Made]]:
    return past.origin, [_attempt(contender, past) for contender in field]


def _attempt(contender: Contender, past: Past) -> Made:
    # A bad option of one of our methods is the caller's to hear of, and no failure of a fit.
    caught = Exception if callable(contender.method) else (DataError, ModelError)
    try:
        return _forecast(contender, past)
    except caught as error:
        # As a window rolls on, a dummy passes through the first rows, which serve only as lags.
        fewer = past.varying_from(len(past.y) // 3)
        if fewer.exog.shape != past.exog.shape:
            return _attempt(contender, fewer)
        return Made(np.full((len(past.horizons), past.y.shape[1]), np.nan), reason=reason(error))


def _forecast(contender: Contender, past: Past) -> Made:
    method, settings = contender.method, dict(contender.overrides)
    if isinstance(method, str):
        options = contender.options
        if contender.name == DIFFERENCES.name:
            options = {"lags": 1 + _lags_of_changes(past, settings["seasons"], **options)}
        fit = fitting.fit(method, past.y, exog=past.exog, **settings, **options)
        estimate, sample = fit._estimate, fit._sample
    else:
        rank = settings.pop("rank")
        sample = checked_sample(past.y, exog=past.exog, **settings)[0]
        if rank is None and (rank := int(choose_rank(sample, **contender.options)[0])) < 0:
            raise DataError("The rank test broke down. Give the rank.")
        estimate, terms, first = adopt(method, sample.y[0], rank)
        sample = Sample(sample.y[:, first:], terms)
    mean = estimate.forecast(sample, past.horizons[-1], past.future_exog).mean[0, 0]
    if not (np.abs(mean) < _LARGEST_FORECAST).all():
        raise ModelError("The forecasts overflow.")
    return Made(mean[np.subtract(past.horizons, 1)], estimate.rank, estimate.system.order)


def _lags_of_changes(past: Past, seasons: int | None, max_lags: int | None = None) -> int:
    """By BIC on the changes themselves, and at least 1, or this would be the random walk."""
    changes = checked_sample(past.y.diff().iloc[1:], seasons=seasons, exog=past.exog.iloc[1:])[0]
    return max(int(choose_lags(changes, "bic", max_lags)[0][0]), 1)
