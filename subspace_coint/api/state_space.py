"""The public model: one innovations-form system, with its deterministic terms."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from subspace_coint.api import forecasts, model_input, responses, trend_cycle
from subspace_coint.api.model_data import Labels, Placed, placed, require_known_state
from subspace_coint.api.result import Result
from subspace_coint.data.alignment import later_regressors
from subspace_coint.data.options import generator, require_room, whole
from subspace_coint.data.sample import Sample
from subspace_coint.data.table import Table
from subspace_coint.data.terms import Deterministic, Terms
from subspace_coint.errors import ModelError
from subspace_coint.linalg.spaces import graded_qr
from subspace_coint.linalg.stacks import Array, diagonal, eigvals, solve
from subspace_coint.model import trends as common_trends
from subspace_coint.model.estimate import Estimate, known_model
from subspace_coint.model.filter import generate, run_filter
from subspace_coint.model.minimum_phase import minimum_phase
from subspace_coint.model.split import SplitName
from subspace_coint.model.start import initial_state as fitted_start
from subspace_coint.model.structure import unit_roots
from subspace_coint.model.system import System
from subspace_coint.report import blocks

if TYPE_CHECKING:
    import control
    from matplotlib.figure import Figure


class Filtered(NamedTuple):
    """The states x(1) … x(T+1), and the innovations e(1) … e(T)."""

    states: Array
    residuals: pd.DataFrame


class StateSpace(Result):
    """A model in innovations form. It never changes.

        x(t+1) = A x(t) + B w(t) + K e(t)        Var e = Omega
        y(t)   = C x(t) + D w(t) + e(t)

    w(t) holds the constant and trend of `deterministic`, the centred dummies for `seasons`, and an
    exogenous series for each further column of B and D. A simulation starts from `initial_state`.
    `trends` is the number of common trends: by default, those that the unit roots of A make.
    """

    _system: System
    _terms: Terms
    _start: Array
    _trends: int
    _rule: common_trends.TrendRule
    # A fitted model also knows its labels, and the β that its method found.
    _labels: Labels | None = None
    _beta: Array | None = None

    def __init__(
        self,
        *,
        A: ArrayLike,
        K: ArrayLike,
        C: ArrayLike,
        Omega: ArrayLike,
        B: ArrayLike | None = None,
        D: ArrayLike | None = None,
        deterministic: Deterministic = "none",
        seasons: int | None = None,
        initial_state: ArrayLike | None = None,
        trends: int | None = None,
    ) -> None:
        self._system, self._terms = model_input.checked_system(
            A, B, C, D, K, Omega, deterministic, seasons
        )
        self._start = model_input.checked_state(initial_state, self._system)
        self._trends, self._rule = model_input.counted_trends(self._system, trends)

    @classmethod
    def from_vecm(
        cls,
        alpha: ArrayLike,
        beta: ArrayLike,
        gamma: ArrayLike = (),
        *,
        Omega: ArrayLike,
        D: ArrayLike | None = None,
        deterministic: Deterministic = "none",
        seasons: int | None = None,
    ) -> StateSpace:
        """Δy(t) = αβ' y(t−1) + Σ Γⱼ Δy(t−j) + D w(t) + e(t). `gamma` lists the Γⱼ."""
        matrices = model_input.vecm_matrices(alpha, beta, gamma, D, Omega)
        model = cls(**matrices, Omega=Omega, deterministic=deterministic, seasons=seasons)
        model_input.warn_if_unrestricted(alpha, model._system, model._terms)
        return model

    @classmethod
    def from_varma(
        cls,
        ar: ArrayLike = (),
        ma: ArrayLike = (),
        *,
        Omega: ArrayLike,
        D: ArrayLike | None = None,
        deterministic: Deterministic = "none",
        seasons: int | None = None,
    ) -> StateSpace:
        """y(t) = Σ Φⱼ y(t−j) + D w(t) + e(t) + Σ Θⱼ e(t−j). `ar` lists the Φⱼ, `ma` the Θⱼ."""
        matrices = model_input.varma_matrices(ar, ma, D, Omega)
        return cls(**matrices, Omega=Omega, deterministic=deterministic, seasons=seasons)

    @classmethod
    def from_control(
        cls,
        system: control.StateSpace,
        Omega: ArrayLike | None = None,
        *,
        deterministic: Deterministic = "none",
        seasons: int | None = None,
        trends: int | None = None,
    ) -> StateSpace:
        """The first m inputs are noise of covariance `Omega` (I by default), and the rest are w."""
        matrices = model_input.control_matrices(system, Omega)
        return cls(**matrices, deterministic=deterministic, seasons=seasons, trends=trends)

    def to_control(self) -> control.StateSpace:
        """A discrete-time python-control system, whose inputs are e(t) and then w(t)."""
        import control

        inputs = np.hstack([self.K, self.B]), np.hstack([np.eye(len(self.C)), self.D])
        return control.ss(self.A, inputs[0], self.C, inputs[1], dt=True)

    @property
    def A(self) -> Array:
        return self._system.A[0].copy()

    @property
    def B(self) -> Array:
        return self._system.B[0].copy()

    @property
    def C(self) -> Array:
        return self._system.C[0].copy()

    @property
    def D(self) -> Array:
        return self._system.D[0].copy()

    @property
    def K(self) -> Array:
        return self._system.K[0].copy()

    @property
    def Omega(self) -> Array:
        return self._system.Omega[0]

    @property
    def initial_state(self) -> Array:
        return self._start[0].copy()

    @property
    def terms(self) -> tuple[str, ...]:
        """The names of the columns of B and D."""
        return self._terms.names

    @property
    def trends(self) -> int:
        return self._system.series - self._relations().shape[1]

    @property
    def beta(self) -> Array:
        """An orthonormal basis of the cointegrating space."""
        beta = self._relations()
        return graded_qr(beta)[0] if beta.size else beta

    @property
    def long_run_impact(self) -> Array:
        """The lasting effect of an innovation on the levels."""
        self._require_trends()
        return trend_cycle.long_run_impact(self._estimate())

    def simulate(
        self,
        rows: int,
        *,
        seed: Any = None,
        shocks: ArrayLike | None = None,
        exog: Any = None,
        restricted_exog: Any = None,
    ) -> Array:
        """Data (rows, m) from `initial_state`, with normal innovations or the given `shocks`."""
        rows, system = whole("rows", rows, 1), self._system
        require_room(rows * (system.series + self._terms.count), f"{rows:,} rows", "Ask for fewer.")
        if shocks is None:
            noise = generator(seed).standard_normal((rows, system.series)) @ system.root[0].T
        else:
            model_input.require_one_order(self._names, shocks=shocks)
            noise = model_input.matrix("shocks", shocks, rows, system.series)
        regressors = later_regressors(self._terms, pd.RangeIndex(rows), exog, restricted_exog)
        with np.errstate(all="ignore"):
            y = generate(system, noise[None], self._terms.matrix(rows, regressors), self._start)[0]
        forecasts.require_finite(y)
        return y

    def filter(
        self,
        y: Any,
        *,
        initial_state: ArrayLike | None = None,
        exog: Any = None,
        restricted_exog: Any = None,
    ) -> Filtered:
        """Run the model's own filter, from an x(1) that is fitted by GLS unless it is given."""
        if minimum_phase(self._system)[1][0]:
            raise ModelError(
                "This model's filter diverges, because A − K C has a root outside the unit circle. "
                "minimum_phase() gives the same process with a stable filter."
            )
        system, sample, table = self._placed(y, exog, restricted_exog)
        if initial_state is None:
            start = fitted_start(system, sample.y, sample.w)
        else:
            start = model_input.checked_state(initial_state, system)
        states, residuals = run_filter(system, sample.y, sample.w, start)
        return Filtered(states[0], table.frame(residuals[0]))

    def loglik(
        self,
        y: Any,
        *,
        initial_state: ArrayLike | None = None,
        exog: Any = None,
        restricted_exog: Any = None,
    ) -> float:
        """The Gaussian log-likelihood of every row, given x(1) as in `filter`."""
        filtered = self.filter(
            y, initial_state=initial_state, exog=exog, restricted_exog=restricted_exog
        )
        root = self._system.root[0]
        white = solve(root, filtered.residuals.to_numpy().T)
        volume = white.size * np.log(2 * np.pi) / 2 + white.shape[1] * np.log(diagonal(root)).sum()
        return float(-volume - (white**2).sum() / 2)

    def forecast(
        self,
        y: Any,
        steps: int,
        *,
        level: float = 0.95,
        exog: Any = None,
        restricted_exog: Any = None,
    ) -> forecasts.Forecast:
        """Forecast from the end of y. Regressors must cover both y's rows and the steps."""
        steps = forecasts.checked_steps(steps, self._estimate())
        system, sample, table = self._placed(y, exog, restricted_exog, steps)
        past = sample.head(len(table.values))
        future = None if sample.exog is None else sample.exog[past.rows :]
        estimate = self._with(_system=system)._estimate(past)
        require_known_state(estimate.system, past.rows)
        return forecasts.forecast(estimate, past, table, steps, level, future)

    def trend_cycle(
        self,
        y: Any,
        *,
        split: SplitName = "beveridge-nelson",
        exog: Any = None,
        restricted_exog: Any = None,
    ) -> trend_cycle.TrendCycle:
        self._require_trends()
        system, sample, table = self._placed(y, exog, restricted_exog)
        estimate = self._with(_system=system)._estimate(sample)
        require_known_state(estimate.system, sample.rows)
        return trend_cycle.trend_cycle(estimate, sample, table, split)

    def impulse_response(
        self, steps: int = 12, *, orthogonal: bool = True
    ) -> responses.ImpulseResponse:
        return responses.impulse_response(self._estimate(), self._names, steps, orthogonal)

    def variance_decomposition(self, steps: int = 12) -> responses.VarianceDecomposition:
        return responses.variance_decomposition(self._estimate(), self._names, steps)

    def minimum_phase(self) -> StateSpace:
        """The same process, with K and Ω changed so that the filter is stable."""
        return self._with(_system=model_input.stable(self._system))

    def trend_cycle_form(self) -> StateSpace:
        """The same model with A = diag(A₁, Aₛ): the trends come first, and C₁ is orthonormal."""
        _ = self.long_run_impact  # which refuses a model that has no such form
        system, start = common_trends.trend_cycle_form(
            self._system, self._estimate().projector(), self._start, exact=self._rule == "unit"
        )
        return self._with(_system=system, _start=start)

    def plot(self) -> Figure:
        """The impulse responses."""
        return self.impulse_response().plot()

    @classmethod
    def _of(cls, estimate: Estimate, terms: Terms, table: Table | None = None) -> StateSpace:
        model = cls.__new__(cls)
        model._system, model._terms, model._start = estimate.system, terms, estimate.start
        model._trends, model._rule = estimate.trends, estimate.trend_rule
        model._beta = estimate.beta[0]
        model._labels = None if table is None else Labels(table.names, table.index)
        return model

    def _with(self, **changes: Any) -> StateSpace:
        model = type(self).__new__(type(self))
        vars(model).update(vars(self) | changes)
        return model

    @property
    def _names(self) -> tuple[Hashable, ...]:
        made_up = tuple(f"y{i + 1}" for i in range(self._system.series))
        return made_up if self._labels is None else self._labels.names

    def _relations(self) -> Array:
        if self._beta is not None:
            return self._beta.copy()
        return unit_roots(self._system).beta if self._rule == "unit" else self._estimate().beta[0]

    def _require_trends(self) -> None:
        """A fitted model has those that its method gave it."""
        if self._beta is None:
            model_input.require_plain_trends(self._system)

    def _estimate(self, sample: Sample | None = None) -> Estimate:
        """The model as it stands or, for a sample, with a stable filter and that sample's x(1)."""
        system, start = self._system, self._start
        if sample is not None:
            system = model_input.stable(system)
            start = fitted_start(system, sample.y, sample.w)
        return known_model(system, start, min(self._trends, system.series), self._rule)

    def _placed(self, y: Any, exog: Any, restricted: Any, steps: int = 0) -> Placed:
        return placed(self._system, self._terms, self._labels, y, (exog, restricted), steps)

    def _blocks(self) -> Iterator[blocks.Block]:
        yield blocks.Heading("State-space model in innovations form")
        roots = np.sort(np.abs(eigvals(self.A)))[::-1]
        yield blocks.Facts(
            {
                "Size": f"{len(self.C)} series, {len(self.A)} states, {self.trends} common trends",
                "Terms": ", ".join(self.terms) or "none",
                "Roots of A": ", ".join(f"{root:.4f}" for root in roots[:12]),
            }
        )
        for name in ("A", "K", "C", "B", "D", "Omega"):
            if 0 < (matrix := getattr(self, name)).size <= 400:
                yield blocks.Table(pd.DataFrame(matrix), title=name)
