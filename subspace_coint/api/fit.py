"""The labelled result of every estimator. Nothing is computed until it is asked for."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from subspace_coint.api import estimation, fit_summary, forecasts, responses, trend_cycle
from subspace_coint.api.result import Result
from subspace_coint.api.state_space import StateSpace
from subspace_coint.data.alignment import later_regressors
from subspace_coint.data.dates import future_dates
from subspace_coint.data.extension import extended
from subspace_coint.data.sample import Sample
from subspace_coint.data.table import Table
from subspace_coint.errors import ModelError, OptionError, all_of, warn
from subspace_coint.linalg.stacks import Array
from subspace_coint.model import normalization
from subspace_coint.model.estimate import Estimate, Setting
from subspace_coint.model.split import SplitName
from subspace_coint.report.blocks import Block
from subspace_coint.report.figures.series import series_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from subspace_coint.api.bands import Bands
    from subspace_coint.api.diagnostics import Diagnostics


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit(Result):
    """A fitted model with its data. It never changes: `normalize` and `update` return new fits."""

    method: str
    _estimate: Estimate
    _sample: Sample
    _table: Table
    _options: dict[str, Any]
    _rank_chosen: bool
    # The first rows, to which the model was fitted. `update` adds more.
    _fitted_rows: int
    _normalized_on: tuple[int, ...] | None = None
    # Those rows as they were, if `update` has revised them.
    _unrevised: Sample | None = None

    @property
    def rank(self) -> int:
        return self._estimate.rank

    @property
    def beta(self) -> pd.DataFrame:
        """The relations, one a column, with an identity in the first rows that can bear it."""
        return self._by_relation(self._relations[1][: self._sample.series], self._table.names)

    @property
    def beta_terms(self) -> pd.DataFrame:
        """The relations' other rows: a restricted constant, trend or regressors."""
        terms = self._sample.terms
        names = [terms.names[column] for column in terms.restricted]
        return self._by_relation(self._relations[1][self._sample.series :], names)

    @property
    def alpha(self) -> pd.DataFrame:
        """How each series adjusts to each relation."""
        return self._by_relation(self._relations[0], self._table.names)

    @property
    def model(self) -> StateSpace:
        return StateSpace._of(self._estimate, self._sample.terms, self._table)

    @property
    def data(self) -> pd.DataFrame:
        return self._table.frame(self._table.values)

    @property
    def residuals(self) -> pd.DataFrame:
        """The innovations. A VECM has none for the rows on which it conditions."""
        return self._table.frame(self._estimate.residuals(self._sample)[0])

    @property
    def loglik(self) -> float:
        """Methods condition on different things, so it does not compare between them."""
        return float(self._estimate.loglik[0])

    @property
    def canonical_correlations(self) -> Array:
        return self._estimate.correlations[0].copy()

    @property
    def settings(self) -> dict[str, Setting]:
        """The lags, or the order and horizons, whether they were given or chosen."""
        return dict(self._estimate.settings)

    @property
    def criteria(self) -> dict[str, pd.Series]:
        """The whole path of each criterion that was computed to choose the settings."""
        return {
            name: pd.Series(
                path.values[0].copy(),
                pd.RangeIndex(path.first, path.first + path.values.shape[1], name=path.option),
                name=name,
            )
            for name, path in self._estimate.criteria.items()
        }

    @property
    def flags(self) -> dict[str, bool]:
        """What happened on the way, such as "repaired" for the minimum-phase repair."""
        return {name: bool(values[0]) for name, values in self._estimate.flags.items()}

    @property
    def long_run_impact(self) -> pd.DataFrame:
        """The lasting effect on each series (row) of a unit innovation in each (column)."""
        impact = trend_cycle.long_run_impact(self._estimate)
        return self._table.frame(impact, pd.Index(self._table.names))

    def forecast(
        self, steps: int, *, level: float = 0.95, exog: Any = None, restricted_exog: Any = None
    ) -> forecasts.Forecast:
        """A fit with regressors needs their values over the `steps` rows ahead."""
        steps = forecasts.checked_steps(steps, self._estimate)
        dates = future_dates(self._table.index, steps)
        future = later_regressors(self._sample.terms, dates, exog, restricted_exog)
        return forecasts.forecast(self._estimate, self._sample, self._table, steps, level, future)

    def trend_cycle(self, *, split: SplitName = "beveridge-nelson") -> trend_cycle.TrendCycle:
        """The split "beveridge-nelson" uses y(t); "predicted" (Izquierdo et al.) uses y(t−1)."""
        return trend_cycle.trend_cycle(self._estimate, self._sample, self._table, split)

    def impulse_response(
        self, steps: int = 12, *, orthogonal: bool = True
    ) -> responses.ImpulseResponse:
        return responses.impulse_response(self._estimate, self._table.names, steps, orthogonal)

    def variance_decomposition(self, steps: int = 12) -> responses.VarianceDecomposition:
        return responses.variance_decomposition(self._estimate, self._table.names, steps)

    def diagnostics(self, *, lags: int | None = None) -> Diagnostics:
        """Residual checks: autocorrelation, normality, ARCH, and outliers by date."""
        from subspace_coint.api.diagnostics import diagnose

        return diagnose(self, lags)

    def bootstrap(
        self,
        *,
        draws: int = 499,
        steps: int = 12,
        level: float = 0.95,
        wild: bool = False,
        seed: Any = None,
        exog: Any = None,
        restricted_exog: Any = None,
    ) -> Bands:
        """Bands for the impulse responses, the forecasts (with estimation error) and β."""
        from subspace_coint.api.bands import bootstrap_bands

        future = {"exog": exog, "restricted_exog": restricted_exog}
        return bootstrap_bands(
            self, draws=draws, steps=steps, level=level, wild=wild, seed=seed, **future
        )

    def normalize(self, *series: Hashable) -> Self:
        """The same fit, with β's identity in the rows of these series: one for each relation."""
        names = self._table.names
        listed_once = len(series) == 1 and isinstance(series[0], list | pd.Index | np.ndarray)
        wanted = list(series[0]) if listed_once else series  # type: ignore[call-overload]
        if any(name not in names for name in wanted) or len(set(wanted)) != self.rank:
            raise OptionError(
                f"Name {self.rank} different series of {', '.join(map(str, names))}, one for each "
                f"relation; but it was given {', '.join(map(str, wanted)) or 'none'}."
            )
        pivots = tuple(names.index(name) for name in dict.fromkeys(wanted))
        units, listed = self._estimate.system.shock_sizes, all_of(wanted)
        strength = normalization.strength(self._estimate.beta, units, np.array([pivots], int))[0]
        if strength < 1e-12:
            raise OptionError(f"The relations cannot be solved for {listed}. Name other series.")
        if strength < normalization.WEAK:
            warn(f"The relations barely involve {listed}, so the other coefficients are unstable.")
        return replace(self, _normalized_on=pivots)

    def update(self, new_rows: Any, *, exog: Any = None, restricted_exog: Any = None) -> Self:
        """Carry trend, cycle and forecast through new rows, without refitting.

        Cells may be missing. Dated rows may overlap those held, to fill or revise them.
        """
        sample, table = extended(
            self._sample, self._table, self._fitted_rows, new_rows, exog, restricted_exog
        )
        fitted, now = self._fitted_sample, sample.head(self._fitted_rows)
        same = np.array_equal(fitted.y, now.y) and np.array_equal(fitted.w, now.w)
        return replace(self, _sample=sample, _table=table, _unrevised=None if same else fitted)

    def save(self, path: str | PathLike[str]) -> None:
        """Write versioned JSON for `load`. It replaces a saved fit, and no other file."""
        from subspace_coint.api.storage import save

        save(self, path)

    def plot(self) -> Figure:
        """Trend and cycle; or, for a model that has no cycle, the relations over time."""
        try:
            return self.trend_cycle().plot()
        except ModelError as error:
            warn(str(error))
        return series_figure(
            (self.data @ self.beta).add_prefix("relation ") if self.rank else self.data
        )

    @property
    def _is_updated(self) -> bool:
        return self._sample.rows > self._fitted_rows or self._unrevised is not None

    @property
    def _fitted_sample(self) -> Sample:
        return self._unrevised or self._sample.head(self._fitted_rows)

    def _refit(self, sample: Sample) -> Iterator[Estimate]:
        """The same method on other data, with the rank and the chosen orders held fixed."""
        known = estimation.option_names(self.method)
        fixed = {name: value for name, value in self.settings.items() if name in known}
        return estimation.estimate(self.method, sample, self.rank, self._options | fixed)

    @cached_property
    def _pivots(self) -> tuple[int, ...]:
        """The rows of β that hold the identity."""
        if self._normalized_on is not None:
            return self._normalized_on
        units = self._estimate.system.shock_sizes
        pivots = tuple(normalization.choose_pivots(self._estimate.beta, units)[0].tolist())
        if pivots != tuple(range(self.rank)):
            names = [str(name) for name in self._table.names]
            warn(
                f"The relations cannot safely be solved for {all_of(names[: self.rank])}, "
                f"so β is normalised on {all_of(names[row] for row in pivots)}."
            )
        return pivots

    @cached_property
    def _relations(self) -> tuple[Array, Array]:
        """α, and β with the rows of its restricted terms, as they are shown."""
        estimate, pivots = self._estimate, np.array([self._pivots], int)
        terms = estimate.relation_terms(self._sample.terms.restricted)
        beta = normalization.normalized(np.concatenate([estimate.beta, terms], axis=1), pivots)
        return normalization.matching_alpha(estimate.loadings(), estimate.beta, pivots)[0], beta[0]

    def _by_relation(self, values: Array, rows: Any) -> pd.DataFrame:
        columns = pd.RangeIndex(1, self.rank + 1, name="relation")
        return pd.DataFrame(values, index=pd.Index(rows), columns=columns, copy=True)

    def _cautions(self) -> Iterator[str]:
        """What the user is warned of when the fit is made, and reminded of in its summary."""
        return fit_summary.cautions(self)

    def _blocks(self) -> Iterator[Block]:
        return fit_summary.blocks(self)
