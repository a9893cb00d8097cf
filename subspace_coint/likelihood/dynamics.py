"""All that the objective needs of one stable matrix, from one eigenvalue problem and its squares.

The search evaluates these thousands of times on small matrices, where the number of NumPy calls
sets the speed. `linalg.recursion` and `linalg.equations` share no work between their calls.
"""

from functools import cached_property

import numpy as np

from subspace_coint.linalg.stacks import Array, blanked, eigvals, inverse

# A recursion advances this many rows by one matrix product; its length must be a multiple.
BLOCK = 4
_BLOCK_DOUBLINGS = 2
_LAG = np.arange(BLOCK) - np.arange(BLOCK)[:, None]
_LARGEST_ROOT = 1 - 1e-7


class Dynamics:
    """A stack of matrices F. Every result is NaN for a member with a root on or past the circle."""

    def __init__(self, F: Array) -> None:
        self.roots = eigvals(F)
        radius = np.abs(self.roots).max(axis=-1, initial=0.0)
        stable = radius < _LARGEST_ROOT
        self.F = blanked(F, ~stable)
        # So many terms of a geometric series leave a tail far below rounding. More add nothing,
        # so that a member's result does not depend on the slowest root in its stack.
        terms = F.shape[-1] + 50 / (1 - radius.max(where=stable, initial=0.0))
        self._squares = [self.F]
        for _ in range(int(terms).bit_length() - 1):
            self._squares.append(self._squares[-1] @ self._squares[-1])
        self._transposes = [square.mT.copy() for square in self._squares]

    def stein(self, Q: Array, *, transposed: bool = False) -> Array:
        """The X with X = F X F' + Q, or with X = F'X F + Q."""
        for square, transpose in zip(self._squares, self._transposes, strict=True):
            Q = Q + (transpose @ Q @ square if transposed else square @ Q @ transpose)
        return Q

    def barrier(self) -> tuple[Array, Array]:
        """b(F) = −log det(I − F⊗F) = −Σ log(1 − λᵢλⱼ), and its gradient 2 Σ λᵢ (I − λᵢF')⁻¹."""
        roots = self.roots
        value = -np.log(np.abs(1 - roots[:, :, None] * roots[:, None, :])).sum(axis=(1, 2))
        roots = roots[:, :, None, None]
        gaps = np.eye(roots.shape[1]) - roots * self._transposes[0][:, None]
        resolvents = inverse(gaps)  # type: ignore[arg-type]
        return value, 2 * (roots * resolvents).real.sum(axis=1)

    def forward(self, inputs: Array) -> Array:
        """x(t) = F x(t−1) + u(t) from x(0) = 0, for inputs (R, columns, T, n)."""
        within, onward, _ = self._block_maps
        states, ends = self._within_blocks(inputs, within, slice(-inputs.shape[-1], None))
        carried = np.zeros_like(ends)
        carried[:, :, 1:] = ends[:, :, :-1]
        for step, transpose in self._block_steps(self._transposes, ends.shape[2]):
            carried[:, :, step:] += times(carried, transpose)[:, :, :-step]
        states += times(carried, onward)
        return states.reshape(inputs.shape)

    def backward(self, inputs: Array) -> Array:
        """λ(t) = F'λ(t+1) + u(t) from λ(T+1) = 0: the adjoint of `forward`."""
        within, _, back = self._block_maps
        states, ends = self._within_blocks(inputs, within.mT.copy(), slice(inputs.shape[-1]))
        carried = np.zeros_like(ends)
        carried[:, :, :-1] = ends[:, :, 1:]
        for step, square in self._block_steps(self._squares, ends.shape[2]):
            carried[:, :, :-step] += times(carried, square)[:, :, step:]
        states += times(carried, back)
        return states.reshape(inputs.shape)

    @staticmethod
    def _within_blocks(inputs: Array, within: Array, end: slice) -> tuple[Array, Array]:
        count, columns, rows, order = inputs.shape
        states = times(inputs.reshape(count, columns, rows // BLOCK, BLOCK * order), within)
        return states, states[..., end]

    @staticmethod
    def _block_steps(squares: list[Array], blocks: int) -> list[tuple[int, Array]]:
        needed = squares[_BLOCK_DOUBLINGS:][: (blocks - 1).bit_length()]
        return [(1 << doubling, square) for doubling, square in enumerate(needed)]

    @cached_property
    def _block_maps(self) -> tuple[Array, Array, Array]:
        """A block's response to its own inputs, to the state before it, and to the one after."""
        count, order, _ = self.F.shape
        powers = np.zeros((count, 2 * BLOCK, order, order))
        powers[:, 0] = np.eye(order)
        for power in range(BLOCK):
            np.matmul(powers[:, power], self._transposes[0], out=powers[:, power + 1])
        wide = BLOCK * order
        # A negative lag picks one of the zeros at the end.
        within = powers[:, _LAG].swapaxes(2, 3).reshape(count, wide, wide)
        onward = powers[:, 1 : BLOCK + 1].swapaxes(1, 2).reshape(count, order, wide)
        back = powers[:, BLOCK:0:-1].reshape(count, wide, order).mT.copy()
        return within, onward, back


def flat(columns: Array) -> Array:
    """(R, columns, T, n) as one tall matrix for each member."""
    count, number, rows, width = columns.shape
    return columns.reshape(count, number * rows, width)


def times(columns: Array, matrices: Array) -> Array:
    """Every row of (R, columns, T, n) times its member's matrix."""
    product = flat(columns) @ np.ascontiguousarray(matrices)
    return product.reshape(*columns.shape[:3], matrices.shape[-1])
