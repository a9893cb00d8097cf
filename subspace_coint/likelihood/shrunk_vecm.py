"""A long VECM whose lags are shrunk by a normal prior. The search starts from it.

The prior covariance of Γᵢ and Γⱼ is g·δ^((i+j)/2)·κ^|i−j|, the kernel of Chen, Ohlsson and Ljung
(2012) for impulse responses. The marginal likelihood chooses g, δ and κ.
"""

from functools import lru_cache
from itertools import product

import numpy as np

from subspace_coint.data.hankel import lagged
from subspace_coint.likelihood.problem import Problem
from subspace_coint.linalg.factor import covariance_root
from subspace_coint.linalg.regression import given_coefficients, reduced_rank
from subspace_coint.linalg.stacks import Array, cholesky, diagonal
from subspace_coint.vecm.coefficients import Vecm

_SIZES = (0.003, 0.01, 0.03, 0.1, 0.3, 1.0)
_DECAYS = (0.1, 0.3, 0.5, 0.7, 0.85)
_CORRELATIONS = (-0.9, -0.5, 0.0, 0.5)


class ShrunkVecm:
    """The R factor of [lagged changes, levels, changes], with the prior as further rows."""

    def __init__(self, problem: Problem, lags: int) -> None:
        count, rows, m = problem.z.shape
        self.lags, self.series, self.rows = lags, m, rows - 1
        moments, given = _moments(problem, lags), lags * m
        # A ridge of one observation on the levels.
        moments[:, given : given + m, given : given + m] += np.eye(m)
        best, self.R = np.full(count, np.inf), np.full(moments.shape, np.nan)
        precisions, volumes = _priors(lags)
        shapes = np.kron(precisions, np.eye(m))
        for size in _SIZES:
            posterior = np.repeat(moments[:, None], len(shapes), axis=1)
            posterior[..., :given, :given] += shapes / size
            factors = cholesky(posterior)
            logs = 2 * np.log(diagonal(factors))
            complexity = logs[..., :-m].sum(axis=-1) + m * (volumes + lags * np.log(size))
            scores = m * complexity + self.rows * logs[..., -m:].sum(axis=-1)
            scores[np.isnan(scores)] = np.inf
            better = np.flatnonzero(scores.min(axis=1) < best)
            chosen = scores[better].argmin(axis=1)
            best[better], self.R[better] = scores[better, chosen], factors[better, chosen].mT

    def at_rank(self, rank: int) -> tuple[Vecm, Array]:
        """The VECM, without its terms, and the canonical correlations behind it."""
        m, given = self.series, self.lags * self.series
        alpha, beta, solution = reduced_rank(self.R, given, m, rank, "svd")
        short_run, residual = given_coefficients(self.R, given, beta @ alpha.mT)
        gamma = short_run.reshape(len(beta), self.lags, m, m).mT
        root = covariance_root(residual, self.rows)
        return Vecm(alpha, beta, gamma, alpha[..., :0], root), solution.correlations


def _moments(problem: Problem, lags: int) -> Array:
    """Changes before the sample are taken at their mean, so that no row is lost to the lags."""
    terms, w, z = problem.terms, problem.w[1:], problem.z
    changes = np.diff(z, axis=1)
    regular = [column for column in terms.unrestricted if column < terms.seasonal.stop]
    past = np.pad(_without(changes, w[:, regular]), ((0, 0), (lags, 0), (0, 0)))
    levels = _without(z[:, :-1], w[:, : terms.seasonal.stop])
    data = np.concatenate([*lagged(past, lags, lags, lags + len(w)), levels, changes], axis=-1)
    data = _without(data, w[:, terms.unrestricted])
    return data.mT @ data


def _without(data: Array, regressors: Array) -> Array:
    basis = np.linalg.qr(regressors)[0]
    return data - basis @ (basis.T @ data)


@lru_cache(maxsize=16)
def _priors(lags: int) -> tuple[Array, Array]:
    """The inverse and the log determinant of each kernel, at g = 1."""
    i, j = np.ogrid[:lags, :lags]
    grid = product(_DECAYS, _CORRELATIONS)
    kernels = np.array([decay ** ((i + j) / 2) * kappa ** abs(i - j) for decay, kappa in grid])
    return np.linalg.inv(kernels), np.linalg.slogdet(kernels)[1]
