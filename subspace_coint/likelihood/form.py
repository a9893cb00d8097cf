"""The parameters of the likelihood: a stack of models in trend-cycle form.

    x(t+1) = diag(I_c, Aₛ) x(t) + K e(t)        z(t) = C x(t) + e(t)        Var e = root root'

Every entry of Aₛ, K, C and root is free. That is more than the data can identify, but the
redundancy does the search no harm, and no canonical form has to be chosen.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from subspace_coint.linalg.stacks import Array, Indices, Mask, inverse


@dataclass(frozen=True)
class Form:
    """Also holds a gradient, entry for entry."""

    As: Array
    K: Array
    C: Array
    root: Array

    @property
    def order(self) -> int:
        return self.K.shape[-2]

    @property
    def series(self) -> int:
        return self.K.shape[-1]

    @property
    def trends(self) -> int:
        return self.order - self.As.shape[-1]

    @cached_property
    def A(self) -> Array:
        c, n = self.trends, self.order
        A = np.zeros((len(self.K), n, n))
        A.reshape(-1, n * n)[:, : c * (n + 1) : n + 1] = 1.0
        A[:, c:, c:] = self.As
        return A

    @cached_property
    def F(self) -> Array:
        return self.A - self.K @ self.C

    @cached_property
    def Omega(self) -> Array:
        return self.root @ self.root.mT

    @cached_property
    def whitener(self) -> Array:
        return inverse(self.root)

    def take(self, members: Indices | Mask | slice) -> Self:
        return type(self)(self.As[members], self.K[members], self.C[members], self.root[members])

    def packed(self) -> Array:
        parts = (self.As, self.K, self.C, self.root)
        return np.concatenate([x.reshape(len(x), x.shape[1] * x.shape[2]) for x in parts], axis=1)

    def unpacked(self, vectors: Array) -> Self:
        """Models of this one's shape, with the parameters given."""
        parts, first = [], 0
        for _, rows, columns in (self.As.shape, self.K.shape, self.C.shape, self.root.shape):
            part = vectors[:, first : first + rows * columns]
            parts.append(part.reshape(len(vectors), rows, columns))
            first += rows * columns
        return type(self)(*parts)


def identified(order: int, series: int, trends: int) -> int:
    """How many of the entries of Aₛ, K and C the data can identify."""
    return 2 * order * series - trends**2
