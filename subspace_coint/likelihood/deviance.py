"""The exact Gaussian likelihood and its gradient, by one filter pass and one pass back.

With S the weighted cross-products of the columns of E, xₛ(1) ~ N(0, P) and a diffuse mean,

    deviance = T log det Ω + log det P + log det M + min over d of [Σ e'Ω⁻¹e + dₛ'P⁻¹dₛ]

where M is the block of S for xₛ(1) and the mean, plus diag(P⁻¹, 0). This is −2 log likelihood of
the differences, less (T − 1) m log 2π, so it compares across orders and ranks. P may be singular,
so the code works with M·diag(P, I) and never inverts it.
"""

from dataclasses import dataclass

import numpy as np

from subspace_coint.likelihood.columns import Columns
from subspace_coint.likelihood.dynamics import Dynamics, flat, times
from subspace_coint.likelihood.form import Form
from subspace_coint.linalg.stacks import Array, inverse


@dataclass(frozen=True)
class Filtered:
    """One pass of the filter over all the columns, and the best linear unknowns."""

    X: Array
    # root⁻¹E, with each column's rows end to end.
    white: Array
    P: Array
    # The innovations are this combination of the columns: (1, −d).
    combination: Array
    # The covariance of the unknowns that are integrated out: M⁻¹.
    covariance: Array
    deviance: Array
    by_P: Array


def filtered(form: Form, columns: Columns, F: Dynamics, As: Dynamics) -> Filtered:
    c, k = form.trends, columns.integrated
    q = form.order - c
    Ks_root = form.K[:, c:] @ form.root
    P = As.stein(Ks_root @ Ks_root.mT)

    inputs = np.empty((len(P), *columns.U.shape))
    np.matmul(flat(columns.Y)[:, :-1], form.K.mT.copy(), out=flat(inputs)[:, 1:])
    inputs[:, :, 0] = 0.0
    inputs += columns.U
    X = F.forward(inputs)
    E = columns.Y - times(X, form.C.mT)
    if columns.exog.size:
        E = np.concatenate([E, np.broadcast_to(columns.exog, (len(E), *columns.exog.shape))], 1)
    white = times(E, form.whitener.mT).reshape(*E.shape[:2], -1)
    S = white @ white.mT

    system = S[:, 1:, 1:].copy()
    system[:, :, :q] = system[:, :, :q] @ P + np.eye(system.shape[1], q)
    whole = inverse(system)
    leading = whole if system.shape[1] == k else inverse(system[:, :k, :k])
    d = whole @ S[:, 1:, :1]
    u = d[:, :q].copy()
    d[:, :q] = P @ u
    by_P = leading[:, :q] @ S[:, 1 : k + 1, 1 : q + 1] - u @ u.mT
    leading[:, :q] = P @ leading[:, :q]

    combination = np.concatenate([np.ones((len(d), 1, 1)), -d.mT], axis=2)
    # Squaring the residuals, and not subtracting s'd from s₀, keeps the digits under a steep drift.
    residuals = combination @ white
    squares = (residuals @ residuals.mT + u.mT @ d[:, :q])[:, 0, 0]
    volume = 2 * columns.rows * np.linalg.slogdet(form.root)[1]
    deviance = volume + np.linalg.slogdet(system[:, :k, :k])[1] + squares
    return Filtered(X, white, P, combination, leading, deviance, (by_P + by_P.mT) / 2)


def deviance_gradient(
    form: Form, columns: Columns, F: Dynamics, As: Dynamics, run: Filtered
) -> Form:
    c, k = form.trends, columns.integrated
    count, number, rows, _ = run.X.shape
    W = run.combination.mT @ run.combination
    W[:, 1 : k + 1, 1 : k + 1] += run.covariance
    mixed = (W @ run.white).reshape(count, -1, rows, form.series)
    moments = flat(mixed).mT @ run.white.reshape(count, -1, form.series)
    by_root = 2 * form.whitener.mT @ (columns.rows * np.eye(form.series) - moments)

    mixed, X = mixed[:, :number], flat(run.X)
    adjoint = F.backward(times(mixed, -2 * form.whitener @ form.C))
    # No step leads into a column's first row.
    adjoint[:, :, 0] = 0.0
    following = flat(adjoint)[:, 1:].mT
    by_F = following @ X[:, :-1]
    by_K = following @ flat(columns.Y)[:, :-1] - by_F @ form.C.mT
    by_C = -2 * form.whitener.mT @ (flat(mixed).mT @ X) - form.K.mT @ by_F

    Ks = form.K[:, c:]
    H = 2 * As.stein(run.by_P, transposed=True)
    H_Ks = H @ Ks
    by_K[:, c:] += H_Ks @ form.Omega
    by_root += Ks.mT @ H_Ks @ form.root
    return Form(by_F[:, c:, c:] + H @ form.As @ run.P, by_K, by_C, by_root)
