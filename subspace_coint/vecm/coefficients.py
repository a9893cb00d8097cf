"""The coefficients of a VECM, and the same model in innovations form.

Δy(t) = α β' [y(t−1); d(t)] + Γ₁ Δy(t−1) + … + Γₖ₋₁ Δy(t−k+1) + Φ q(t) + e(t)
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from subspace_coint.data.sample import Sample
from subspace_coint.data.terms import Terms
from subspace_coint.linalg.stacks import Array, column_norms, diagonal, inverse, some
from subspace_coint.model.forms import from_vecm
from subspace_coint.model.system import System

# Where innovations are more collinear than this, powers of A would lose six digits or more.
_COLLINEAR = 1e-2


@dataclass(frozen=True, eq=False)
class Vecm:
    """`beta` has rows for y and then d, `gamma` is (R, k − 1, m, m), and `phi` is (R, m, q)."""

    alpha: Array
    beta: Array
    gamma: Array
    phi: Array
    root: Array

    def in_basis(self, basis: Array) -> "Vecm":
        """The model of y basis. The root of Ω stays triangular if the basis is upper triangular."""
        m, back = basis.shape[-1], inverse(basis)
        beta = np.concatenate([back @ self.beta[:, :m], self.beta[:, m:]], axis=1)
        gamma = basis.mT[:, None] @ self.gamma @ back.mT[:, None]
        return Vecm(basis.mT @ self.alpha, beta, gamma, basis.mT @ self.phi, basis.mT @ self.root)

    def shifted(self, origin: Array, terms: Terms) -> "Vecm":
        """The model of y + origin."""
        m, beta, phi = origin.shape[-1], self.beta.copy(), self.phi.copy()
        offsets = origin[:, None, :] @ beta[:, :m]
        if terms.deterministic == "restricted-constant":
            beta[:, m] -= offsets[:, 0]
        elif terms.has_constant:
            phi[..., :1] -= self.alpha @ offsets.mT
        return replace(self, beta=beta, phi=phi)


def innovations_form(vecm: Vecm, sample: Sample, basis: Array | None) -> tuple[System, Array]:
    """The system for y, and x(1), from the VECM of y, or of y basis.

    The state is kept in a basis where the innovations are far from collinear. x(1) is as if y had
    always stood at its first value: the filter forgets it, but a simulation starts near the data.
    """
    terms, m, root = sample.terms, sample.series, vecm.root
    collinear = diagonal(root) < _COLLINEAR * column_norms(root.mT)
    if some(collinear):
        orthogonalising = inverse(root / diagonal(root)[:, None]).mT
        further = np.where(collinear[..., None].any(1, keepdims=True), orthogonalising, np.eye(m))
        vecm, basis = vecm.in_basis(further), further if basis is None else basis @ further
    long_run = vecm.alpha @ vecm.beta.mT
    D = terms.joined(vecm.phi, long_run[..., m:])
    system = from_vecm(long_run[..., :m], vecm.gamma, D, vecm.root)
    if basis is not None:
        back, K = inverse(basis).mT, system.K @ basis.mT
        system = replace(system, C=back @ system.C, D=back @ D, K=K, root=back @ vecm.root)
    return system, (_steady(system.order, m) @ (system.K @ sample.y[:, 0, :, None]))[..., 0]


@lru_cache(maxsize=32)
def _steady(order: int, series: int) -> Array:
    """(I − F)⁻¹, for the F that only shifts the state."""
    return np.kron(np.tri(order // series).T, np.eye(series)).astype(float)
