"""One method on a stack of data sets, with results as arrays."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from subspace_coint.api.estimation import estimate
from subspace_coint.api.failure import explain_failure
from subspace_coint.api.fit import Fit
from subspace_coint.api.fitting import check_restricted, labelled
from subspace_coint.api.forecasts import checked_steps
from subspace_coint.api.methods import METHODS
from subspace_coint.api.result import Result
from subspace_coint.data.alignment import later_regressors
from subspace_coint.data.dates import future_dates
from subspace_coint.data.options import require_room, whole
from subspace_coint.data.sample import Sample
from subspace_coint.data.stack import checked_stack
from subspace_coint.data.table import Table, checked_table
from subspace_coint.data.terms import Deterministic
from subspace_coint.errors import warn
from subspace_coint.linalg.stacks import Array, Indices, Mask
from subspace_coint.model.estimate import Estimate
from subspace_coint.model.normalization import choose_pivots, matching_alpha, normalized
from subspace_coint.report import blocks
from subspace_coint.report.figures.spread import spread_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class ManyFits(Result):
    """Arrays with a row for each member, which is NaN where it `failed`.

    `many[i]` is member i as a labelled `Fit`, or raises the error that says why it failed.
    """

    method: str
    _groups: tuple[Estimate, ...]
    _sample: Sample
    _table: Table
    _options: dict[str, Any]
    _rank: int | None
    # Each member's own row labels, if it came as a frame.
    _indexes: tuple[pd.Index, ...]

    @property
    def failed(self) -> Mask:
        return self.rank < 0

    @property
    def rank(self) -> Indices:
        """Each member's rank, or −1."""
        ranks = np.full(len(self), -1)
        for group in self._groups:
            ranks[group.members] = group.rank
        return ranks

    @property
    def beta(self) -> Array:
        """(R, m, r), normalised as a fit's is. Past a member's own rank, the columns are NaN."""
        return self._by_relation(lambda group, pivots: normalized(group.beta, pivots))

    @property
    def alpha(self) -> Array:
        return self._by_relation(lambda g, pivots: matching_alpha(g.loadings(), g.beta, pivots))

    @property
    def loglik(self) -> Array:
        return self._gathered((), lambda group: group.loglik)

    def forecast(self, steps: int, *, exog: Any = None, restricted_exog: Any = None) -> Array:
        """The mean forecasts, (R, steps, m)."""
        steps, sample = whole("steps", steps, 1), self._sample
        require_room(len(self) * steps * sample.series, f"{steps:,} steps", "Ask for fewer.")
        dates = future_dates(self._table.index, steps)
        future = later_regressors(sample.terms, dates, exog, restricted_exog)

        def mean(group: Estimate) -> Array:
            own = sample.take(group.members)
            return group.forecast(own, checked_steps(steps, group), future).mean[:, 0]

        with np.errstate(all="ignore"):
            means = self._gathered((steps, sample.series), mean)
        if overflowed := int((~np.isfinite(means[:, -1]).all(axis=-1) & ~self.failed).sum()):
            warn(f"{overflowed:,} fits are explosive, and their forecasts overflow.")
        return means

    def plot(self) -> Figure:
        """The spread of β's entries over the members; at rank 0, that of the likelihood."""
        entries = self._entries()
        varying = entries.loc[:, entries.nunique() > 1]
        return spread_figure(varying if varying.size else pd.DataFrame({"loglik": self.loglik}))

    def __len__(self) -> int:
        return self._sample.size

    def __getitem__(self, member: int) -> Fit:
        member = range(len(self))[member]
        sample = self._sample.take(np.array([member]))
        index = self._indexes[member] if self._indexes else None
        table = checked_table(pd.DataFrame(sample.y[0], index, list(self._table.names)))
        for group in self._groups:
            if (rows := np.flatnonzero(group.members == member)).size:
                own = replace(group.take(rows), members=np.zeros(1, int))
                return labelled(self.method, own, sample, table, self._options, self._rank is None)
        raise explain_failure(METHODS[self.method].title, sample, table.names, self._options)

    def _gathered(self, shape: tuple[int, ...], values: Callable[[Estimate], Array]) -> Array:
        result = np.full((len(self), *shape), np.nan)
        for group in self._groups:
            found = values(group)
            corner: list[slice] = [slice(length) for length in found.shape[1:]]
            result[:, *corner][group.members] = found
        return result

    def _by_relation(self, values: Callable[[Estimate, Indices], Array]) -> Array:
        width = max((group.rank for group in self._groups), default=self._rank or 0)
        switched = 0

        def normalised(group: Estimate) -> Array:
            nonlocal switched
            pivots = choose_pivots(group.beta, group.system.shock_sizes)
            switched += int((pivots != np.arange(group.rank)).any(axis=-1).sum())
            return values(group, pivots)

        result = self._gathered((self._sample.series, width), normalised)
        if switched:
            warn(
                f"In {switched:,} of {len(self):,} fits the relations cannot safely be solved for "
                "the first series, so β is normalised on others. Compare the members by "
                "subspace_angle, or put first the series that are firmly in the relations."
            )
        return result

    def _entries(self) -> pd.DataFrame:
        beta, names = self.beta, self._table.names
        labels = [f"beta[{name}, {j + 1}]" for name in names for j in range(beta.shape[-1])]
        return pd.DataFrame(beta.reshape(len(self), -1), columns=labels)

    def _blocks(self) -> Iterator[blocks.Block]:
        sample, terms = self._sample, self._sample.terms
        ranks, counts = np.unique(self.rank[~self.failed], return_counts=True)
        yield blocks.Heading(f"{METHODS[self.method].title} fits of {len(self):,} data sets")
        yield blocks.Facts(
            {
                "Each": f"{sample.rows:,} rows of {sample.series} series",
                "Deterministic": f"{terms.deterministic} (Johansen's case {terms.case})",
                "Ranks": ", ".join(f"{r} in {n:,}" for r, n in zip(ranks, counts, strict=True)),
                "Failed": f"{self.failed.sum():,}",
            }
        )
        if (entries := self._entries()).size:
            quartiles = entries.quantile([0.25, 0.5, 0.75]).T
            quartiles.columns = ["lower quartile", "median", "upper quartile"]
            yield blocks.Table(quartiles, title="β over the members")


def fit_many(
    stack: Any,
    method: str,
    *,
    rank: int | None = None,
    deterministic: Deterministic = "constant",
    seasons: int | None = None,
    exog: Any = None,
    restricted_exog: Any = None,
    **options: Any,
) -> ManyFits:
    """Fit every member of a stack (R, T, m), just as one call each would.

    `options` are the method's own. The members share the regressors. A member that fails is
    marked and counted, and leaves the others as they are.
    """
    check_restricted(method, restricted_exog)
    sample, table, indexes = checked_stack(
        stack,
        deterministic=deterministic,
        seasons=seasons,
        exog=exog,
        restricted_exog=restricted_exog,
    )
    found = tuple(estimate(method, sample, rank, options))
    many = ManyFits(method, found, sample, table, options, rank, indexes)
    if (failed := np.flatnonzero(many.failed)).size:
        warn(
            f"{failed.size:,} of {sample.size:,} fits failed, and their results are NaN. "
            f"Indexing the result, as in [{failed[0]}], says why."
        )
    return many
