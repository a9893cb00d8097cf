"""The result of `backtest`."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from subspace_coint.api.result import Result
from subspace_coint.evaluation.arguments import position
from subspace_coint.evaluation.diebold_mariano import diebold_mariano
from subspace_coint.evaluation.past import BASELINES
from subspace_coint.evaluation.study_blocks import failure_blocks
from subspace_coint.linalg.stacks import Array
from subspace_coint.report.blocks import Block, Detail, Facts, Picture, Table
from subspace_coint.report.figures.study import backtest_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_BASELINES = [baseline.name for baseline in BASELINES]
_STATISTICS = ["count", "failed", "mse", "rmse", "ratio", "dm_statistic", "dm_pvalue"]
_STARS = {0.01: "***", 0.05: "**", 0.1: "*"}


class Backtest(Result):
    """Forecasts out of sample, and their errors.

    `table` has a row for each method, series and horizon: the `count` of forecasts, the number of
    origins at which the fit `failed`, `mse` and `rmse`, the `ratio` to the baseline's MSE at the
    same origins, and the Diebold–Mariano test against it. `choices` has the rank and the order
    (the number of states) of each fit, and `failures` the reason for each fit that failed.
    """

    def __init__(
        self,
        data: pd.DataFrame,
        origins: range,
        horizons: Sequence[int],
        forecasts: dict[str, Array],
        choices: pd.DataFrame,
        baseline: str,
        facts: dict[str, str],
    ) -> None:
        """`origins` are the last rows used, and each forecast is (origins, horizons, series)."""
        self._data, self._origins, self._horizons = data, origins, horizons
        self._forecasts, self._baseline, self._facts = forecasts, baseline, facts
        self._targets = np.add.outer(origins, horizons)
        self._known = self._targets < len(data)
        self._actual = data.to_numpy()[np.where(self._known, self._targets, 0)]
        failed = choices["reason"] != ""
        self.choices = choices[~failed].drop(columns="reason").reset_index(drop=True)
        self.failures = choices.loc[failed, ["method", "origin", "reason"]].reset_index(drop=True)

    @cached_property
    def table(self) -> pd.DataFrame:
        return self.against(self._baseline)

    @cached_property
    def errors(self) -> pd.DataFrame:
        """Every forecast by method, origin, target date, horizon and series. NaN if it failed."""
        known = np.broadcast_to(self._known[..., None], self._actual.shape)
        origin, horizon, series = np.nonzero(known)
        labels = {
            "origin": self._data.index[np.array(self._origins)[origin]],
            "target": self._data.index[self._targets[origin, horizon]],
            "horizon": np.array(self._horizons)[horizon],
            "series": self._data.columns[series],
            "actual": self._actual[known],
        }
        frames = (
            pd.DataFrame({"method": name, **labels, "forecast": forecast[known]})
            for name, forecast in self._forecasts.items()
        )
        errors = pd.concat(frames, ignore_index=True)
        return errors.assign(error=errors["actual"] - errors["forecast"])

    def against(self, baseline: str) -> pd.DataFrame:
        """`table`, with the ratios and tests taken against another method."""
        position("baseline", baseline, list(self._forecasts))
        losses = {name: (self._actual - made) ** 2 for name, made in self._forecasts.items()}
        rows = [
            (name, series, horizon, *self._score(loss[:, h, j], losses[baseline][:, h, j], h))
            for name, loss in losses.items()
            for j, series in enumerate(self._data.columns)
            for h, horizon in enumerate(self._horizons)
        ]
        return pd.DataFrame(rows, columns=["method", "series", "horizon", *_STATISTICS])

    def average(self, *, baseline: str | None = None) -> pd.DataFrame:
        """The geometric mean over the series of each MSE ratio, which is free of their units."""
        table = self.table if baseline is None else self.against(baseline)
        with np.errstate(divide="ignore"):
            logs = table.assign(ratio=np.log(table["ratio"]))
        return np.exp(logs.groupby(["method", "horizon"], sort=False)["ratio"].mean()).reset_index()

    def plot(self) -> Figure:
        """Each series' MSE ratios, by horizon."""
        return backtest_figure(self.table, self._baseline)

    def _score(self, loss: Array, other: Array, h: int) -> tuple[float, ...]:
        loss, other = loss[self._known[:, h]], other[self._known[:, h]]
        made = ~np.isnan(loss)
        both = made & ~np.isnan(other)
        mse = loss[made].mean() if made.any() else math.nan
        ratio = loss[both].sum() / other[both].sum() if other[both].any() else math.nan
        overlap = math.ceil(self._horizons[h] / self._origins.step)
        test = diebold_mariano(loss[both], other[both], overlap)
        return made.sum(), (~made).sum(), mse, math.sqrt(mse), ratio, *test

    def _blocks(self) -> Iterator[Block]:
        yield Facts(self._facts)
        baselines = dict.fromkeys([self._baseline, *_BASELINES])
        averages = {f"over {b}": self._wide(self.average(baseline=b), "ratio") for b in baselines}
        yield Table(
            pd.concat(averages, axis=1),
            "MSE ratios, as geometric means over the series",
            "Below 1 is better than the baseline.",
            formats=".3f",
            name="mean_ratios",
        )
        table = self.table
        cells = [_starred(*pair) for pair in zip(table["ratio"], table["dm_pvalue"], strict=True)]
        others = table.assign(cell=cells)[table["method"] != self._baseline]
        yield Table(
            self._wide(others, "cell"),
            f"MSE over that of {self._baseline}, by series",
            "Diebold–Mariano test of equal accuracy, two-sided: * 10%, ** 5%, *** 1%.",
            name="ratios",
        )
        yield from failure_blocks(self.failures)
        ranks = pd.crosstab(self.choices["method"], self.choices["rank"])
        ranks = ranks.loc[[m for m in self._forecasts if m in ranks.index and m not in _BASELINES]]
        yield Detail(
            [
                Picture("ratios", f"MSE over that of {self._baseline}.", self.plot),
                Table(self._wide(table, "rmse"), "Root mean squared errors", name="rmse"),
                Table(ranks.rename(columns="rank {}".format), "Origins by rank", name="ranks"),
            ]
        )

    def _wide(self, table: pd.DataFrame, column: str) -> pd.DataFrame:
        """A column for each horizon, and the rows in the order of the data and the methods."""
        count = len(self._horizons)
        rows = table[::count]
        values = table[column].to_numpy().reshape(-1, count)
        wide = pd.DataFrame(values, rows["method"], [f"h = {h}" for h in self._horizons])
        if "series" not in table:
            return wide
        wide.index = pd.MultiIndex.from_frame(rows[["series", "method"]])
        return wide.iloc[np.argsort(pd.factorize(rows["series"])[0], kind="stable")]


def _starred(ratio: float, pvalue: float) -> str:
    stars = next((mark for level, mark in _STARS.items() if pvalue < level), "")
    return "" if math.isnan(ratio) else f"{ratio:.3f}{stars:<3}"
