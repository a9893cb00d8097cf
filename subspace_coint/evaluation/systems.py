"""The systems of the Izquierdo study, and seeded families of random ones."""

import itertools
from collections.abc import Callable, Iterator

import numpy as np

from subspace_coint.api.state_space import StateSpace
from subspace_coint.data.options import choice, switch, whole
from subspace_coint.errors import OptionError
from subspace_coint.evaluation.design import Design
from subspace_coint.linalg.stacks import Array, spectral_radius
from subspace_coint.model.forms import from_vecm
from subspace_coint.model.minimum_phase import minimum_phase
from subspace_coint.model.system import System

__all__ = ["dgp1", "random_state_space", "random_vecm", "three_series"]

# The paper's laws are N(0, 1), Student's t with 5 degrees of freedom, and U(−2, 2).
DGP1_VARIANCES = {"gaussian": 1.0, "t5": 5 / 3, "uniform": 4 / 3}

_SLOWEST_ROOT = 0.9
_MOST_SERIES = 8


def dgp1(noise: str = "gaussian") -> dict[str, Design]:
    """The 64 two-series systems of Izquierdo, Hernández and Pajares (2004), as they state them."""
    variance = DGP1_VARIANCES[choice("noise", noise, DGP1_VARIANCES)]
    grid = itertools.product((1, -3), (0.2, 0.5), (0, 1), *[(0.5, 0.9)] * 3)
    designs = {}
    for beta, sigma, a, phi1, phi2, theta in grid:
        s = sigma / (1 + a)
        model = StateSpace(
            A=[[1, a, 0], [0, phi1, 0], [0, 0, phi2]],
            K=np.array([[1, 1], [phi1 + theta, 0], [0, phi2 + theta]]),
            C=[[beta * s, 1, 0], [s, 0, 1]],
            Omega=variance * np.eye(2),
        )
        name = f"dgp1 {noise} beta={beta} sigma={sigma} a={a} phi={phi1},{phi2} theta={theta}"
        designs[name] = Design(model, noise=noise, mean=[0, 50])
    return designs


def three_series() -> dict[str, Design]:
    """Stand-ins for the paper's three-series systems, which it does not give.

    Two are VARMA(1, 1) systems, eight are random state-space systems and eight are short VECMs.
    Half have one relation, and half have two.
    """
    N = np.linalg.inv([[-0.29, -0.47, -0.57], [-0.01, -0.85, 1.00], [-0.75, 1.39, -0.55]])
    G = np.array([[-0.816, -0.657, -0.822], [-0.624, -0.785, 0.566], [-0.488, 0.475, 0.174]])
    Omega = [[0.47, 0.20, 0.18], [0.20, 0.32, 0.27], [0.18, 0.27, 0.30]]
    designs = {}
    for rank, roots in (1, (1, 1, 0.7)), (2, (1, 0.8, 0.7)):
        A = N * roots @ np.linalg.inv(N)
        K = A - G * (0.297, -0.202, 0) @ np.linalg.inv(G)
        designs[f"varma m=3 r={rank}"] = Design(StateSpace(A=A, K=K, C=np.eye(3), Omega=Omega))
    for family, rank in itertools.product((random_state_space, random_vecm), (1, 2)):
        designs |= family(4, series=3, rank=rank)
    return designs


def random_state_space(
    count: int, *, series: int = 3, rank: int = 1, drift: bool = False, seed: int = 0
) -> dict[str, Design]:
    """Minimum-phase systems with full matrices, and from m to m + 2 states.

    The roots of the cycle and of the filter are at most 0.9 in modulus.
    """
    return _family("state-space", _state_space, count, series, rank, drift, seed)


def random_vecm(
    count: int, *, series: int = 3, rank: int = 1, drift: bool = False, seed: int = 0
) -> dict[str, Design]:
    """VECMs with no lagged difference or one, whose stationary roots are at most 0.9."""
    return _family("vecm", _vecm, count, series, rank, drift, seed)


def _family(
    kind: str,
    candidates: Callable[[np.random.Generator, int, int], Iterator[System]],
    count: int,
    series: int,
    rank: int,
    drift: bool,
    seed: int,
) -> dict[str, Design]:
    """Each member has a seed of its own, so a longer family begins with the shorter one."""
    series = whole("series", series, 1, _MOST_SERIES)
    rank, seed = whole("rank", rank, 0, series), whole("seed", seed, 0)
    if switch("drift", drift) and rank == series:
        raise OptionError("A system of full rank has no trend to drift. Lower the rank.")
    designs = {}
    for number in range(1, whole("count", count, 1, 10_000) + 1):
        rng = np.random.default_rng([seed, series, rank, number, *kind.encode()])
        system = next(candidates(rng, series, rank))
        # A constant that enters as a shock does gives every trend a drift.
        D = system.root[0] @ rng.normal(0, 0.5, (series, 1))
        terms = {"B": system.K[0] @ D, "D": D, "deterministic": "constant"} if drift else {}
        A, K, C, Omega = system.A[0], system.K[0], system.C[0], system.Omega[0]
        name = f"{kind} m={series} r={rank}{' drift' * drift} seed={seed} #{number}"
        designs[name] = Design(StateSpace(A=A, K=K, C=C, Omega=Omega, **terms))
    return designs


def _state_space(rng: np.random.Generator, series: int, rank: int) -> Iterator[System]:
    trends, order = series - rank, series + int(rng.integers(3))
    while True:
        A = np.eye(order)
        A[trends:, trends:] = _matrix(rng, order - trends, rng.uniform(0.4, _SLOWEST_ROOT))
        K, C = rng.normal(size=(2, 1, order, series)) / series**0.5
        system = minimum_phase(System.without_terms(A[None], C.mT, K, _root(rng, series)))[0]
        if spectral_radius(system.F)[0] <= _SLOWEST_ROOT:
            yield system


def _vecm(rng: np.random.Generator, series: int, rank: int) -> Iterator[System]:
    differences = int(rng.integers(2))
    while True:
        beta = np.linalg.qr(rng.normal(size=(series, rank)))[0]
        alpha = rng.normal(0, 0.4 / series**0.5, (series, rank)) - rng.uniform(0.15, 0.6) * beta
        gamma = _matrix(rng, series, rng.uniform(0.2, 0.6))[None, None][:, :differences]
        D = np.zeros((1, series, 0))
        system = from_vecm((alpha @ beta.T)[None], gamma, D, _root(rng, series))
        slow = np.abs(np.linalg.eigvals(system.A[0])) > _SLOWEST_ROOT
        if slow.sum() == series - rank:
            yield system


def _matrix(rng: np.random.Generator, size: int, radius: float) -> Array:
    """A full matrix with this spectral radius."""
    matrix = rng.normal(size=(size, size))
    return matrix * radius / spectral_radius(matrix) if size else matrix


def _root(rng: np.random.Generator, series: int) -> Array:
    """The factor of a covariance with moderate correlations."""
    mixing = rng.normal(size=(series, series))
    Omega = mixing @ mixing.T / (2 * series) + np.eye(series) / 2
    return np.asarray(np.linalg.cholesky(Omega), float)[None]
