"""The asymptotic covariance of α, β and Ψ in Δy = αβ'x + Ψ'z + e, for one fit.

β converges faster than the rest, so α and Ψ are treated as if it were known, and β as if α were
(Johansen 1995). Where β is identified only with the help of restrictions on α, that
fails, and their joint information is inverted instead (Boswijk and Doornik 2004).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from subspace_coint.linalg.factor import triangular
from subspace_coint.linalg.stacks import Array, inverse, solve
from subspace_coint.vecm.factor import Factor
from subspace_coint.vecm.restrictions.family import Family
from subspace_coint.vecm.restrictions.hypothesis import Hypothesis
from subspace_coint.vecm.restrictions.problem import Problem


@dataclass(frozen=True, eq=False)
class Covariance:
    """The estimation errors, as linear functions of independent standard normal u and U.

    In α and β they are Σ u[n] alpha[n] and Σ u[n] beta[n]. In Ψ it is
    own · U · root' − through · Σ u[n] Pi[n]': the regression's own error, less the part of Π's
    error that Z takes up. Ω has the divisor `df`: T less the parameters for each equation.
    """

    alpha: Array
    beta: Array
    Pi: tuple[Array, Array]
    own: Array
    through: Array
    root: Array
    df: int

    def stderr(self) -> tuple[Array, Array, Array]:
        """Of α, β and Ψ'."""
        variance = np.outer(np.sum(self.root**2, axis=1), np.sum(self.own**2, axis=1))
        for series in range(len(self.root)):
            variance[series] += np.sum((self._Pi_errors(series) @ self.through.T) ** 2, axis=0)
        return (
            np.linalg.norm(self.alpha, axis=0),
            np.linalg.norm(self.beta, axis=0),
            np.sqrt(variance),
        )

    def loadings(self, on_alpha: Array, on_beta: Array, on_psi: Array) -> Array:
        """For k sums of weighted entries of α, β and Ψ': L, such that LL' is their covariance."""
        shared = np.tensordot(on_alpha, self.alpha, ((1, 2), (1, 2)))
        shared += np.tensordot(on_beta, self.beta, ((1, 2), (1, 2)))
        for series in np.flatnonzero(on_psi.any(axis=(0, 2))).tolist():
            shared -= on_psi[:, series] @ self.through @ self._Pi_errors(series).T
        own = self.root.T @ on_psi @ self.own
        return np.hstack([shared, own.reshape(len(own), -1)])

    def _Pi_errors(self, series: int) -> Array:
        alpha, beta = self.Pi
        return self.alpha[:, series] @ beta.T + self.beta @ alpha[series]


def covariance(data: Factor, alpha: Array, beta: Array, hypothesis: Hypothesis) -> Covariance:
    """For a stack of one. The hypothesis must identify β."""
    (p, r), m = beta.shape, len(alpha)
    R, given, rows = data.R[0], data.given, data.rows
    X = slice(given, given + p)
    df = rows - (given * m + hypothesis.parameters) // m
    root = Problem.of(data).root(alpha, beta)[0] * np.sqrt(rows / df)
    whitening, G, H = inverse(root), hypothesis.alpha.basis, hypothesis.beta.basis

    slopes = np.concatenate(
        [R[X, X] @ beta @ (whitening @ G).mT, R[X, X] @ H @ (whitening @ alpha).T]
    ).reshape(len(G) + len(H), p * m)
    joint = not Hypothesis(Family.whole(hypothesis.alpha.scale, r), hypothesis.beta).identified
    errors = np.zeros((len(slopes), len(slopes)))
    for part in [slice(None)] if joint else [slice(len(G)), slice(len(G), None)]:
        if len(slopes[part]):
            errors[part, part] = inverse(triangular(slopes[part].T)).T
    return Covariance(
        alpha=np.tensordot(errors[:, : len(G)], G, axes=1),
        beta=np.tensordot(errors[:, len(G) :], H, axes=1),
        Pi=(alpha * joint, beta),
        own=inverse(R[:given, :given]),
        through=solve(R[:given, :given], R[:given, X]),
        root=root,
        df=df,
    )
