"""What a set of restrictions on α and β implies, whatever the data.

Π = αβ' is unchanged by the rotation (αQ⁻ᵀ, βQ). The rotations that the restrictions allow are the
null space of the Jacobian of Π in the free parameters (Boswijk and Doornik 2004). Their number
gives the Jacobian's rank, and so the degrees of freedom; β is identified if there are none.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from subspace_coint.errors import OptionError
from subspace_coint.linalg.stacks import Array, Mask, column_norms
from subspace_coint.vecm.restrictions.family import Family, column_space
from subspace_coint.vecm.restrictions.problem import Problem

_NEGLIGIBLE = 1e-10


@dataclass(frozen=True, eq=False)
class Relaxation:
    """The nearest wider hypothesis that has a closed form: β = (known, Hφ) and α = Bθ."""

    known: Array
    H: Array
    B: Array
    df: int


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """Linear restrictions on α, m × r, and on β, which has the rows of restricted terms too."""

    alpha: Family
    beta: Family

    @classmethod
    def unrestricted(cls, problem: Problem, rank: int) -> Hypothesis:
        """No restrictions yet, on the scales of a stack's first member."""
        shocks, levels = column_norms(problem.Ryy[0]), column_norms(problem.Rxx[0])
        return cls(Family.whole(1 / shocks, rank), Family.whole(levels, rank))

    def check(self) -> None:
        """Refuse restrictions under which Π cannot have rank r."""
        m, r = self.alpha.offset.shape
        if self.alpha.values.any():
            raise OptionError(
                "A restriction on alpha must have no constant, as in alpha[x] = 0 or "
                "alpha[x, 1] = 2 * alpha[y, 1]. Fix the scale of a relation through beta."
            )
        alpha, beta = self._generic
        sizes = np.maximum(self.sizes(beta), np.finfo(float).tiny)
        for name, matrix in (("beta", beta[:m] / sizes), ("alpha", alpha * sizes)):
            if np.linalg.matrix_rank(_unit_rows(matrix), _NEGLIGIBLE) < r:
                raise OptionError(
                    f"The restrictions leave {name} fewer than {r} independent columns, so the "
                    f"rank could not be {r}. Drop one, or give it for one relation only, as in "
                    f"{name}[x, 1]."
                )

    def rotations(self, alpha: Array, beta: Array) -> Array:
        """A basis, (count, r, r), of the D for which I + D keeps the restrictions at this point.

        D acts on relations of unit size.
        """
        r = beta.shape[1]
        slopes, _ = self.linearised(alpha[None], beta[None])
        _, values, directions = np.linalg.svd(np.vstack([slopes[0], np.zeros(r * r)]))
        rank = int(np.sum(values > _NEGLIGIBLE))
        return directions[rank:].reshape(r * r - rank, r, r)

    @property
    def identified(self) -> bool:
        return not len(self._freedom)

    @property
    def determined(self) -> Mask:
        """Which relations are identified, but for a factor: no other can be added to them."""
        r = self.beta.offset.shape[1]
        return np.asarray(np.all(np.abs(self._freedom * (1 - np.eye(r))) < 1e-8, axis=(0, 1)))

    @property
    def parameters(self) -> int:
        """The rank of the Jacobian: how many numbers in Π are free."""
        return len(self.alpha.basis) + len(self.beta.basis) - len(self._freedom)

    @property
    def df(self) -> int:
        p, r = self.beta.offset.shape
        return (len(self.alpha.scale) + p - r) * r - self.parameters

    def sizes(self, beta: Array) -> Array:
        """The size of each relation, free of units."""
        return np.abs(beta * self.beta.scale[:, None]).max(axis=-2)

    def group_sizes(self, beta: Array) -> Array:
        """For each relation, the size of the largest in its group."""
        return (self.sizes(beta)[..., None, :] * self.groups).max(-1, initial=0) @ self.groups

    def linearised(self, alpha: Array, beta: Array) -> tuple[Array, Array]:
        """For stacks: the restrictions hold after the rotation I + D if slopes · vec D ≈ gaps."""
        sizes = self.sizes(beta)
        units = (sizes[:, None, :] / sizes[:, :, None])[:, None]
        slopes, gaps = [], []
        for family, matrix, moved in ((self.beta, beta, "Rkij"), (self.alpha, alpha, "Rkji")):
            rule = f"kpj,Rpi->{moved}"
            # Each equation is measured against its own terms, so that the units cancel.
            terms = np.einsum(rule, np.abs(family.weights), np.abs(matrix)) * units
            terms = terms.max(axis=(2, 3), initial=0)
            terms[terms == 0] = 1.0
            slope = np.einsum(rule, family.weights, matrix) * units / terms[..., None, None]
            gap = (family.values - np.einsum("kpj,Rpj->Rk", family.weights, matrix)) / terms
            slopes.append(slope.reshape(*gap.shape, beta.shape[2] ** 2))
            gaps.append(gap if family is self.beta else -gap)
        return np.concatenate(slopes, axis=1), np.concatenate(gaps, axis=1)

    @cached_property
    def groups(self) -> Mask:
        """Rows that mark the sets of relations tied by restrictions. Each set has one scale."""
        touched = np.concatenate([self.alpha.basis.any(axis=1), self.beta.basis.any(axis=1)])
        r = touched.shape[1]
        tied = touched.T @ touched | np.eye(r, dtype=bool)
        return np.unique(np.linalg.matrix_power(tied, r), axis=0)[::-1]

    @cached_property
    def directions(self) -> Array:
        """A basis for β with every scale set free.

        Fixing a coefficient at 1 hides the points where it changes sign at infinity, and a search
        that must cross them never ends (Doornik 2018). Π is the same without it.
        """
        offsets = self.beta.offset * self.groups[:, None, :]
        return np.concatenate([self.beta.basis, offsets[offsets.any(axis=(1, 2))]])

    @cached_property
    def spaces(self) -> list[Array]:
        """For each relation, columns that span where it may lie."""
        return [column_space(columns, self.beta.scale) for columns in self.directions.T]

    @cached_property
    def relaxation(self) -> Relaxation:
        p, r = self.beta.offset.shape
        scale, m = self.beta.scale, len(self.alpha.scale)
        known = np.hstack([np.zeros((p, 0)), *(one for one in self.spaces if one.shape[1] == 1)])
        whole = column_space(np.hstack(self.spaces), scale)
        H = whole[:, _independent(np.hstack([known, whole]) * scale[:, None], known.shape[1])]
        B = column_space(np.hstack(list(self.alpha.basis)), self.alpha.scale)
        s = known.shape[1]
        df = (p - r) * s + (p - whole.shape[1]) * (r - s) + (m - B.shape[1]) * r
        return Relaxation(known, H, B, df)

    @cached_property
    def _generic(self) -> tuple[Array, Array]:
        """A point in general position. The ranks found there hold almost everywhere."""
        random = np.random.default_rng(0)

        def draw(family: Family) -> Array:
            sizes = np.abs(family.basis * family.scale[:, None]).max((1, 2), initial=0)
            return np.tensordot(random.normal(size=len(sizes)) / sizes, family.basis, axes=1)

        fixed = self.group_sizes(self.beta.offset)
        fixed[fixed == 0] = 1.0
        return draw(self.alpha) / fixed, self.beta.offset + draw(self.beta) * fixed

    @cached_property
    def _freedom(self) -> Array:
        return self.rotations(*self._generic)


def _unit_rows(matrix: Array) -> Array:
    lengths = np.linalg.norm(matrix, axis=1, keepdims=True)
    return matrix / np.where(lengths > 0, lengths, 1.0)


def _independent(columns: Array, given: int) -> list[int]:
    """Which of the later columns best complete the first `given` to a basis of the later ones."""
    rest = _unit_rows(columns.T)
    chosen = []
    for step in range(len(rest) - given):
        lengths = np.linalg.norm(rest, axis=1)
        best = step if step < given else int(np.argmax(lengths))
        direction = rest[best] / lengths[best]
        rest = rest - np.outer(rest @ direction, direction)
        chosen.append(best - given)
    return sorted(chosen[given:])
