"""The public `pooled`, and its labelled result."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from subspace_coint.api import fit_summary
from subspace_coint.api.fit import Fit
from subspace_coint.api.fitting import fit, labelled
from subspace_coint.data.options import whole
from subspace_coint.likelihood.pool import Model, Pool
from subspace_coint.report.blocks import Block, Facts, Note, Table

if TYPE_CHECKING:
    from subspace_coint.data.terms import Deterministic


def pooled(
    y: Any,
    *,
    rank: int | None = None,
    deterministic: Deterministic = "constant",
    seasons: int | None = None,
    exog: Any = None,
    max_lags: int | None = None,
) -> PooledFit:
    """The weighted average of `qml` fits of several orders and Johansen fits of several lags.

    With no `rank` it averages over the ranks too.
    """
    return fit("pooled", **locals())


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PooledFit(Fit):
    """An average of fits.

    Forecasts, residuals, trend, cycle, impulse responses and the long-run impact are weighted means
    over all the members. `rank` is the heaviest rank; `beta` and `alpha` are means within it; and
    `model`, `loglik` and `canonical_correlations` are those of its heaviest member.
    """

    _estimate: Pool

    @property
    def members(self) -> pd.DataFrame:
        """A row for each member, the heaviest first. `order` is its number of states."""
        rows = [
            {
                "method": model.method,
                "rank": model.fit.rank,
                "order": model.fit.system.order,
                "parameters": model.parameters,
                "objective": model.objective[0],
                "weight": model.weight[0],
            }
            for model in self._models
        ]
        return pd.DataFrame(rows).rename_axis("member")

    @property
    def rank_weights(self) -> pd.Series:
        """The weight of each rank from 0 to m. These serve forecasts: they are no test."""
        ranks = pd.RangeIndex(self._sample.series + 1, name="rank")
        return self.members.groupby("rank")["weight"].sum().reindex(ranks, fill_value=0.0)

    def member(self, number: int) -> Fit:
        """The fit in that row of `members`."""
        model = self._models[whole("number", number, 0, len(self._models) - 1)]
        own = labelled(model.method, model.fit, self._sample, self._table, {}, False)
        return replace(own, _fitted_rows=self._fitted_rows, _unrevised=self._unrevised)

    @property
    def _models(self) -> list[Model]:
        return sorted(self._estimate.models, key=lambda model: -model.weight[0])

    def _cautions(self) -> Iterator[str]:
        yield from fit_summary.cautions(self)
        if self._rank_chosen and self.rank == self._sample.series:
            yield (
                f"Full rank ({self.rank}) has the most weight, which says that every series is "
                "stationary. If they plainly trend, set a lower rank; if they do not drift, try "
                'deterministic="restricted-constant".'
            )

    def _blocks(self) -> Iterator[Block]:
        heading, _ = fit_summary.heading(self)
        facts = fit_summary.conventions(self)
        del facts["Log-likelihood"]
        if self._rank_chosen:
            facts["Rank"] = facts["Rank"].replace(";", ", the heaviest;", 1)
            shares = self.rank_weights.items()
            facts["Weight of each rank"] = ", ".join(f"{r}: {share:.0%}" for r, share in shares)
        yield from (heading, Facts(facts))
        formats: dict[Hashable, str] = {"objective": ".1f", "weight": ".3f"}
        note = "The order counts states: a Johansen member has one for each series and lag."
        yield Table(self.members, title="Members", note=note, formats=formats, name="members")
        yield from fit_summary.relations(self)
        if self.rank:
            yield Table(self.alpha, title="Adjustment (α), by relation")
        yield from map(Note, self._cautions())
