"""A user's data, placed on a model's own clock."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from subspace_coint.data.alignment import by_name, has_labels, later_regressors
from subspace_coint.data.dates import (
    date_label,
    future_dates,
    is_dated,
    is_numbered,
    periods_per_year,
    rows_until,
    season_of_first_row,
)
from subspace_coint.data.sample import Sample
from subspace_coint.data.table import Table, checked_table
from subspace_coint.data.terms import Terms
from subspace_coint.errors import DataError, counted, warn
from subspace_coint.model.start import start_error
from subspace_coint.model.system import System

# Of `start_error`: past the first, x(1) is not determined; past the second, the bands mislead.
_OPEN, _ROUGH = 1e8, 0.25


class Labels(NamedTuple):
    """What a fitted model knows of its data."""

    names: tuple[Hashable, ...]
    index: pd.Index


class Placed(NamedTuple):
    """In `system` and `sample`, time counts from the first row of the data."""

    system: System
    sample: Sample
    table: Table


def placed(
    system: System,
    terms: Terms,
    labels: Labels | None,
    y: Any,
    regressors: tuple[Any, Any],
    steps: int = 0,
) -> Placed:
    """The `regressors`, unrestricted and restricted, must reach `steps` rows past y."""
    table = checked_table(y if labels is None else by_name(y, labels.names, "y"))
    index = table.index
    if len(table.names) != system.series:
        raise DataError(f"y has {len(table.names)} series, but the model has {system.series}.")
    by_calendar = terms.seasons == periods_per_year(index) and (
        labels is None or terms.seasons == periods_per_year(labels.index)
    )
    skipped = 0
    counts_rows = terms.has_trend or (terms.seasons and not by_calendar)
    if labels is not None and counts_rows and has_labels(y):
        skipped = _rows_skipped(labels.index, index)
    if by_calendar:
        terms = replace(terms, phase=season_of_first_row(index, terms.seasons))
    elif terms.seasons:
        terms = replace(terms, phase=(terms.phase + skipped) % terms.seasons)
    if terms.has_trend:
        B, D = system.B.copy(), system.D.copy()
        B[..., 0] += skipped * B[..., 1]
        D[..., 0] += skipped * D[..., 1]
        system = replace(system, B=B, D=D)
    if steps:
        index = index.append(future_dates(index, steps))
    values = later_regressors(terms, index, *regressors, table.order)
    return Placed(system, Sample(table.values[None], terms, values), table)


def require_known_state(system: System, rows: int) -> None:
    """Forecasts and cycles take the state as known, which needs enough rows of y."""
    error = start_error(system, rows)
    if error > _OPEN:
        more = range(rows + 1, system.order + 1)
        needed = next((count for count in more if start_error(system, count) <= _OPEN), None)
        if needed is not None:
            raise DataError(
                f"This model needs at least {needed} rows of y to find its state, but there "
                f"{'is' if rows == 1 else 'are'} {rows}. Pass more of the past."
            )
    if error > _ROUGH:
        warn(
            f"With {counted(rows, 'row')} of y, the model's state is known only roughly, so the "
            "errors are larger than the results say. Pass more of the past."
        )


def _rows_skipped(fitted: pd.Index, index: pd.Index) -> int:
    """Data whose labels say nothing of the fitted ones are taken to start where those did."""
    numbers = is_numbered(fitted) and is_numbered(index) and index[0] != 0
    if is_dated(fitted) != is_dated(index) and not numbers:
        return 0
    if (skipped := rows_until(fitted, index[:1])) is None:
        raise DataError(
            f"The model's trend and seasons count from {date_label(fitted, 0)}, and y's first "
            f"label, {date_label(index, 0)}, cannot be counted from there. Start y at one of "
            "the fitted rows, or pass an array to count from its own first row."
        )
    return skipped
