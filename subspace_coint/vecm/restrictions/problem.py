"""Johansen's concentrated likelihood, in coordinates where it is simple.

With Z partialled out, the R factor of [X Y] is [[Rxx, Rxy], [0, Ryy]]. Put b = Rxx β, a = Ryy⁻ᵀ α
and P = Rxy Ryy⁻¹. Then T·Ω = Ryy' (I + E'E) Ryy with E = P − b a', whatever the units of the data.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from subspace_coint.linalg.factor import covariance_root, triangular
from subspace_coint.linalg.stacks import Array, Indices, singular_values, solve
from subspace_coint.vecm.factor import Factor


@dataclass(frozen=True, eq=False)
class Problem:
    """A stack of reduced-rank regressions of Y on X, each on `rows` observations."""

    Rxx: Array
    Ryy: Array
    P: Array
    rows: int

    @classmethod
    def of(cls, data: Factor) -> Problem:
        R, p, rows = data.R[:, data.given :, data.given :], data.width, data.rows
        Ryy = R[:, p:, p:]
        return cls(R[:, :p, :p], Ryy, solve(Ryy.mT, R[:, :p, p:].mT).mT, rows)

    def take(self, members: Indices) -> Problem:
        return Problem(self.Rxx[members], self.Ryy[members], self.P[members], self.rows)

    def root(self, alpha: Array, beta: Array) -> Array:
        """The Cholesky factor of Ω. Π is never formed: near collinearity, its rounding swamps Ω."""
        unexplained = self.P @ self.Ryy - (self.Rxx @ beta) @ alpha.mT
        return covariance_root(triangular(np.hstack([unexplained, self.Ryy])), self.rows)

    def deviance(self, alpha: Array, beta: Array) -> Array:
        """The likelihood ratio of Π = αβ' against an unrestricted Π."""
        return self.rows * misfit(self.P, solve(self.Ryy.mT, alpha), self.Rxx @ beta)

    def least_deviance(self, rank: int) -> Array:
        """The deviance of the unrestricted fit, which no rounding of its α and β can spoil."""
        return self.rows * np.log1p(singular_values(self.P)[:, rank:] ** 2).sum(axis=-1)


def misfit(P: Array, a: Array, b: Array) -> Array:
    """log det(I + E'E), and infinity for a member that has failed."""
    E = P - b @ a.mT
    with np.errstate(invalid="ignore", over="ignore"):
        sign, value = np.linalg.slogdet(np.eye(P.shape[-1]) + E.mT @ E)
    return np.where(sign > 0, value, np.inf)
