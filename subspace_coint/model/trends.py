"""The common trends of a model: an invariant subspace of A, and the projector on it."""

from dataclasses import replace
from typing import Literal

import numpy as np

from subspace_coint.linalg.equations import sylvester
from subspace_coint.linalg.spaces import complement, completed, graded_qr, invariant_subspace
from subspace_coint.linalg.stacks import (
    Array,
    Mask,
    finite,
    groups,
    inverse,
    solve,
    spectral_radius,
    svd,
)
from subspace_coint.model.system import System

# The trends belong to exact unit roots, to the roots nearest 1, or to the leading states.
TrendRule = Literal["unit", "nearest", "leading"]


def relations(system: System, trends: int, rule: TrendRule) -> tuple[Array, Mask]:
    """β = C₁⊥, and the members whose trends would split a complex pair of roots.

    Those, and all under the rule "leading", take the first columns of C as C₁.
    """
    loadings = system.C[..., :trends].copy()
    split_pair = np.zeros(len(loadings), bool)
    if 0 < trends < min(system.series, system.order) and rule != "leading":
        scaled = system.with_states_scaled(system.state_scales())
        if rule == "unit":
            loadings = scaled.C @ _null_spaces(scaled.A, trends)[0]
        else:
            for member, basis in enumerate(_nearest_one(scaled.A, trends)):
                split_pair[member] = basis.shape[1] > trends
                if not split_pair[member]:
                    loadings[member] = scaled.C[member] @ basis
    return complement(loadings, system.shock_sizes), split_pair


def trend_projector(system: System, trends: int, rule: TrendRule) -> Array:
    """The P that commutes with A and keeps the trends: x = P x + (I − P) x splits the state.

    Its trace counts the trends, and is one more than asked where a complex pair goes in whole.
    """
    if trends in (0, system.order):
        return np.zeros(system.A.shape) + np.eye(system.order) * bool(trends)
    scales = system.state_scales()
    A = system.with_states_scaled(scales).A
    if rule == "unit":
        right, left = _null_spaces(A, trends)
        P = right @ solve(left.mT @ right, left.mT)
    else:
        leading = [np.eye(system.order, trends)] * len(A)
        bases = leading if rule == "leading" else _nearest_one(A, trends)
        P = np.empty(A.shape)
        for (count,), alike in groups(np.array([basis.shape[1] for basis in bases])):
            Q = completed(np.stack([bases[member] for member in alike]))
            S, top, rest = Q.mT @ A[alike] @ Q, slice(count), slice(count, None)
            X = sylvester(S[:, top, top], S[:, rest, rest], S[:, top, rest])
            P[alike] = Q[..., top] @ (Q[..., top].mT + X @ Q[..., rest].mT)
    return P * scales[..., :, None] / scales[..., None, :]


def cycle_radius(system: System, P: Array) -> Array:
    """ρ(Aₛ): the modulus of the cycle's slowest root."""
    return spectral_radius(system.A - system.A @ P)


def long_run_impact(system: System, P: Array) -> Array:
    """The lasting effect of an innovation on the levels: C₁K₁ in trend-cycle form."""
    return system.C @ P @ system.K


def trend_cycle_form(system: System, P: Array, state: Array, exact: bool) -> tuple[System, Array]:
    """One model, and a state, in the basis where A = diag(A₁, Aₛ) and C₁ is orthonormal.

    With `exact` unit roots A₁ = I.
    """
    scales = system.state_scales()[0]
    count = round(float(np.trace(P[0])))
    left, _, right = np.linalg.svd(P[0] * scales / scales[:, None])
    basis = np.hstack([left[:, :count], right[count:].T])
    into, back = inverse(basis) / scales, scales[:, None] * basis
    C = system.C @ back
    loadings = C[0, :, :count]
    # More trends than series, or a trend that no series shows, leave no orthonormal C₁.
    if count and np.linalg.matrix_rank(loadings / system.shock_sizes.T) == count:
        C[0, :, :count], change = graded_qr(loadings)
        into[:count], back[:, :count] = change @ into[:count], back[:, :count] @ inverse(change)
    A = into @ system.A @ back
    A[:, :count, count:] = A[:, count:, :count] = 0
    if exact:
        A[:, :count, :count] = np.eye(count)
    moved = replace(system, A=A, B=into @ system.B, C=C, K=into @ system.K)
    return moved, state @ into.T


def _null_spaces(A: Array, count: int) -> tuple[Array, Array]:
    """The right and left null vectors of A − I."""
    left, _, right = svd(A - np.eye(A.shape[-1]))
    return right[..., -count:, :].mT, left[..., -count:]


def _nearest_one(A: Array, count: int) -> list[Array]:
    def choose(roots: np.ndarray) -> Mask:
        return np.abs(roots - 1).argsort().argsort() < count

    failed = np.full((A.shape[-1], count), np.nan)
    return [
        invariant_subspace(matrix, choose) if usable else failed
        for matrix, usable in zip(A, finite(A), strict=True)
    ]
