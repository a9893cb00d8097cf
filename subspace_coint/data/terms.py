"""w(t): the deterministic terms and exogenous series of a model."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, get_args

import numpy as np

from subspace_coint.linalg.stacks import Array

Deterministic = Literal["none", "restricted-constant", "constant", "restricted-trend", "trend"]
CASES: tuple[Deterministic, ...] = get_args(Deterministic)

_POWERS = {"none": 0, "restricted-constant": 1, "constant": 1, "restricted-trend": 2, "trend": 2}


@dataclass(frozen=True)
class Terms:
    """The columns of w(t), in order: const, trend, seasonals, exog, restricted exog.

    Rows count from t = 1. The trend is t, or t − 1 where it is restricted, to match y(t−1).
    Seasonal j is 1{season = j} − 1/seasons, and `phase` is the first row's season, from 0.
    """

    deterministic: Deterministic = "none"
    seasons: int = 0
    phase: int = 0
    exog: tuple[str, ...] = ()
    restricted_exog: tuple[str, ...] = ()

    @property
    def case(self) -> int:
        """Johansen's number for the deterministic case."""
        return CASES.index(self.deterministic) + 1

    @cached_property
    def polynomial(self) -> slice:
        return slice(0, _POWERS[self.deterministic])

    @cached_property
    def seasonal(self) -> slice:
        first = _POWERS[self.deterministic]
        return slice(first, first + max(self.seasons - 1, 0))

    @cached_property
    def regressors(self) -> tuple[str, ...]:
        return self.exog + self.restricted_exog

    @cached_property
    def count(self) -> int:
        return self.seasonal.stop + len(self.regressors)

    @property
    def has_constant(self) -> bool:
        return self.deterministic != "none"

    @property
    def has_trend(self) -> bool:
        return self.polynomial.stop == 2

    @property
    def restricts_polynomial(self) -> bool:
        return self.deterministic.startswith("restricted")

    @cached_property
    def names(self) -> tuple[str, ...]:
        seasonals = (f"season{j}" for j in range(1, self.seasons))
        return (*("const", "trend")[self.polynomial], *seasonals, *self.regressors)

    @cached_property
    def restricted(self) -> list[int]:
        """The columns that enter through the relations alone."""
        power = [self.polynomial.stop - 1] if self.restricts_polynomial else []
        return [*power, *range(self.count - len(self.restricted_exog), self.count)]

    @cached_property
    def unrestricted(self) -> list[int]:
        return [column for column in range(self.count) if column not in self.restricted]

    def joined(self, unrestricted: Array, restricted: Array) -> Array:
        """Coefficients with a column for each term, from those of the two kinds."""
        if not self.restricted:
            return unrestricted
        whole = np.empty((*unrestricted.shape[:-1], self.count))
        whole[..., self.unrestricted], whole[..., self.restricted] = unrestricted, restricted
        return whole

    def matrix(self, rows: int, exog: Array | None = None, *, after: int = 0) -> Array:
        """w(after + 1) … w(after + rows), given the regressors' values in those rows."""
        w = np.ones((rows, self.count))
        if self.has_trend:
            w[:, 1] = np.arange(after, after + rows) + (self.deterministic == "trend")
        if self.seasons:
            season = (np.arange(after, after + rows) + self.phase) % self.seasons
            w[:, self.seasonal] = (
                season[:, None] == np.arange(self.seasons - 1)
            ) - 1 / self.seasons
        if self.regressors:
            w[:, self.seasonal.stop :] = exog
        return w


def centred_steps(y: Array, d: int, seasons: int | None) -> Array:
    """Δᵈy, less its mean in each season."""
    steps = np.diff(y, d, axis=-2)
    for season in range(seasons or 1):
        part = steps[:, season :: seasons or 1]
        part -= part.mean(axis=-2, keepdims=True)
    return steps
