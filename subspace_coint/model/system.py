"""A stack of models in innovations form.

x(t+1) = A x(t) + B w(t) + K e(t)        Var e = Ω = root root'
y(t)   = C x(t) + D w(t) + e(t)          F = A − K C
"""

from dataclasses import dataclass, replace
from math import log, pi

import numpy as np

from subspace_coint.linalg.stacks import Array, Indices, column_norms, diagonal, powers_of_two


@dataclass(frozen=True, eq=False)
class System:
    """Ω is held as its lower Cholesky factor, which keeps its digits when Ω is near singular."""

    A: Array
    B: Array
    C: Array
    D: Array
    K: Array
    root: Array

    def __post_init__(self) -> None:
        # One layout, so that the last digits depend neither on a stack nor on saving and loading.
        for name, matrix in vars(self).items():
            if not matrix.flags.c_contiguous:
                object.__setattr__(self, name, matrix.copy())

    @classmethod
    def without_terms(cls, A: Array, C: Array, K: Array, root: Array, terms: int = 0) -> "System":
        """A system whose B and D are zero, with `terms` columns."""
        return cls(
            A, np.zeros((*A.shape[:-1], terms)), C, np.zeros((*C.shape[:-1], terms)), K, root
        )

    @property
    def order(self) -> int:
        return self.A.shape[-1]

    @property
    def series(self) -> int:
        return self.C.shape[-2]

    @property
    def F(self) -> Array:
        return self.A - self.K @ self.C

    @property
    def Omega(self) -> Array:
        return self.root @ self.root.mT

    @property
    def shock_sizes(self) -> Array:
        """The standard deviation of each series' innovation: its natural unit."""
        return column_norms(self.root.mT)

    def take(self, members: Indices) -> "System":
        return System(*(matrix[members] for matrix in vars(self).values()))

    def state_scales(self) -> Array:
        """Powers of two near the size of each state, so that an SVD need not feel the units."""
        sizes = column_norms((self.K @ self.root).mT)
        for _ in range(self.order):
            if (sizes != 0).all():
                break
            sizes = np.where(sizes != 0, sizes, (np.abs(self.A) @ sizes[..., None])[..., 0])
        return powers_of_two(sizes)

    def with_states_scaled(self, scales: Array) -> "System":
        """The same model, with the state x / scales."""
        down, up = scales[..., :, None], scales[..., None, :]
        return replace(self, A=self.A * up / down, B=self.B / down, C=self.C * up, K=self.K / down)


def concentrated_loglik(root: Array, rows: int) -> Array:
    """The Gaussian log-likelihood of `rows` residuals whose own covariance is root root'."""
    constant = root.shape[-1] * (log(2 * pi) + 1) / 2
    return -rows * (constant + np.add.reduce(np.log(diagonal(root)), axis=-1))
