"""Features of the data that would mislead an analysis which did not allow for them."""

import shlex
from collections.abc import Iterator
from math import sqrt

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import fdtrc

from subspace_coint.api.rank_test import rank_test
from subspace_coint.cli.analysis.job import Job, attempt
from subspace_coint.data.dates import date_label
from subspace_coint.errors import all_of
from subspace_coint.linalg.stacks import Array, Mask
from subspace_coint.report.cells import format_for

_FEWEST_ROWS = 20
_DRIFT_T = 2.5
_LINE_FIT = 0.8
# An outlier misleads if it is this many standard deviations, and adds this share to the variance.
_HUGE, _VARIANCE_SHARE = 6.0, 0.2
_SAME_EPISODE = 2  # rows
_SEASONAL_LAGS = 2


def warnings_about(job: Job) -> Iterator[str]:
    if len(job.y) < _FEWEST_ROWS:
        yield f"{len(job.y)} rows are too few to tell a trend from a cycle. Trust little of this."
        return
    for check in _unlogged, _no_drift_term, _seasonal, _stationary:
        yield from check(job)


def plainly_trending(y: pd.DataFrame) -> list[str]:
    """The series that drift, or that keep close to a sloping line."""
    fit = np.corrcoef(np.arange(len(y)), y.to_numpy().T)[0, 1:] ** 2 if len(y) > 2 else 0.0
    return list(y.columns[_drifts(y) | (fit > _LINE_FIT)])


def huge_outliers(job: Job, outliers: pd.DataFrame) -> Iterator[str]:
    """`outliers` are those of the residual checks. Those next to a huge one get dummies too."""
    index, sizes = job.y.index, outliers["size"].abs().to_numpy()
    rows = index.get_indexer(pd.Index(outliers["date"]))
    huge = set(rows[sizes > max(_HUGE, sqrt(_VARIANCE_SHARE * len(index)))])
    if not huge:
        return
    marked = np.unique(rows)
    episodes = np.split(marked, np.flatnonzero(np.diff(marked) > _SAME_EPISODE) + 1)
    spans = [
        dict.fromkeys(date_label(index, int(row)).removeprefix("row ") for row in episode[[0, -1]])
        for episode in episodes
        if huge.intersection(episode)
    ]
    worst = int(sizes.argmax())
    yield (
        f"{outliers['series'].iloc[worst]} moves by {sizes[worst]:.0f} standard deviations at "
        f"{date_label(index, int(rows[worst]))}. One such outlier can decide the rank, the cycle "
        f"and the bands below. Add --dummy {shlex.join(':'.join(span) for span in spans)}."
    )


def changed_growth(job: Job) -> str:
    """A sentence on the series whose growth has risen or fallen most clearly, if any has."""
    if job.flags.deterministic == "trend" or len(job.y) < _FEWEST_ROWS:
        return ""
    steps = job.y[plainly_trending(job.y)].diff().iloc[1:]
    t = np.abs(_t_ratios(steps.to_numpy(), slope=True))
    if not (t > 1.96).any():
        return ""
    name, half = steps.columns[t.argmax()], len(steps) // 2
    rates = [part.mean() * (job.per_year or 1) for part in (steps[name][:half], steps[name][half:])]
    early, late = (format(rate, format_for(rates, 2)) for rate in rates)
    return (
        f"The growth of {name} goes from {early} a {'year' if job.per_year else 'period'} in the "
        f"first half of the sample to {late} in the second, which a fixed drift mistakes for a "
        "slow cycle. Try --deterministic trend, or a later --start."
    )


def _unlogged(job: Job) -> Iterator[str]:
    names = []
    for name in plainly_trending(job.y):
        level = job.y[name].to_numpy()
        step, high = np.abs(np.diff(level)), level[1:] > np.median(level)
        grows = name not in job.y.attrs["logged"] and 0 < 2 * level[0] < level[-1]
        if (
            grows
            and level.min() > 0
            and high.any()
            and step[high].mean() > 1.5 * step[~high].mean()
        ):
            names.append(name)
    if names:
        yield (
            f"The changes in {all_of(names)} grow with the level, as in a series that grows by a "
            f"percentage. Add --log {shlex.join(names)}."
        )


def _no_drift_term(job: Job) -> Iterator[str]:
    case = job.flags.deterministic
    if case in ("none", "restricted-constant") and (names := list(job.y.columns[_drifts(job.y)])):
        yield (
            f"There is a steady drift in {all_of(names)}, but --deterministic {case} allows none, "
            "so the test and the forecasts mislead. Use --deterministic constant."
        )


def _seasonal(job: Job) -> Iterator[str]:
    seasons = job.per_year or 1
    if job.flags.seasons or seasons < 2 or len(job.y) < 4 * seasons:
        return
    pvalues = np.array([_seasonal_pvalue(np.diff(y), seasons) for y in job.y.to_numpy().T])
    if names := list(job.y.columns[pvalues < 0.005 / job.series]):
        yield (
            f"There is a seasonal pattern in {all_of(names)}, which will pass for a cycle. "
            f"Add --seasons {seasons}."
        )


def _seasonal_pvalue(steps: Array, seasons: int) -> float:
    """The F test of seasonal dummies in an autoregression, without which noise would pass too."""
    window = sliding_window_view((steps - steps.mean()) / steps.std(), _SEASONAL_LAGS + 1)
    past, now = window[:, :-1], window[:, -1]
    dummies = np.eye(seasons)[np.arange(len(now)) % seasons]

    def squares(terms: Array) -> float:
        X = np.hstack([past, terms])
        return np.sum((now - X @ np.linalg.lstsq(X, now)[0]) ** 2)

    df = seasons - 1, len(now) - seasons - _SEASONAL_LAGS
    without, given = squares(np.ones((len(now), 1))), squares(dummies)
    return float(fdtrc(*df, (without - given) / df[0] / (given / df[1])))


def _stationary(job: Job) -> Iterator[str]:
    level, trending = min(0.05, 0.1 / job.series), plainly_trending(job.y)
    calm = [name for name in job.y if name not in trending]
    if names := [name for name in calm if _unit_root_pvalue(job, job.y[name]) < level]:
        yield (
            f"{all_of(names)} {'looks' if len(names) == 1 else 'look'} stationary, by a "
            "Dickey-Fuller test. That does no harm, but such a series is a relation by itself: it "
            "adds 1 to the rank without showing that the others are cointegrated."
        )


def _unit_root_pvalue(job: Job, series: pd.Series) -> float:
    """The trace test of one series is the augmented Dickey–Fuller test, two-sided."""
    dummies = None if job.dummies is None else job.dummies.loc[series.index]
    options = {"lags": "aic", "drift": False, "seasons": job.flags.seasons, "exog": dummies}
    test = attempt(rank_test, series, **options).value
    return np.nan if test is None else float(test.table["pvalue"].iloc[0])


def _drifts(y: pd.DataFrame) -> Mask:
    return np.abs(_t_ratios(np.diff(y.to_numpy(), axis=0), slope=False)) > _DRIFT_T


def _t_ratios(steps: Array, *, slope: bool) -> Array:
    """Of each column's mean, or of its slope in time, with the errors of Newey and West (1987)."""
    rows = len(steps)
    x = np.arange(rows) - (rows - 1) / 2 if slope else np.ones(rows)
    values = steps - steps.mean(axis=0) if slope else steps
    scores = x[:, None] * (values - np.outer(x, x @ values) / (x @ x))
    reach = min(int(4 * (rows / 100) ** (2 / 9)) + 1, rows)
    variance = (scores**2).sum(axis=0)
    for lag in range(1, reach):
        variance += 2 * (1 - lag / reach) * (scores[lag:] * scores[:-lag]).sum(axis=0)
    with np.errstate(all="ignore"):
        return np.nan_to_num(x @ values / np.sqrt(variance))
