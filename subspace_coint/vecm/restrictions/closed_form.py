"""The maximum under β = (known, Hφ) and α = Bθ: one more reduced-rank regression.

The combinations B⊥'Δy do not adjust, and the known relations need no estimate, so both join the
regressors that are partialled out (Johansen and Juselius 1990, 1992; Hamilton 1994, 20.3).
"""

import numpy as np

from subspace_coint.linalg.canonical import canonical
from subspace_coint.linalg.factor import triangular
from subspace_coint.linalg.regression import regress
from subspace_coint.linalg.spaces import completed
from subspace_coint.linalg.stacks import Array, solve
from subspace_coint.vecm.restrictions.problem import Problem


def closed_form(
    problem: Problem, rank: int, known: Array, H: Array, B: Array
) -> tuple[Array, Array, Array]:
    """α, β with the known relations first, and the canonical correlations in the same order."""
    count, p, m = problem.P.shape
    s, k = known.shape[-1], B.shape[-1]
    B_white = solve(problem.Ryy.mT, np.broadcast_to(B, (count, m, k)))
    axes = completed(B_white)
    X = np.concatenate([problem.Rxx, np.zeros((count, m, p))], axis=1)
    Y = np.concatenate([problem.P @ axes, axes], axis=1)
    adjusting, exogenous = Y[..., :k], Y[..., k:]

    def correlate(given: list[Array], regressors: Array) -> tuple[Array, Array]:
        if not regressors.shape[-1]:
            return np.zeros((count, 0)), np.zeros((count, 0, 0))
        R = triangular(np.concatenate([*given, regressors, adjusting], axis=-1))
        return canonical(R, R.shape[-1] - regressors.shape[-1] - k, regressors.shape[-1])[:2]

    of_known, _ = correlate([exogenous], X @ known)
    of_rest, phi = correlate([exogenous, X @ known], X @ H)
    beta = np.concatenate([np.broadcast_to(known, (count, p, s)), H @ phi[..., : rank - s]], -1)
    loadings = regress(np.concatenate([X @ beta, exogenous], axis=-1), adjusting)[:, :rank].mT
    alpha = B @ solve(axes[..., :k].mT @ B_white, loadings)
    return alpha, beta, np.concatenate([of_known, of_rest], axis=-1)
