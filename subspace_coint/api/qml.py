"""The public `qml`, and its labelled result."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from subspace_coint.api import fit_summary
from subspace_coint.api.fit import Fit
from subspace_coint.api.fitting import fit
from subspace_coint.data.table import checked_table
from subspace_coint.errors import OptionError
from subspace_coint.report.blocks import Block, Facts

if TYPE_CHECKING:
    from subspace_coint.data.terms import Deterministic


def qml(
    y: Any,
    *,
    rank: int | None = None,
    deterministic: Deterministic = "constant",
    seasons: int | None = None,
    exog: Any = None,
    order: int | None = None,
    penalty: bool = True,
    initial: Fit | None = None,
    max_lags: int | None = None,
) -> QmlFit:
    """Quasi-maximum likelihood: the exact Gaussian likelihood, with m − rank unit roots.

    `order` is the number of states, by default chosen by BIC. The penalty shrinks the model
    towards a random walk and keeps its roots off the unit circle; `penalty=False` gives the plain
    likelihood. `initial` is any fit of the same series to start from, whose rank and order are
    then the defaults.
    """
    options = dict(locals())
    if isinstance(initial, Fit):
        _require_same_order_of_series(initial, checked_table(y).names)
        options["rank"] = initial.rank if rank is None else rank
    return fit("qml", **options)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class QmlFit(Fit):
    """Its `loglik` is the exact one of the differences, without the penalty.

    That compares between `qml` fits of any order and rank, with the same data and terms.
    """

    def __post_init__(self) -> None:
        # The start has done its work. A saved fit need not carry it, nor a bootstrap use it.
        options = {name: value for name, value in self._options.items() if name != "initial"}
        object.__setattr__(self, "_options", options)

    @property
    def converged(self) -> bool:
        """Whether the search ended at a minimum, which may be a local one."""
        return not self.flags["not_converged"]

    def _cautions(self) -> Iterator[str]:
        yield from fit_summary.cautions(self)
        if not self.converged:
            cure = "a lower order or rank" if self.settings["penalty"] else "penalty=True"
            yield (
                "The search did not converge, so this is only the best model that it met. "
                f"Try {cure}, or go on from here with initial=fit."
            )

    def _blocks(self) -> Iterator[Block]:
        search = {
            "Likelihood": "exact, penalised" if self.settings["penalty"] else "exact, plain",
            "Search": "converged" if self.converged else "not converged",
        }
        heading, _, *rest = fit_summary.blocks(self)
        facts = fit_summary.conventions(self)
        facts["States"] += ", by BIC" if self.criteria else ""
        yield from (heading, Facts(facts | search), *rest)


def _require_same_order_of_series(initial: Fit, names: tuple[Any, ...]) -> None:
    theirs = initial._table.names
    if list(theirs) != list(names) and set(theirs) == set(names):
        raise OptionError(
            f"initial has the series in another order: {', '.join(map(str, theirs))}. "
            "Put the data's columns in that order."
        )
