"""The matrices that satisfy some linear equations.

Elimination is used, and not an SVD, because it keeps zeros exact: an entry that the equations fix
comes out exactly fixed, whatever the units of the series.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from subspace_coint.errors import OptionError
from subspace_coint.linalg.stacks import Array, Indices, Mask

# A difference this small beside its terms is rounding error.
_CANCELLED = 1e-11


@dataclass(frozen=True, eq=False)
class Family:
    """The p × r matrices M with Σ weights[k] ∘ M = values[k]: offset + Σ φ[n] basis[n].

    Row i of M times `scale[i]` is free of units. The scale guides the choice of pivots only.
    """

    weights: Array
    values: Array
    scale: Array

    @classmethod
    def whole(cls, scale: Array, columns: int) -> Family:
        return cls(np.zeros((0, len(scale), columns)), np.zeros(0), scale)

    def with_equations(self, weights: Array, values: Array | None = None) -> Family:
        values = np.zeros(len(weights)) if values is None else values
        return Family(
            np.concatenate([self.weights, weights]), np.append(self.values, values), self.scale
        )

    def with_entries(self, entries: list[tuple[int, int, float]]) -> Family:
        """The members that have the given value at each (row, column)."""
        weights = np.zeros((len(entries), *self.weights.shape[1:]))
        for k, (row, column, _) in enumerate(entries):
            weights[k, row, column] = 1.0
        return self.with_equations(weights, np.array([entry[2] for entry in entries]))

    def within(self, H: Array) -> Family:
        """The members whose columns are all combinations of the columns of H."""
        normals = null_space(H.T, 1 / self.scale).T
        _, p, r = self.weights.shape
        return self.with_equations(
            np.kron(normals, np.eye(r)).astype(float).reshape(len(normals) * r, p, r)
        )

    @property
    def basis(self) -> Array:
        return self._solution[0]

    @property
    def offset(self) -> Array:
        return self._solution[1]

    @property
    def fixed(self) -> Mask:
        return np.asarray(~self.basis.any(axis=0))

    def snap(self, matrices: Array) -> Array:
        """Matrices that nearly satisfy the equations, made to satisfy them exactly."""
        return self.offset + self.free_part(matrices)

    def free_part(self, matrices: Array) -> Array:
        """The combination of the basis that agrees with each matrix in the free entries."""
        free = matrices.reshape(len(matrices), self.offset.size)[:, self._solution[2]]
        return np.einsum("Rn,npr->Rpr", free, self.basis)

    @cached_property
    def _solution(self) -> tuple[Array, Array, Indices]:
        k, p, r = self.weights.shape
        basis, offset, free = _solve(
            self.weights.reshape(k, p * r), self.values, np.repeat(self.scale, r)
        )
        return basis.T.reshape(len(free), p, r), offset.reshape(p, r), free


def null_space(rows: Array, scale: Array) -> Array:
    """Columns that span the solutions of rows · x = 0."""
    return _solve(rows, np.zeros(len(rows)), scale)[0]


def column_space(columns: Array, scale: Array) -> Array:
    """Independent columns with the same span."""
    return null_space(null_space(columns.T, 1 / scale).T, scale)


def _solve(rows: Array, values: Array, scale: Array) -> tuple[Array, Array, Indices]:
    """Gauss–Jordan elimination: a basis of directions, one solution, and the free unknowns."""
    table = np.column_stack([rows, values])
    pivots: dict[int, int] = {}
    for k, row in enumerate(table):
        if not row[:-1].any():
            if row[-1]:
                raise OptionError("The restrictions contradict one another. Drop one of them.")
            continue
        pivot = int(np.argmax(np.abs(row[:-1]) / scale))
        row /= row[pivot]
        others = np.flatnonzero(table[:, pivot])
        others = others[others != k]
        change = np.outer(table[others, pivot], row)
        left = table[others] - change
        table[others] = np.where(np.abs(left) <= _CANCELLED * np.abs(change), 0.0, left)
        pivots[pivot] = k
    bound, reduced = list(pivots), table[list(pivots.values())]
    free = np.setdiff1d(np.arange(len(scale)), bound)
    basis, offset = np.zeros((len(scale), len(free))), np.zeros(len(scale))
    basis[free, np.arange(len(free))] = 1.0
    basis[bound], offset[bound] = 0.0 - reduced[:, free], reduced[:, -1] + 0.0
    return basis, offset, free
