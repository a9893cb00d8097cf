"""The numbers that an estimator works on."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from subspace_coint.data.terms import Terms
from subspace_coint.linalg.stacks import Array, Indices


@dataclass(frozen=True, eq=False)
class Sample:
    """A stack y of shape (R, T, m). Its members share `exog`: a column for each regressor."""

    y: Array
    terms: Terms
    exog: Array | None = None

    @property
    def size(self) -> int:
        return self.y.shape[0]

    @property
    def rows(self) -> int:
        return self.y.shape[1]

    @property
    def series(self) -> int:
        return self.y.shape[2]

    @cached_property
    def w(self) -> Array:
        return self.terms.matrix(self.rows, self.exog)

    def w_with_future(self, steps: int, exog: Array | None) -> Array:
        return np.concatenate([self.w, self.terms.matrix(steps, exog, after=self.rows)])

    def take(self, members: Indices) -> "Sample":
        """The members at these positions, which must be in rising order."""
        return self if len(members) == self.size else replace(self, y=self.y[members])

    def head(self, rows: int) -> "Sample":
        return Sample(self.y[:, :rows], self.terms, None if self.exog is None else self.exog[:rows])
