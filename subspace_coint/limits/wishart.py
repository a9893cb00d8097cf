"""The exact law of the smallest root λ of det[W₁ − λW₂] = 0, the limit of Bierens' statistic.

W₁ and W₂ are independent c × c Wishart matrices with J degrees of freedom. Write each root as
λ = tan²(ψ/2). The angles have the density Π sinᴶ⁻ᶜψᵢ · Π |cos ψᵢ − cos ψⱼ|, and de Bruijn's (1955)
formula turns its integral over [ψ₀, π]ᶜ into the Pfaffian of

    A[i, j] = ∫∫ sign(t − s) fᵢ(s) fⱼ(t) ds dt        fᵢ(ψ) = sinᴶ⁻ᶜψ · Pᵢ(cos ψ)

for any polynomials Pᵢ of degrees 0 … c − 1. For odd c, A is bordered by the ∫fᵢ. Gegenbauer's
polynomials make the fᵢ orthogonal, and so keep A well conditioned.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from subspace_coint.limits.brownian import Array, neighbour_weights


def smallest_root_cdf(x: float, dimension: int, df: int) -> float:
    """The probability that the smallest root is at most x."""
    angle = 2 * math.atan(math.sqrt(x))
    above = _log_mass(angle, dimension, df) - _log_mass(0.0, dimension, df)
    return max(0.0, -math.expm1(above))


@lru_cache(maxsize=4096)
def smallest_root_quantile(probability: float, dimension: int, df: int) -> float:
    """The inverse of `smallest_root_cdf`, by bisection on the angle."""
    target = _log_mass(0.0, dimension, df) + math.log1p(-probability)
    low, high = 0.0, math.pi
    while high - low > 1e-10 * high:
        middle = (low + high) / 2
        low, high = (middle, high) if _log_mass(middle, dimension, df) > target else (low, middle)
    return math.tan(high / 2) ** 2


def _log_mass(angle: float, dimension: int, df: int) -> float:
    """The log of the Pfaffian on [angle, π]."""
    nodes, projection = _legendre(2 * df + 16)
    width = math.pi - angle
    f = width * projection @ _basis(angle + width * nodes, dimension, df - dimension)
    # In Legendre coefficients the double integral ties each degree to the next alone.
    half = 2 * f[1:].T @ (neighbour_weights(len(f) - 1)[:, None] * f[:-1])
    matrix = half - half.T
    if dimension % 2:
        matrix = np.block([[matrix, f[:1].T], [-f[:1], np.zeros((1, 1))]])
    return float(np.linalg.slogdet(matrix).logabsdet) / 2


def _basis(angles: Array, count: int, power: int) -> Array:
    """sinᵖψ times the first polynomials in cos ψ that are orthonormal under sin²ᵖ⁺²ψ."""
    cosine, order = np.cos(angles), power + 1
    previous, current, step = np.zeros_like(angles), np.sin(angles) ** power, 0.0
    columns = []
    for n in range(1, count + 1):
        columns.append(current)
        following = math.sqrt(n * (n + 2 * order - 1) / (4 * (n + order) * (n + order - 1)))
        previous, current = current, (cosine * current - step * previous) / following
        step = following
    return np.column_stack(columns)


@lru_cache(maxsize=8)
def _legendre(count: int) -> tuple[Array, Array]:
    """Gauss's nodes on [0, 1], and the map from values there to orthonormal coefficients."""
    nodes, weights = leggauss(count)
    scale = np.sqrt(2 * np.arange(count) + 1)
    return (nodes + 1) / 2, (legvander(nodes, count - 1) * scale).T * weights / 2
