"""Draws from the limit laws of the rank tests, which are functionals of a Brownian motion W.

In the orthonormal Legendre polynomials p₀, p₁, … of [0, 1], white noise is dW = Σ ξₖ pₖ du with
independent standard normal ξₖ. Integrating a polynomial gives its two neighbours, so W = Σ wₖ pₖ:

    w₀ = ξ₀/2 − a₁ξ₁        wₖ = aₖξₖ₋₁ − aₖ₊₁ξₖ₊₁        aₖ = 1 / (2√(4k² − 1))

Regressing 1, u, …, uᵈ⁻¹ out of W just drops its first d coefficients, and then

    ∫W W' = Σₖ≥d wₖwₖ'        ∫W dW' = Σₖ≥d wₖξₖ' − I/2

The sums stop at K terms. The rest of the first is replaced by its mean, and the rest of the
second, which is antisymmetric, by a normal draw of the same variance. For c trends that leaves an
error of order (c/K)³, where a random walk of N steps leaves c/N and has to be extrapolated.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# The limit of Johansen's statistics is (∫dW F')(∫F F')⁻¹(∫F dW'). For each law: the polynomials
# that are regressed out of W, whether the last of them joins F, and whether it displaces a trend.
_LIKELIHOOD_LAWS = {
    "none": (0, False, False),
    "restricted-constant": (1, True, False),
    "constant": (2, True, True),
    "restricted-trend": (2, True, False),
    "trend": (3, True, True),
    "demeaned": (1, False, False),
    "detrended": (2, False, False),
}
# The limit of T(Â − I) is (∫dW W')(∫W W')⁻¹, with this many polynomials regressed out of W.
_ROOT_LAWS = {"none": 0, "demeaned": 1, "detrended": 2, "quadratic": 3}


def neighbour_weights(terms: int) -> Array:
    """a₁ … a_terms, which tie the integral of each Legendre polynomial to its neighbours."""
    return 0.5 / np.sqrt(4.0 * np.arange(1, terms + 1) ** 2 - 1.0)


class Integrals:
    """A stack of draws of the integrals. Their leading blocks serve any smaller dimension."""

    def __init__(self, rng: np.random.Generator, draws: int, dimension: int, terms: int) -> None:
        a = neighbour_weights(terms + 1)[:, None]
        xi = rng.standard_normal((draws, terms + 1, dimension))
        w = np.zeros((draws, terms + 2, dimension))
        w[:, 1:] = a * xi
        w[:, :terms] -= a[:-1] * xi[:, 1:]
        w[:, 0] += xi[:, 0] / 2

        rest = 1 / (8 * (2 * terms + 1))  # Σ aₖ² over k > terms
        area = rng.standard_normal((draws, dimension, dimension)) * np.sqrt(rest)
        identity = np.eye(dimension)
        square = w.mT @ w + (2 * rest - a[-1] ** 2) * identity
        cross = w[:, :-1].mT @ xi - identity / 2 + area - area.mT

        self.polynomial = xi[:, :3]  # ∫pₖ dW'
        self.root: list[Array] = []  # chol(∫W W'), by the number of polynomials removed
        self.whitened: list[Array] = []  # root⁻¹ ∫W dW'
        for k in range(4):
            self.root.append(np.linalg.cholesky(square))
            self.whitened.append(np.linalg.solve(self.root[k], cross))
            square = square - w[:, k, :, None] * w[:, k, None, :]
            cross = cross - w[:, k, :, None] * xi[:, k, None, :]

    def likelihood_ratios(self, trends: Sequence[int]) -> Iterator[tuple[str, str, int, Array]]:
        """(statistic, law, trends, draws) for Johansen's two statistics."""
        for law, (removed, joins, displaces) in _LIKELIHOOD_LAWS.items():
            for c in trends:
                rows = self.whitened[removed][:, : c - displaces, :c]
                if joins:
                    rows = np.concatenate([rows, self.polynomial[:, removed - 1, None, :c]], axis=1)
                values = np.asarray(np.linalg.eigvalsh(rows.mT @ rows), float)
                yield "trace", law, c, values.sum(axis=1)
                yield "max-eigenvalue", law, c, values[:, -1]

    def root_statistics(self, trends: Sequence[int]) -> Iterator[tuple[str, str, int, Array]]:
        """(statistic, law, trends, draws) for the statistics of the eigenvalues of T(Â − I)."""
        for law, removed in _ROOT_LAWS.items():
            for c in trends:
                root, whitened = self.root[removed][:, :c, :c], self.whitened[removed][:, :c, :c]
                values = np.linalg.eigvals(np.linalg.solve(root.mT, whitened))
                yield "eigenvalue-sum", law, c, np.abs(values).sum(axis=1)
                yield "real-part-sum", law, c, -values.real.sum(axis=1)
                yield "last-eigenvalue", law, c, np.abs(values).max(axis=1)
