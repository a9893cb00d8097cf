"""Read the chosen series: their dates in order, and their values."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import pandas as pd

from subspace_coint.data.dates import date_label
from subspace_coint.data.reading.grid import Ints
from subspace_coint.data.reading.indexing import coarser, indexes, rows_between
from subspace_coint.data.reading.layout import Rows, Series
from subspace_coint.data.reading.request import Request, listed, option, quoted
from subspace_coint.data.reading.spellings import Kind
from subspace_coint.errors import DataError, OptionError


@dataclass(frozen=True)
class Column:
    values: pd.Series
    frequency: str  # "" where there are no dates


@dataclass(frozen=True)
class _Part:
    """The rows of one frequency."""

    positions: Ints
    index: pd.Index
    frequency: str


@contextmanager
def blaming(source: str) -> Iterator[None]:
    """Name the file in any complaint about its contents."""
    try:
        yield
    except DataError as error:
        raise DataError(f"{source}: {error}") from None


def extract(chosen: list[Series]) -> list[Column]:
    """The series within `start` and `end`, oldest first, with NaN for what is missing."""
    sharing: dict[Rows, list[Series]] = defaultdict(list)
    for series in chosen:
        sharing[series.rows].append(series)
    columns = {}
    for rows, members in sharing.items():
        request = rows.numbers.request
        with blaming(request.source):
            part = _in_order(rows, _within_sample(_one_frequency(rows, members), request))
            extras: set[str] = set()
            for series in members:
                columns[series.name] = _column(series, part, extras)
        if extras:
            request.note(f"Flags and signs beside numbers were ignored: {listed(sorted(extras))}.")
    return [columns[series.name] for series in chosen]


def _cells(series: Series, positions: Ints) -> tuple[Ints, int | Ints]:
    column = series.column
    return series.rows.rows[positions], column if isinstance(column, int) else column[positions]


def _one_frequency(rows: Rows, members: list[Series]) -> _Part:
    """The frequency asked for, or else the one at which the most series have the most values."""
    if rows.stamps is None:
        count = len(rows.rows)
        return _Part(np.arange(count), pd.RangeIndex(1, count + 1), "")
    parts = {name: _Part(positions, index, name) for positions, index, name in indexes(rows.stamps)}
    if len(parts) == 1:
        return parts.popitem()[1]
    kinds, request = rows.numbers.grid.kinds, rows.numbers.request
    counts = {
        name: Counter(
            {s.name: int((kinds[_cells(s, part.positions)] == Kind.NUMBER).sum()) for s in members}
        )
        for name, part in parts.items()
    }
    filled = [name for name in parts if counts[name].total()] or list(parts)
    if request.frequency in filled:
        return parts[request.frequency]
    best = max(filled, key=lambda name: (len(+counts[name]), counts[name].total()))
    if others := [name for name in filled if name != best]:
        request.note(
            f"There are rows of several frequencies ({listed(filled)}), and the {best} ones were "
            f"taken. To take others, set {option('frequency', others[-1])}."
        )
    return parts[best]


def _within_sample(part: _Part, request: Request) -> _Part:
    keep = rows_between(part.index, request.start, request.end)
    if not keep.any():
        ordered = part.index.sort_values()
        bounds = [option(k, v) for k, v in (("start", request.start), ("end", request.end)) if v]
        raise OptionError(
            f"No rows are left by {' and '.join(bounds)}: {request.source} runs from "
            f"{date_label(ordered, 0)} to {date_label(ordered, -1)}."
        )
    return part if keep.all() else _Part(part.positions[keep], part.index[keep], part.frequency)


def _in_order(rows: Rows, part: _Part) -> _Part:
    index, grid = part.index, rows.numbers.grid
    is_sorted = index.is_monotonic_increasing
    if not index.is_unique:
        second = int(index.duplicated().argmax())
        first = int((index == index[second]).argmax())
        one, other = rows.rows[part.positions[[first, second]]] + 1
        raise DataError(
            f"The date {date_label(index, second)} is a duplicate "
            f"({'columns' if grid.is_turned else 'lines'} {one} and {other}). Keep one row for "
            "each date, or add a column that names each row's series."
        )
    if is_sorted:
        return part
    if index.is_monotonic_decreasing:
        rows.numbers.request.note("The rows were newest first, and have been reversed.")
    elif rows.stamps is not None and rows.stamps.need_order:
        steps = np.diff(index.asi8)
        at = int((np.sign(steps) != np.sign(np.median(steps))).argmax()) + 1
        raise DataError(
            f"The date in {grid.place(rows.rows[part.positions[at]])} reads as "
            f"{date_label(index, at)}, which is out of order, and its spelling leaves room for "
            "doubt. Correct it, or write the dates as 1959-01-31."
        )
    else:
        rows.numbers.request.note("The rows were out of time order, and have been sorted.")
    order = index.argsort()
    return _Part(part.positions[order], index[order], part.frequency)


def _column(series: Series, part: _Part, extras: set[str]) -> Column:
    numbers = series.rows.numbers
    rows, column = _cells(series, part.positions)
    values, unread, found = numbers.read(rows, column, series.name)
    extras |= found
    if len(unread):
        at = unread[0]
        cell = rows[at], column if isinstance(column, int) else column[at]
        text, line = numbers.grid.text(*cell), cell[numbers.grid.is_turned] + 1
        more = f", nor are {len(unread) - 1} more of its cells" if len(unread) > 1 else ""
        cure = f"Correct it, or if it marks a missing value set {option('missing', text[:40])}"
        if len(unread) > len(rows) / 2:
            cure = f"Write plain numbers, or leave the series out with {option('columns')}"
        if numbers.grid.kinds[cell] == Kind.NUMBER:
            cure = f"Correct it, or check {option('decimal', numbers.request.decimal or '.')}"
        raise DataError(
            f"The text {quoted(text)} in {series.name} at {date_label(part.index, at)} "
            f"(line {line}) is not a number{more}. {cure}."
        )
    index, frequency = part.index, part.frequency
    if (absent := np.isnan(values)).any():
        lower, name = coarser(index[~absent], frequency)
        if name != frequency:
            index, frequency, values = lower, name, values[~absent]
    elif frequency in ("monthly", "quarterly") and len(index) > 3 and index[1] - 1 > index[0]:
        index, frequency = coarser(index, frequency)
    return Column(pd.Series(values, index, name=series.name), frequency)
