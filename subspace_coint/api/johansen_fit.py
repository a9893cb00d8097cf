"""Johansen's fit, with the inference that only a VECM has."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self, cast

import pandas as pd

from subspace_coint.api import hypothesis_tests, johansen_summary, restricted
from subspace_coint.api.coefficients import GAP_CURE, Coefficients, coefficients
from subspace_coint.api.fit import Fit
from subspace_coint.data.sample import Sample
from subspace_coint.errors import ModelError, warn
from subspace_coint.linalg.stacks import Array
from subspace_coint.model.estimate import Estimate
from subspace_coint.report.blocks import Block
from subspace_coint.vecm.factor import Factor, factor
from subspace_coint.vecm.restrictions.estimator import Restrictions, refit
from subspace_coint.vecm.restrictions.hypothesis import Hypothesis
from subspace_coint.vecm.restrictions.problem import Problem

# The work on restrictions and standard errors grows as the cube of this.
_MOST_ENTRIES = 1500
# Tests work in the series' own coordinates, and with a lower conditioning lose half their digits.
_FEW_DIGITS = 1e-8


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class JohansenFit(Fit):
    """A `Fit` of Δy(t) = αβ'[y(t−1); d(t)] + Σ Γⱼ Δy(t−j) + Φ q(t) + e(t), by maximum likelihood.

    Its coefficients have names: beta[series, relation], alpha[series, relation],
    gamma[equation, series, lag] and phi[equation, term]. Relations and lags count from 1, and an
    equation that leaves the count out holds for each.
    """

    _restrictions: Restrictions | None = None

    @property
    def gamma(self) -> pd.DataFrame:
        """The short run: a row for each equation, and a column for each (lag, series)."""
        gamma, names = self._estimate.detail.gamma[0], self.alpha.index
        columns = pd.MultiIndex.from_product(
            [range(1, len(gamma) + 1), names.to_flat_index()], names=["lag", "series"]
        )
        values = gamma.transpose(1, 0, 2).reshape(len(names), len(columns))
        return pd.DataFrame(values, index=names, columns=columns, copy=True)

    @property
    def coefficients(self) -> pd.DataFrame:
        """Every coefficient by name: estimate, stderr, z, pvalue, and whether it is fixed."""
        return self._coefficients.frame()

    @property
    def beta_stderr(self) -> pd.DataFrame:
        """For the rows of `beta` and then of `beta_terms`. A fixed entry has 0."""
        rows = [*self._table.names, *self.beta_terms.index]
        return self._by_relation(self._coefficients.stderr["beta"], rows)

    @property
    def alpha_stderr(self) -> pd.DataFrame:
        return self._by_relation(self._coefficients.stderr["alpha"], self._table.names)

    def restrict(
        self,
        *equations: str,
        beta: Any = None,
        alpha: Any = None,
        known: Any = None,
        stationary: Any = None,
    ) -> restricted.RestrictionTest:
        """Fit again under linear restrictions, and test them against this fit.

        equations: such as "alpha[x] = 0" or "2 * beta[x, 1] - beta[y, 1] = 0".
        beta, alpha: the H of β = Hφ, and the B of α = Bθ.
        known: columns that are the first relations, exactly.
        stationary: series that are I(0). Each is a relation, and counts towards the rank.

        The rows of `beta_terms` may follow those of the series. Any that are left out stay free.
        """
        return restricted.restrict(self, equations, beta, alpha, known, stationary)

    def wald(self, *equations: str) -> hypothesis_tests.HypothesisTest:
        """Test linear equations in beta (as it is normalised), alpha, gamma and phi, jointly."""
        return self._coefficients.wald(equations)

    def series_tests(self) -> hypothesis_tests.SeriesTests:
        """Test each series for stationarity, for exclusion from β, and for weak exogeneity."""
        self._require_unrestricted("series_tests")
        return hypothesis_tests.series_tests(self)

    def trend_test(self) -> hypothesis_tests.HypothesisTest:
        """Test that the highest deterministic trend is absent: under "constant", the drift."""
        self._require_unrestricted("trend_test")
        return hypothesis_tests.trend_test(self)

    def normalize(self, *series: Hashable) -> Self:
        """The same fit, solved for these series: one for each relation, in their order."""
        plain = super().normalize(*series)
        if self._restrictions is None:
            return plain
        return cast(Self, restricted.renormalized(self, list(plain._pivots)))

    @cached_property
    def _factor(self) -> Factor:
        entries = len(self._row_names) * self.rank
        if entries > _MOST_ENTRIES:
            raise ModelError(
                f"β has {entries:,} entries, and the limit for tests and standard errors is "
                f"{_MOST_ENTRIES:,}. Use fewer series."
            )
        data = factor(self._fitted_sample, self._estimate.presample)
        solution = data.canonical()
        if solution.singular[0]:
            raise ModelError(
                f"The series are too nearly collinear for tests and standard errors. {GAP_CURE}"
            )
        if solution.conditioning[0] < _FEW_DIGITS:
            warn(
                "The regressors are so nearly collinear that tests and standard errors may keep "
                f"only a few digits, and a search can miss its maximum. {GAP_CURE}"
            )
        return data

    @cached_property
    def _hypothesis(self) -> Hypothesis:
        if self._restrictions:
            return self._restrictions.hypothesis
        return Hypothesis.unrestricted(Problem.of(self._factor), self.rank)

    @cached_property
    def _coefficients(self) -> Coefficients:
        return coefficients(self)

    @cached_property
    def _relations(self) -> tuple[Array, Array]:
        if self._restrictions is None:
            return super()._relations
        return self._estimate.detail.alpha[0], self._estimate.detail.beta[0]

    @property
    def _row_names(self) -> list[str]:
        terms = self._sample.terms
        return [*map(str, self._table.names), *(terms.names[j] for j in terms.restricted)]

    def _refit(self, sample: Sample) -> Iterator[Estimate]:
        if self._restrictions is None:
            return super()._refit(sample)
        return refit(sample, self._estimate.presample, self._restrictions)

    def _require_unrestricted(self, method: str) -> None:
        if self._restrictions:
            raise ModelError(
                f"{method} takes no account of restrictions. Ask the unrestricted fit."
            )

    def _cautions(self) -> Iterator[str]:
        yield from super()._cautions()
        yield from johansen_summary.cautions(self)

    def _blocks(self) -> Iterator[Block]:
        return johansen_summary.blocks(self)
