"""The deterministic terms, as the subspace methods handle them.

A restricted constant or trend is regressed out of y first, and added back at the end. The other
terms are partialled out of every regression, and get their coefficients last. Drift is never
treated by detrending, which would throw away the best evidence on the relations.
"""

from dataclasses import dataclass, replace

import numpy as np

from subspace_coint.data.sample import Sample
from subspace_coint.linalg.stacks import Array, Indices


@dataclass(frozen=True, eq=False)
class Prepared:
    """`y` is the sample less D w. `free` lists the columns of w that are still to be fitted."""

    sample: Sample
    y: Array
    D: Array
    free: list[int]

    def take(self, members: Indices) -> "Prepared":
        if len(members) == len(self.y):
            return self
        return replace(self, sample=self.sample.take(members), y=self.y[members], D=self.D[members])


def prepare(sample: Sample) -> Prepared:
    terms, y = sample.terms, sample.y
    D = np.zeros((sample.size, sample.series, terms.count))
    if terms.has_constant:
        D[..., 0] = np.ones(sample.rows) @ y / sample.rows
        y = y - D[:, None, :, 0]
    if terms.deterministic == "restricted-trend":
        middle = sample.w[:, 1].mean()
        time = sample.w[:, 1] - middle
        D[..., 1] = time @ y / (time @ time)
        D[..., 0] -= middle * D[..., 1]
        y -= time[:, None] * D[:, None, :, 1]
    if terms.seasons and terms.restricts_polynomial:
        # Fitted alone, the level and the slope take up a part of the seasonal pattern.
        w = sample.w[:, : terms.seasonal.stop]
        change = np.linalg.pinv(w)[terms.polynomial] @ y
        D[..., terms.polynomial] += change.mT
        y -= w[:, terms.polynomial] @ change
    # Exogenous series shift the mean of the relations, which must then be fitted again.
    settled = terms.polynomial.stop if terms.restricts_polynomial and not terms.exog else 0
    return Prepared(sample, y, D, list(range(settled, terms.count)))
