"""The data as the search sees them: whitened, with each term of w(t) in its place in the model."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from subspace_coint.data.sample import Sample
from subspace_coint.data.terms import Terms
from subspace_coint.linalg.factor import covariance_root, independence, r_factor
from subspace_coint.linalg.stacks import Array, Indices, blanked, inverse

_NO_SHOCK = 1e-12


class Places(NamedTuple):
    """Columns of w(t). The constant is also the mean, which is integrated out."""

    levels: list[int]  # added to the series
    drifts: list[int]  # added to the trends' steps
    exog: list[int]  # added to the innovations, as in a VECM


def places(terms: Terms) -> Places:
    """A trend in every series holds the drift already, so cases 4 and 5 need none of their own."""
    drifts = {"constant": [0], "trend": [1]}.get(terms.deterministic, [])
    levels = range(int(terms.has_constant), terms.seasonal.stop)
    return Places(list(levels), drifts, list(range(terms.seasonal.stop, terms.count)))


@dataclass(frozen=True, eq=False)
class Problem:
    """y(t) = origin + unit z(t), where the changes of z have covariance I.

    Rescaling or reordering the series only rotates z, and no step of the fit sees a rotation.
    """

    z: Array
    origin: Array
    unit: Array
    terms: Terms
    # The sample's w times `mixing`: columns of like size, and exog centred if a constant is free.
    w: Array
    mixing: Array

    @classmethod
    def of(cls, sample: Sample) -> Self:
        y, terms = sample.y, sample.terms
        mixing = np.eye(terms.count)
        if terms.case >= 3:
            exog = places(terms).exog
            mixing[0, exog] = -sample.w[:, exog].mean(axis=0)
        mixing /= np.abs(sample.w @ mixing).max(axis=0)
        w, given = sample.w @ mixing, len(terms.unrestricted)
        R = r_factor([w[1:, terms.unrestricted], np.diff(y, axis=1)])
        unit = covariance_root(R[:, given:, given:], sample.rows - 1)
        origin = y[:, 0] * terms.has_constant
        z = (y - origin[:, None]) @ inverse(unit).mT
        # If a series has no shock of its own, the likelihood has no maximum.
        shocks = independence(r_factor([w[1:], z[:, :-1], z[:, 1:]]))[:, -sample.series :]
        return cls(blanked(z, shocks.min(axis=1) < _NO_SHOCK), origin, unit, terms, w, mixing)

    def take(self, members: Indices) -> Self:
        return replace(
            self, z=self.z[members], origin=self.origin[members], unit=self.unit[members]
        )

    def profiled(self, trends: int) -> int:
        """The number of linear unknowns that are estimated, and not integrated out."""
        levels, drifts, exog = places(self.terms)
        starts = not self.terms.has_constant
        return (len(levels) + len(exog)) * self.z.shape[-1] + (len(drifts) + starts) * trends
