"""The maximum of the likelihood under general linear restrictions, by switching.

Given α and Ω the likelihood is that of a regression in β, and likewise for α (Boswijk and Doornik
2004). Alternating the two always climbs, but can take thousands of rounds, and stops early when it
stops on a small gain. So each round ends with a Newton step in both, and the search ends when the
score is zero. The likelihood can have several peaks, so it starts from several points.
"""

from dataclasses import dataclass

import numpy as np

from subspace_coint.errors import OptionError
from subspace_coint.linalg.stacks import Array, Indices, Mask, cholesky, eigh, inverse, solve, svd
from subspace_coint.vecm.restrictions.hypothesis import Hypothesis
from subspace_coint.vecm.restrictions.problem import Problem, misfit

STARTS = 48
# A search over more parameters than this is so slow that it gets fewer starts.
_MANY_PARAMETERS, FEW_STARTS = 100, 16
_ROUNDS = 200
_MOST_PARAMETERS = 600
_STEP_LENGTHS = np.array([0.0, 1.0, 0.3, 0.1, 0.01])
# The gain in log det Ω that a further step may still promise.
_TOLERANCE = 1e-15
# Columns this near to dependence are on their way to a supremum that no α and β attain.
_DEGENERATE = 1e-4
_BATCH_FLOATS = 2_000_000


@dataclass(frozen=True, eq=False)
class _Searches:
    """One row for each pair of member and start: P, and orthonormal bases for a and for b."""

    P: Array
    G: Array
    H: Array

    def take(self, rows: Indices) -> "_Searches":
        return _Searches(self.P[rows], self.G[rows], self.H[rows])


def search(
    problem: Problem, hypothesis: Hypothesis, guess: Array, starts: int = STARTS
) -> tuple[Array, Array, Mask]:
    """α, β (of any scale) and whether the search converged. `guess` spans a good β."""
    size = len(hypothesis.alpha.basis) + len(hypothesis.directions)
    if size > _MOST_PARAMETERS:
        raise OptionError(
            f"These restrictions have no closed form, and leave {size} parameters to search over; "
            f"the limit is {_MOST_PARAMETERS}. Use fewer series, or restrict every relation alike."
        )
    if size > _MANY_PARAMETERS:
        starts = min(starts, FEW_STARTS)
    count, p, m = problem.P.shape
    a_directions = inverse(problem.Ryy.mT)[:, None] @ hypothesis.alpha.basis
    b_directions = problem.Rxx[:, None] @ hypothesis.directions
    members = _Searches(problem.P, _orthonormal(a_directions), _orthonormal(b_directions))
    b = _starts(members.H, b_directions, problem.Rxx @ guess, starts)
    b = b.reshape(count * starts, p, -1)
    a, converged = np.zeros((len(b), m, b.shape[-1])), np.zeros(len(b), bool)
    owner = np.repeat(np.arange(count), starts)
    batch = max(1, _BATCH_FLOATS // (size * p * m))
    with np.errstate(all="ignore"):
        for first in range(0, len(b), batch):
            rows = slice(first, first + batch)
            a[rows], b[rows], converged[rows] = _climb(members.take(owner[rows]), a[rows], b[rows])
    # Of the searches that reach the top, prefer one that converged there.
    heights = misfit(problem.P[owner], a, b) - 1e-12 * converged
    best = np.arange(count) * starts + heights.reshape(count, starts).argmin(axis=1)
    alpha = _combination(hypothesis.alpha.basis, a_directions, members.G, a[best])
    beta = _combination(hypothesis.directions, b_directions, members.H, b[best])
    return alpha, beta, converged[best]


def _starts(H: Array, directions: Array, guess: Array, count: int) -> Array:
    """Each relation as near as it can be to the guess's span; then four kinds of point in turn.

    The last two reach the narrow peaks where relations share a dominant trend, and only their
    difference is stationary.
    """
    members, n, p, r = H.shape
    span = np.linalg.qr(guess)[0]
    reach = H.transpose(0, 3, 1, 2) @ span[:, None]
    nearest = eigh(reach.mT @ reach)[1][..., -1].mT
    sums = H.sum(axis=-1)
    splitting = sums @ solve(sums.mT @ sums + 1e-12 * np.eye(p), span)
    lengths = np.linalg.norm(_flat(directions), axis=-1)
    random = np.random.default_rng(0)
    points = np.empty((members, count, p, r))
    for start in range(count):
        mixture, noise = random.normal(size=(r, r)), random.normal(size=(p, r))
        if start == 0:  # A little mixture parts relations that have the same restrictions.
            point = span @ (nearest + 0.05 * mixture)
        elif start % 4 == 1:
            point = span @ mixture
        elif start % 4 == 2:
            point = noise
        elif start % 4 == 3:  # Relations that add up to a good one.
            point = _along(H, splitting @ mixture[0]) + 1e-3 * noise
        else:  # Random coefficients on the series themselves.
            point = _along(directions, random.normal(size=n) / lengths)
        points[:, start] = point
    return np.einsum("Rsn,Rnpr->Rspr", np.einsum("Rspr,Rnpr->Rsn", points, H), H)


def _climb(searches: _Searches, a: Array, b: Array) -> tuple[Array, Array, Mask]:
    converged = np.zeros(len(b), bool)
    active = np.arange(len(b))
    for _ in range(_ROUNDS):
        going = searches.take(active)
        a[active], b[active], promise = _newton(going, *_switch(going, a[active], b[active]))
        sound = np.minimum(_independence(a[active]), _independence(b[active])) > _DEGENERATE
        converged[active] = sound & (promise < _TOLERANCE)
        active = active[promise >= _TOLERANCE]
        if not len(active):
            break
    return a, b, converged


def _switch(searches: _Searches, a: Array, b: Array) -> tuple[Array, Array]:
    """The best a for this b, and then the best b for that a."""
    E, L = _residual(searches.P, a, b)
    a = a + _along(searches.G, _regress(_flat(b[:, None] @ (searches.G.mT @ L[:, None])), E @ L))
    E, L = _residual(searches.P, a, b)
    b = b + _along(searches.H, _regress(_flat(searches.H @ (a.mT @ L)[:, None]), E @ L))
    return a, b


def _newton(searches: _Searches, a: Array, b: Array) -> tuple[Array, Array, Array]:
    """One step in a and b together, and the gain that the score promised before it."""
    G, H, split = searches.G, searches.H, searches.G.shape[1]
    E, L = _residual(searches.P, a, b)
    slopes = np.concatenate([b[:, None] @ (G.mT @ L[:, None]), H @ (a.mT @ L)[:, None]], axis=1)
    jacobian, error = _flat(slopes), E @ L
    information = jacobian @ jacobian.mT

    # The Hessian is the information, less what comes from Ω moving and from Π being a product.
    moves = slopes.mT @ error[:, None]
    moves = _flat(moves + moves.mT)
    hessian = information - moves @ moves.mT / 2
    product = _flat((error @ L.mT)[:, None] @ G) @ _flat(H).mT
    hessian[:, :split, split:] -= product
    hessian[:, split:, :split] -= product.mT

    # Work where the information is an identity, leaving out the rotations, which change nothing.
    lengths = np.linalg.norm(jacobian, axis=2, keepdims=True)
    sizes, axes = eigh(information / lengths / lengths.mT)
    axes = axes / lengths * np.where(sizes > 1e-12, np.abs(sizes) ** -0.5, 0.0)[:, None]
    score = axes.mT @ (jacobian @ error.reshape(len(E), -1, 1))
    curvature, turns = eigh(axes.mT @ hessian @ axes)
    step = (axes @ turns @ (turns.mT @ score / np.abs(curvature[..., None]).clip(1e-4)))[..., 0]

    trial_a = a + _STEP_LENGTHS[:, None, None, None] * _along(G, step[:, :split])
    trial_b = b + _STEP_LENGTHS[:, None, None, None] * _along(H, step[:, split:])
    heights = misfit(searches.P, trial_a, trial_b)
    heights[1] -= 1e-15  # At the top the gain is below rounding, and the full step is right.
    best = heights.argmin(axis=0), np.arange(len(E))
    return trial_a[best], trial_b[best], np.sum(score**2, axis=(1, 2))


def _residual(P: Array, a: Array, b: Array) -> tuple[Array, Array]:
    """E, and L with LL' = (I + E'E)⁻¹."""
    E = P - b @ a.mT
    return E, inverse(cholesky(np.eye(P.shape[-1]) + E.mT @ E)).mT


def _regress(regressors: Array, target: Array) -> Array:
    """Normal equations suffice: the result is a correction, which the next round corrects."""
    moments = regressors @ regressors.mT * (1 + 1e-13 * np.eye(regressors.shape[1]))
    return solve(moments, regressors @ target.reshape(len(target), -1, 1))[..., 0]


def _independence(matrices: Array) -> Array:
    return svd(matrices / np.linalg.norm(matrices, axis=1, keepdims=True))[1][:, -1]


def _orthonormal(directions: Array) -> Array:
    return np.linalg.qr(_flat(directions).mT)[0].mT.reshape(directions.shape)


def _combination(basis: Array, directions: Array, orthonormal: Array, point: Array) -> Array:
    """The combination of `basis` that `point` is of `directions`, so that zeros stay exact."""
    Q = _flat(orthonormal)
    weights = solve(Q @ _flat(directions).mT, Q @ point.reshape(len(point), -1, 1))
    return np.einsum("Rn,npr->Rpr", weights[..., 0], basis)


def _along(basis: Array, weights: Array) -> Array:
    return np.einsum("Rn,Rnpr->Rpr", weights, basis)


def _flat(matrices: Array) -> Array:
    return matrices.reshape(*matrices.shape[:2], matrices.shape[2] * matrices.shape[3])
