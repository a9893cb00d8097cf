"""Forecasts out of sample on real data, with every choice made afresh at each origin."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from subspace_coint.api import fitting
from subspace_coint.api.estimation import option_names
from subspace_coint.data.dates import date_label
from subspace_coint.data.inputs import checked_sample
from subspace_coint.data.options import require_room, whole
from subspace_coint.data.sample import Sample
from subspace_coint.data.terms import Deterministic
from subspace_coint.errors import DataError, ModelError, OptionError, warn
from subspace_coint.evaluation import workers
from subspace_coint.evaluation.arguments import position, wholes
from subspace_coint.evaluation.contenders import (
    BIERENS,
    Contender,
    Methods,
    adopt,
    contenders,
    reason,
)
from subspace_coint.evaluation.origins import checked_origins
from subspace_coint.evaluation.track_record import BASELINES, Backtest
from subspace_coint.linalg.stacks import Array
from subspace_coint.vecm.rank import choose_rank

_OVERRIDES = ("rank", "deterministic", "seasons")
# Both are VECMs of rank 0 with a drift. The second takes its lag from BIC.
_BASELINES = tuple(
    Contender(name, "johansen", options, {"rank": 0, "deterministic": "constant"})
    for name, options in zip(BASELINES, ({"lags": 1}, {}), strict=True)
)


def backtest(
    y: Any,
    methods: Methods,
    *,
    horizons: int | Iterable[int] = (1, 4, 8),
    window: int | None = None,
    first_origin: Any = None,
    step: int = 1,
    rank: int | None = None,
    deterministic: Deterministic = "constant",
    seasons: int | None = None,
    exog: Any = None,
    max_lags: int | None = None,
    baseline: str = BASELINES[0],
    jobs: int = 1,
    progress: bool | None = None,
) -> Backtest:
    """Refit every method at each origin, on the past alone, and forecast the rows after it.

    Methods are given as for `compare`. A "random walk" with drift and a "VAR in differences" are
    added as baselines. Each fit takes the last `window` rows, or all of them if that is None.
    `first_origin` is a date, or a number of rows: by default the window, or half the data. Later
    origins are `step` rows apart. The future of `exog` is taken as known, as a dummy's is.
    """
    sample, table = checked_sample(y, deterministic=deterministic, seasons=seasons, exog=exog)
    data = table.frame(table.values)
    horizons = wholes("horizons", horizons, 1)
    origins = checked_origins(data.index, horizons, window, first_origin, step)
    given = contenders(methods, _OVERRIDES)
    common = {"rank": rank, "deterministic": deterministic, "seasons": seasons}
    field = [_settled(each, common, max_lags, sample.series) for each in (*given, *_BASELINES)]
    names = [contender.name for contender in field]
    if taken := set(BASELINES).intersection(names[: len(given)]):
        raise OptionError(f"{taken.pop()} is the name of a baseline. Call your method otherwise.")
    position("baseline", baseline, names)
    workers.check_workers(jobs, None)
    cells = len(field) * len(origins) * len(horizons) * sample.series
    require_room(10 * cells, "The errors of this backtest", "Use fewer horizons or a longer step.")

    regressors = pd.DataFrame(sample.exog, data.index, list(sample.terms.exog))
    made: dict[int, list[_Made]] = {}
    tasks = (
        partial(_at_origin, origin, _past(data, regressors, origin, window, horizons), field)
        for origin in origins
    )
    with workers.progress_bar(len(origins), 0, "origins", progress) as advance:
        for origin, results in workers.run(tasks, jobs=jobs):
            made[origin] = results
            advance(1)
    by_method = dict(zip(names, zip(*map(made.get, origins), strict=True), strict=True))
    _report_failures(by_method, given)
    rows = [
        (name, data.index[origin], *each[1:])
        for name, results in by_method.items()
        for origin, each in zip(origins, results, strict=True)
    ]
    span = " to ".join(date_label(data.index, origins[end]) for end in (0, -1))
    facts = {
        "Series": ", ".join(map(str, data.columns)),
        "Origins": f"{len(origins)}, from {span}",
        "Window": f"rolling, of {window} rows"
        if window
        else f"expanding, from {origins[0] + 1} rows",
        "Rank": "chosen afresh at each origin" if rank is None else f"{rank}, as given",
        "Deterministic": ", ".join(
            [deterministic, *sample.terms.names[sample.terms.polynomial.stop :]]
        ),
    }
    return Backtest(
        data,
        origins,
        horizons,
        {name: np.stack([each.mean for each in results]) for name, results in by_method.items()},
        pd.DataFrame(rows, columns=["method", "origin", *_Made._fields[1:]]),
        baseline,
        facts,
    )


@dataclass(frozen=True)
class _Past:
    """All that is known at an origin. No later value of the series gets this far."""

    y: pd.DataFrame
    exog: pd.DataFrame
    future_exog: Array
    horizons: tuple[int, ...]


class _Made(NamedTuple):
    mean: Array
    rank: int = -1
    order: int = -1
    reason: str = ""


def _settled(
    contender: Contender, common: dict[str, Any], max_lags: int | None, series: int
) -> Contender:
    method, settings = contender.method, common | contender.overrides
    if method == BIERENS:
        raise OptionError("Bierens' method gives no forecasts, so it cannot be backtested.")
    if settings["rank"] is not None:
        whole(f"rank, for {series} series,", settings["rank"], 0, series)
    limited = max_lags is not None and (callable(method) or "max_lags" in option_names(method))
    options = ({"max_lags": max_lags} if limited else {}) | contender.options
    return replace(contender, options=options, overrides=settings)


def _past(
    data: pd.DataFrame, exog: pd.DataFrame, origin: int, window: int | None, horizons: Sequence[int]
) -> _Past:
    rows = slice(origin + 1 - window if window else 0, origin + 1)
    # A dummy that is zero throughout the window cannot be estimated, nor can a step that is one.
    exog = exog.loc[:, exog.iloc[rows].nunique().to_numpy() > 1]
    # Past the end of the data nothing is scored, so the last row may as well repeat.
    ahead = np.minimum(origin + np.arange(1, horizons[-1] + 1), len(data) - 1)
    return _Past(data.iloc[rows], exog.iloc[rows], exog.to_numpy(float)[ahead], tuple(horizons))


def _at_origin(origin: int, past: _Past, field: list[Contender]) -> tuple[int, list[_Made]]:
    results = []
    for contender in field:
        # A bad option of one of our methods is the caller's to hear of, and no failure of a fit.
        caught = Exception if callable(contender.method) else (DataError, ModelError)
        try:
            results.append(_forecast(contender, past))
        except caught as error:
            blank = np.full((len(past.horizons), past.y.shape[1]), np.nan)
            results.append(_Made(blank, reason=reason(error)))
    return origin, results


def _forecast(contender: Contender, past: _Past) -> _Made:
    method, settings, future = contender.method, dict(contender.overrides), past.future_exog
    if isinstance(method, str):
        fit = fitting.fit(method, past.y, exog=past.exog, **settings, **contender.options)
        estimate, sample = fit._estimate, fit._sample
    else:
        rank = settings.pop("rank")
        sample = checked_sample(past.y, exog=past.exog, **settings)[0]
        if rank is None and (rank := int(choose_rank(sample, **contender.options)[0])) < 0:
            raise DataError("The rank test broke down. Give the rank.")
        estimate, terms, first = adopt(method, sample.y[0], rank)
        sample = Sample(sample.y[:, first:], terms)
    mean = estimate.forecast(sample, past.horizons[-1], future).mean[0, 0]
    if not (np.abs(mean) < 1e150).all():
        raise ModelError("The forecasts overflow.")
    return _Made(mean[np.subtract(past.horizons, 1)], estimate.rank, estimate.system.order)


def _report_failures(by_method: dict[str, Sequence[_Made]], given: list[Contender]) -> None:
    reasons = {name: [m.reason for m in made if m.reason] for name, made in by_method.items()}
    hopeless = (
        isinstance(each.method, str) and len(reasons[each.name]) == len(by_method[each.name])
        for each in given
    )
    if all(hopeless):
        raise DataError(f"No window could be fitted. The last: {reasons[given[0].name][-1]}")
    for name, failed in reasons.items():
        if failed:
            total = len(by_method[name])
            warn(f"{name} failed at {len(failed)} of {total} origins. The first: {failed[0]}")
