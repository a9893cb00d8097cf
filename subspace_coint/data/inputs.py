"""From the arguments that every estimator shares to a checked `Sample`."""

from typing import Any

import numpy as np

from subspace_coint.data.alignment import has_labels, on_rows
from subspace_coint.data.dates import season_of_first_row, skips_holidays
from subspace_coint.data.options import choice, require_room, require_width, whole
from subspace_coint.data.sample import Sample
from subspace_coint.data.table import Table, checked_table
from subspace_coint.data.terms import CASES, Terms
from subspace_coint.errors import DataError, warn
from subspace_coint.linalg.factor import independent_columns, r_factor
from subspace_coint.linalg.stacks import Array

MAX_SERIES = 200

_PLAIN: dict[str, Terms] = {case: Terms(case) for case in CASES}


def checked_sample(
    y: Any,
    *,
    deterministic: str = "constant",
    seasons: int | None = None,
    exog: Any = None,
    restricted_exog: Any = None,
) -> tuple[Sample, Table]:
    """A stack of one, and the labelled table that it came from."""
    table = checked_table(y)
    rows, series = table.values.shape
    if series > MAX_SERIES:
        raise DataError(
            f"There are {series:,} series in {rows:,} rows, and the limit is {MAX_SERIES} series. "
            "Choose fewer; or transpose the table, if time runs across it."
        )
    seasons = 0 if seasons is None or seasons == 0 else whole("seasons", seasons, 2, max(rows, 2))
    choice("deterministic", deterministic, CASES)
    if not seasons and exog is None and restricted_exog is None:
        return Sample(table.values[None], _PLAIN[deterministic]), table
    require_room(seasons * rows, f"Dummies for {seasons} seasons", "Use fewer seasons.")
    if seasons and skips_holidays(table.index):
        warn(
            "Seasons count the rows, so they slip by a day at each holiday in these dates. "
            "For the days of the week, pass dummies made from the dates as exog."
        )
    free_names, free = _regressors(exog, "exog", "x", table, has_labels(y))
    bound_names, bound = _regressors(restricted_exog, "restricted_exog", "z", table, has_labels(y))
    terms = Terms(
        _PLAIN[deterministic].deterministic,
        seasons,
        season_of_first_row(table.index, seasons),
        free_names,
        bound_names,
    )
    if not terms.regressors:
        return Sample(table.values[None], terms), table
    taken = [*map(str, table.names), *terms.names]
    if twice := [name for name in terms.regressors if taken.count(name) > 1]:
        raise DataError(
            f"The regressor {twice[0]} has the name of a series, a deterministic term or another "
            "regressor. Rename it, or drop it."
        )
    sample = Sample(table.values[None], terms, np.hstack([free, bound]))
    require_width(rows, terms.count, "exog")
    if rows > terms.count and (fault := redundant_term(sample)):
        raise DataError(f"{fault}. Leave it out.")
    return sample, table


def redundant_term(sample: Sample, first_row: int = 0) -> str | None:
    """Words on the first column of w that adds nothing to those before it."""
    w = sample.w[first_row:]
    lost = np.flatnonzero(~independent_columns(r_factor([w])[0]))
    if not lost.size:
        return None
    fault = "a combination of the other terms" if w[:, lost[0]].any() else "all zero"
    return f"The regressor {sample.terms.names[lost[0]]} is {fault}"


def _regressors(
    data: Any, option: str, prefix: str, y: Table, labelled: bool
) -> tuple[tuple[str, ...], Array]:
    if data is None or getattr(data, "shape", ())[1:] == (0,):
        return (), np.empty((len(y.index), 0))
    table = on_rows(data, option, y.index, y.order, prefix=prefix, same_labels=labelled)
    return tuple(map(str, table.names)), table.values
