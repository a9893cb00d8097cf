"""From a user's table to a labelled fit, by any method of the table."""

from typing import Any

from subspace_coint.api.estimation import estimate
from subspace_coint.api.failure import explain_failure
from subspace_coint.api.fit import Fit
from subspace_coint.api.methods import METHODS, resolve
from subspace_coint.data.inputs import checked_sample
from subspace_coint.data.sample import Sample
from subspace_coint.data.table import Table
from subspace_coint.errors import OptionError, warn
from subspace_coint.model.estimate import Estimate


def fit(
    method: str,
    y: Any,
    *,
    rank: int | None = None,
    deterministic: str = "constant",
    seasons: int | None = None,
    exog: Any = None,
    restricted_exog: Any = None,
    **options: Any,
) -> Any:
    check_restricted(method, restricted_exog)
    sample, table = checked_sample(
        y, deterministic=deterministic, seasons=seasons, exog=exog, restricted_exog=restricted_exog
    )
    found = next(estimate(method, sample, rank, options), None)
    if found is None:
        raise explain_failure(METHODS[method].title, sample, table.names, options)
    result = labelled(method, found, sample, table, options, rank is None)
    for caution in result._cautions():
        warn(caution)
    return result


def labelled(
    method: str,
    found: Estimate,
    sample: Sample,
    table: Table,
    options: dict[str, Any],
    rank_chosen: bool,
) -> Fit:
    return resolve(METHODS[method].result)(
        method=method,
        _estimate=found,
        _sample=sample,
        _table=table,
        _options=dict(options),
        _rank_chosen=rank_chosen,
        _fitted_rows=sample.rows,
    )


def check_restricted(method: str, restricted_exog: Any) -> None:
    if restricted_exog is not None and method != "johansen":
        raise OptionError(f"Only johansen takes restricted_exog. For {method}, pass them as exog.")
