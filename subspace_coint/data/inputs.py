"""From the arguments that every estimator shares to a checked `Sample`."""

from typing import Any

import numpy as np
import pandas as pd

from subspace_coint.data.dates import date_label, is_dated, season_of_first_row
from subspace_coint.data.options import choice, require_room, require_width, whole
from subspace_coint.data.sample import Sample
from subspace_coint.data.table import Table, checked_table
from subspace_coint.data.terms import CASES, Terms
from subspace_coint.errors import DataError, OptionError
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
    free_names, free = _regressors(exog, "exog", "x", table)
    bound_names, bound = _regressors(restricted_exog, "restricted_exog", "z", table)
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


def later_regressors(
    terms: Terms, index: pd.Index, exog: Any, restricted_exog: Any
) -> Array | None:
    """The values of a model's own regressors at other dates, in the model's order."""
    parts = []
    for option, names, given in (
        ("exog", terms.exog, exog),
        ("restricted_exog", terms.restricted_exog, restricted_exog),
    ):
        if names and given is None:
            raise OptionError(
                f"The model needs the values of {', '.join(names)} from {date_label(index, 0)} "
                f"to {date_label(index, -1)}. Pass them as {option}=."
            )
        if given is not None and not names:
            raise OptionError(f"{option} was given, but the model has none. Leave it out.")
        if names:
            parts.append(_on_rows(by_name(given, names, option), option, "x", index).values)
    return np.hstack(parts) if parts else None


def by_name(data: Any, names: tuple[Any, ...], what: str) -> Any:
    """The data with these columns in this order. Only unnamed columns are taken by position."""
    if isinstance(data, pd.DataFrame | dict):
        frame = pd.DataFrame(data)
        labels = {str(label): label for label in frame.columns}
        absent = [str(name) for name in names if str(name) not in labels]
        if not absent:
            return frame[[labels[str(name)] for name in names]]
        if not isinstance(frame.columns, pd.RangeIndex):
            raise DataError(
                f"{what} has no column called {absent[0]}; it has {', '.join(labels)}. "
                f"Name its columns {', '.join(map(str, names))}."
            )
    table = checked_table(data, missing=True)
    if len(table.names) != len(names):
        raise DataError(
            f"{what} has {len(table.names)} columns, but the model has {len(names)}: "
            f"{', '.join(map(str, names))}."
        )
    if isinstance(data, pd.DataFrame | pd.Series):
        return pd.DataFrame(table.values, index=table.index, columns=list(names))
    return pd.DataFrame(table.values, columns=list(names))


def _regressors(data: Any, option: str, prefix: str, y: Table) -> tuple[tuple[str, ...], Array]:
    if data is None or getattr(data, "shape", ())[1:] == (0,):
        return (), np.empty((len(y.index), 0))
    table = _on_rows(data, option, prefix, y.index, y.order, same_labels=True)
    return tuple(map(str, table.names)), table.values


def _on_rows(
    data: Any,
    option: str,
    prefix: str,
    index: pd.Index,
    order: Any = None,
    same_labels: bool = False,
) -> Table:
    """Regressors are matched by date where both sides have dates, and otherwise by position."""
    if isinstance(data, pd.DataFrame | pd.Series):
        if is_dated(data.index) and is_dated(index):
            return checked_table(_at_dates(data, option, index), prefix=prefix)
        if same_labels and data.index.is_unique and index.isin(data.index).all():
            return checked_table(data.loc[index], prefix=prefix)
    table = checked_table(data, prefix=prefix)
    if len(table.values) != len(index):
        raise DataError(
            f"{option} has {len(table.values)} rows, but {len(index)} are needed: one for each "
            f"row from {date_label(index, 0)} to {date_label(index, -1)}."
        )
    return table if order is None else Table(table.values[order], table.names, index)


def _at_dates(data: Any, option: str, index: pd.Index) -> Any:
    own = data.index
    if isinstance(own, pd.DatetimeIndex) and isinstance(index, pd.PeriodIndex):
        own = own.tz_localize(None).to_period(index.freq)
    wanted = index
    if isinstance(own, pd.PeriodIndex) and isinstance(index, pd.DatetimeIndex):
        wanted = index.tz_localize(None).to_period(own.freq)
    if not own.is_unique or not wanted.is_unique:
        raise DataError(f"{option} needs exactly one row for each date of the series. Resample it.")
    rows = own.get_indexer(wanted)
    if (rows < 0).any():
        absent = date_label(index, int(np.argmax(rows < 0)))
        raise DataError(f"{option} has no row for {absent}. Extend it, or shorten the sample.")
    return data.iloc[rows].set_axis(index)
