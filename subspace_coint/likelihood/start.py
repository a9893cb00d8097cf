"""From a VECM or another fit to a small, stable model in trend-cycle form."""

import numpy as np

from subspace_coint.errors import ModelError
from subspace_coint.likelihood.dynamics import Dynamics
from subspace_coint.likelihood.form import Form
from subspace_coint.linalg.spaces import completed
from subspace_coint.linalg.stacks import Array, cholesky, eigh, inverse, solve, spectral_radius
from subspace_coint.model.estimate import Estimate
from subspace_coint.model.trends import trend_cycle_form, trend_projector
from subspace_coint.vecm.coefficients import Vecm

# A start keeps its roots inside these circles. That of F is the wider, as F cannot move a root
# of Aₛ which the series do not see.
CYCLE_RADIUS, FILTER_RADIUS = 0.97, 0.98
# A fit that the user gives is left alone, unless a root is about on the circle.
_NEARLY_ONE = 1 - 1e-6


def from_vecm(vecm: Vecm, *, radius: float | None = None) -> Form:
    """The same model, or with `radius`, one whose cycle is damped until its roots lie within it.

    The stationary state is s(t) = (β'z(t−1), Δz(t−1), …), with s(t+1) = Φ s(t) + G e(t).
    """
    (count, lags, m, _), r = vecm.gamma.shape, vecm.beta.shape[-1]
    basis, size = completed(vecm.beta), r + lags * m
    beta, C1 = basis[..., :r], basis[..., r:]
    short_run = vecm.gamma.swapaxes(1, 2).reshape(count, m, lags * m)
    change = np.concatenate([vecm.alpha @ vecm.beta.mT @ beta, short_run], axis=-1)
    G = np.concatenate([beta.mT, np.tile(np.eye(lags * m, m), (count, 1, 1))], axis=1)
    Phi = G @ change
    Phi[:, :r, :r] += np.eye(r)
    Phi[:, r:, r:] += np.eye(lags * m, k=-m)
    relations, steps = Phi[:, :r], C1.mT @ change
    if radius is not None:
        damping = _damping(Phi, radius)
        Phi, relations, steps = damping * Phi, damping * relations, damping * steps
    ahead = solve(np.eye(size) - Phi.mT, steps.mT).mT
    K = np.concatenate([C1.mT + ahead @ G, G], axis=1)
    C = np.concatenate([C1, beta @ relations + C1 @ (steps - ahead)], axis=-1)
    return Form(Phi, K, C, vecm.root)


def from_fit(fit: Estimate, trends: int, unit: Array) -> Form:
    """One fit's model with `trends` roots put at 1, for each member's whitened data."""
    system = fit.system
    rule = fit.trend_rule if trends <= fit.trends else "nearest"
    projector = trend_projector(system, max(trends, fit.trends), rule)
    if not np.isfinite(projector).all():
        raise ModelError("The trends of initial cannot be told from its cycle. Use another fit.")
    system, _ = trend_cycle_form(system, projector, fit.start, exact=False)
    As = system.A[:, trends:, trends:]
    As = np.where(spectral_radius(As) < _NEARLY_ONE, As, As * _damping(As, CYCLE_RADIUS))
    K, C = system.K @ unit, solve(unit, system.C)
    C[..., :trends], scale = np.linalg.qr(C[..., :trends])
    K[:, :trends] = scale @ K[:, :trends]
    return Form(np.repeat(As, len(unit), axis=0), K, C, solve(unit, system.root))


def balanced(form: Form) -> Form:
    """The same model with its cycle's states in order of importance (Moore 1981)."""
    c, size = form.trends, form.As.shape[-1]
    dynamics = Dynamics(form.As)
    Ks, Cs = form.K[:, c:], form.C[..., c:]
    pushes, views = Ks @ form.root, form.whitener @ Cs
    reach = dynamics.stein(pushes @ pushes.mT)
    # Raising the diagonal a little lets a state that no shock reaches pass the factorisation.
    reach = cholesky(reach * (1 + 1e-12 * np.eye(size)) + 1e-200 * np.eye(size))
    squares, vectors = eigh(reach.mT @ dynamics.stein(views.mT @ views, transposed=True) @ reach)
    S = reach @ (vectors / np.maximum(squares, 1e-12)[:, None] ** 0.25)[..., ::-1]
    back = inverse(S)
    K = np.concatenate([form.K[:, :c], back @ Ks], axis=1)
    return Form(back @ form.As @ S, K, np.concatenate([form.C[..., :c], Cs @ S], -1), form.root)


def truncated(form: Form, order: int, *, gently: bool = False) -> Form:
    """The first `order` states of a balanced model, with a stable filter.

    `gently` moves only the roots that are about on the circle, or outside it.
    """
    size = order - form.trends
    As = form.As[:, :size, :size]
    if not gently:
        As = As * _damping(As, CYCLE_RADIUS)
    cut = Form(As, form.K[:, :order], form.C[..., :order], form.root)
    slow = np.flatnonzero(spectral_radius(cut.F) > (_NEARLY_ONE if gently else FILTER_RADIUS))
    if not slow.size:
        return cut
    K = cut.K.copy()
    K[slow] += _steadying_gain(cut.take(slow))
    return Form(As, K, cut.C, cut.root)


def _damping(A: Array, radius: float) -> Array:
    return radius / np.maximum(spectral_radius(A), radius)[:, None, None]


def _steadying_gain(form: Form) -> Array:
    """The change of K that reflects the roots of F into `FILTER_RADIUS`, and barely moves others.

    It is the Kalman gain for F / radius under a little state noise. The Riccati equation is solved
    by doubling (Anderson 1978), which works on stacks.
    """
    views, identity = form.whitener @ form.C, np.eye(form.order)
    A, G, P = form.F.mT / FILTER_RADIUS, views.mT @ views, 1e-4 * identity
    for _ in range(12):
        W = inverse(identity + G @ P)
        A, G, P = A @ W @ A, G + A @ W @ G @ A.mT, P + A.mT @ P @ W @ A
    return form.F @ P @ form.C.mT @ inverse(form.Omega + form.C @ P @ form.C.mT)
