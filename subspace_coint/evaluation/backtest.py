"""Forecasts out of sample on real data, with every choice made afresh at each origin."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from subspace_coint.api.estimation import option_names
from subspace_coint.data.dates import date_label
from subspace_coint.data.inputs import checked_sample
from subspace_coint.data.options import require_room, whole
from subspace_coint.data.terms import Deterministic
from subspace_coint.errors import DataError, OptionError, all_of, warn
from subspace_coint.evaluation import workers
from subspace_coint.evaluation.arguments import position, wholes
from subspace_coint.evaluation.contenders import (
    BIERENS,
    Contender,
    Methods,
    contenders,
)
from subspace_coint.evaluation.origins import checked_origins
from subspace_coint.evaluation.past import BASELINES, Made, Past, forecasts
from subspace_coint.evaluation.track_record import Backtest

_OVERRIDES = ("rank", "deterministic", "seasons")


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
    baseline: str = "random walk",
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
    field = [_settled(each, common, max_lags, sample.series) for each in (*given, *BASELINES)]
    names = [contender.name for contender in field]
    if taken := set(names[: len(given)]) & set(names[len(given) :]):
        raise OptionError(f"{taken.pop()} is the name of a baseline. Call your method otherwise.")
    position("baseline", baseline, names)
    workers.check_workers(jobs, None)
    cells = len(field) * len(origins) * len(horizons) * sample.series
    require_room(10 * cells, "The errors of this backtest", "Use fewer horizons or a longer step.")

    if sample.terms.exog and (own := [each.name for each in given if callable(each.method)]):
        warn(
            f"A function is given no regressors, so {all_of(own)} will forecast without "
            f"{all_of(sample.terms.exog)}, unlike the others. Leave them out for a fair test."
        )
    regressors = pd.DataFrame(sample.exog, data.index, list(sample.terms.exog))
    made: dict[int, list[Made]] = {}
    tasks = (
        partial(forecasts, Past.at(origin, data, regressors, window, horizons), field)
        for origin in origins
    )
    with workers.progress_bar(len(origins), 0, "origin", progress) as advance:
        for origin, results in workers.run(tasks, jobs=jobs):
            made[origin] = results
            advance(1)
    by_method = dict(zip(names, zip(*(made[o] for o in origins), strict=True), strict=True))
    _report_failures(by_method, given)
    rows = [
        (name, data.index[origin], *each[1:])
        for name, results in by_method.items()
        for origin, each in zip(origins, results, strict=True)
    ]
    span = " to ".join(date_label(data.index, origins[end]) for end in (0, -1))
    grown = f"expanding, from {origins[0] + 1} rows"
    terms = [deterministic, *[f"{seasons} seasons"] * bool(seasons), *sample.terms.exog]
    facts = {
        "Series": ", ".join(map(str, data.columns)),
        "Origins": f"{len(origins)}, from {span}",
        "Window": f"rolling, of {window} rows" if window else grown,
        "Rank": "chosen afresh at each origin" if rank is None else f"{rank}, as given",
        "Terms": ", ".join(terms),
    }
    return Backtest(
        data,
        origins,
        horizons,
        {name: np.stack([each.mean for each in results]) for name, results in by_method.items()},
        pd.DataFrame(rows, columns=["method", "origin", *Made._fields[1:]]),
        baseline,
        facts,
    )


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


def _report_failures(by_method: Mapping[str, Sequence[Made]], given: list[Contender]) -> None:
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
