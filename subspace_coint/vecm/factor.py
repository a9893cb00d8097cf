"""The R factor of Johansen's regression, which holds all that the data say about a VECM."""

from dataclasses import dataclass, replace

import numpy as np

from subspace_coint.data.dependence import NEARLY, dependences
from subspace_coint.data.hankel import lagged
from subspace_coint.data.sample import Sample
from subspace_coint.data.terms import Terms
from subspace_coint.linalg.canonical import Canonical, Solver, canonical
from subspace_coint.linalg.compensated import accurate_product
from subspace_coint.linalg.factor import independence, r_factor
from subspace_coint.linalg.stacks import Array, diagonal, every, finite, inverse

# A column with less of its own than this would cost the factor five digits.
_WEAK = 1e-5


@dataclass(frozen=True, eq=False)
class Factor:
    """R of [Z X Y], over the `rows` rows after the presample.

    Z = [unrestricted terms, Δy(t−1) … Δy(t−lags+1)], X = [y(t−1), restricted terms], Y = Δy(t).
    If `basis` is set, y stands for y basis − origin throughout.
    """

    R: Array
    terms: Terms
    series: int
    lags: int
    rows: int
    origin: Array | None = None
    basis: Array | None = None

    @property
    def given(self) -> int:
        """The width of Z."""
        return len(self.terms.unrestricted) + (self.lags - 1) * self.series

    @property
    def width(self) -> int:
        """The width of X."""
        return self.series + len(self.terms.restricted)

    def canonical(self, solver: Solver = "svd") -> Canonical:
        return canonical(self.R, self.given, self.width, solver)


def factor(sample: Sample, lags: int) -> Factor:
    y, rows, terms = sample.y, sample.rows, sample.terms
    changes = y[:, 1:] - y[:, :-1]
    w = sample.w[lags:]
    blocks = [
        w.take(terms.unrestricted, axis=1),
        *lagged(changes, lags - 1, lags - 1, rows - 1),
        y[:, lags - 1 : -1],
        w.take(terms.restricted, axis=1),
        changes[:, lags - 1 :],
    ]
    return Factor(r_factor(blocks), terms, sample.series, lags, rows - lags)


def precise_factor(sample: Sample, lags: int, solver: Solver = "svd") -> Factor:
    """The factor for the default solver, which loses no digits to high or near-collinear levels.

    Such series are first moved to their origin and made orthogonal, in twice the precision. The
    problem is the same in any basis. Exactly dependent series give NaN. The other solvers get the
    plain factor, as Doornik and O'Brien define them.
    """
    plain = factor(sample, lags)
    shares = independence(plain.R)
    if solver != "svd" or every(shares > _WEAK):
        return plain
    R = plain.R.copy()
    origin = np.zeros((sample.size, sample.series))
    basis = np.tile(np.eye(sample.series), (sample.size, 1, 1))
    for member in np.flatnonzero(finite(R) & (shares.min(axis=-1) <= _WEAK)):
        y = sample.y[member]
        found = dependences(y)
        if any(dependence.exact for dependence in found):
            R[member] = np.nan
            continue
        if any(dependence.share < NEARLY for dependence in found):
            basis[member] = _orthogonalising(y)
            y = accurate_product(y, basis[member])
        if sample.terms.has_constant:
            origin[member], y = y[0], y - y[0]
        R[member] = factor(replace(sample, y=y[None]), lags).R[0]
    return replace(plain, R=R, origin=origin, basis=basis)


def _orthogonalising(y: Array) -> Array:
    """The unit upper triangular M that leaves the changes of y M uncorrelated."""
    R = r_factor([np.ones((len(y) - 1, 1)), np.diff(y, axis=0)])[0, 1:, 1:]
    return inverse(R / diagonal(R)[:, None])
