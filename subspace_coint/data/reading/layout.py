"""From a grid to its series, whether they stand in columns, in rows or in long form."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from subspace_coint.data.reading.body import Body, check_widths, find_body, note_skipped
from subspace_coint.data.reading.counters import keeps_time, undated
from subspace_coint.data.reading.date_spellings import Form, date_spelling
from subspace_coint.data.reading.grid import Grid, Ints, check_series_count
from subspace_coint.data.reading.header import Header, find_header
from subspace_coint.data.reading.long_form import Group, attributes, groups_of, note_changed_labels
from subspace_coint.data.reading.numbers import NumberReader
from subspace_coint.data.reading.request import Request, listed
from subspace_coint.data.reading.spellings import Kind, shape_of
from subspace_coint.data.reading.stamps import MONTHS_IN, Stamps
from subspace_coint.data.reading.timeline import Timeline, find_timelines, oriented
from subspace_coint.errors import DataError

_CLOSE = re.compile("^(close/last|last|price)$")
_PRICES = {"open", "high", "low", "close"}


@dataclass(frozen=True, eq=False)
class Rows:
    """Rows of a grid and their dates, which one or more series share."""

    numbers: NumberReader
    rows: Ints
    stamps: Stamps | None


@dataclass(frozen=True)
class Series:
    """Where a series lies. It is read only if it is wanted, which by default it may not be."""

    name: str
    aliases: tuple[str, ...]
    rows: Rows
    column: int | Ints
    left_out_as: str = ""


def find_series(grid: Grid, request: Request) -> list[Series]:
    if not (grid.kinds == Kind.NUMBER).any():
        raise DataError("There are no data rows: no cell holds a number.")
    if request.date_column is None:
        grid = oriented(grid)
    width = grid.kinds.shape[1]
    check_series_count(width)
    timelines = find_timelines(grid, request)
    if not timelines:
        return list(_table(grid, None, list(range(width)), request))
    starts = [0] + [timeline.columns[0] for timeline in timelines[1:]]
    if grid.is_turned:  # the lines above the dates are titles, unless they are full of numbers
        first = min(timelines[0].columns)
        starts[0] = (
            0 if ((grid.kinds[:, :first] == Kind.NUMBER).mean(axis=0) > 0.5).any() else first
        )
    return [
        series
        for timeline, begin, end in zip(timelines, starts, [*starts[1:], width], strict=True)
        for series in _table(
            grid, timeline, [j for j in range(begin, end) if j not in timeline.columns], request
        )
    ]


def _table(
    grid: Grid, timeline: Timeline | None, columns: list[int], request: Request
) -> Iterator[Series]:
    body = find_body(grid, timeline, columns)
    check_widths(grid, body)
    header = find_header(grid, body, timeline.columns if timeline else [])
    note_skipped(grid, body, header.rows, request)
    stamps = timeline.stamps[body.rows] if timeline else None
    counters = [j for j in body.numeric if keeps_time(grid, body, header, j)]
    if stamps is None:
        body = undated(grid, body, header, counters, request)
    has_names = any(map(header.name, body.numeric))
    reasons = {
        j: "they have no name" if has_names and not header.name(j) else "" for j in body.numeric
    }
    reasons |= dict.fromkeys(counters, "they count or date the rows")
    groups = groups_of(grid, body, header, stamps, request)
    keys = groups[0].columns
    values = [j for j in body.numeric if j not in keys]
    _note_other_columns(grid, body, header, keys, request)
    names = _names(header, values, reasons)
    for j in attributes(grid, body, header, groups, [j for j in values if not reasons[j]]):
        reasons[j] = "they are constant, or describe the values"
    note_changed_labels(grid, body, header, groups, request)
    numbers = NumberReader(grid, body.rows, [j for j in values if not reasons[j]], request)
    seasons = _season_columns(header, body, stamps)
    for group in groups:
        dates = None if stamps is None else stamps[group.positions]
        rows = Rows(numbers, body.rows[group.positions], dates)
        if seasons:
            yield _unfolded(rows, group, *seasons)
            continue
        for column in values:
            alone = bool(keys) and not reasons[column] and len(numbers.columns) == 1
            own = [
                names[column],
                *(level.get(column, "") for level in header.levels + header.others),
            ]
            name = group.name if alone else f"{names[column]} {group.name}".strip()
            aliases = (*own, f"{header.name(column)} {group.name}".strip(), *group.aliases)
            yield Series(name, tuple(filter(None, aliases)), rows, column, reasons[column])


def _note_other_columns(
    grid: Grid, body: Body, header: Header, keys: list[int], request: Request
) -> None:
    text = [j for j in body.textual if j not in keys and grid.kinds[body.rows[0], j] != Kind.DATE]
    if text and not grid.is_turned:
        names = listed(header.name(j) or f"column {j + 1}" for j in text)
        request.note(f"Left out, because they hold text: {names}.")
    is_series = [j for j in body.empty if not grid.is_turned or j > body.numeric[0]]
    if empty := [name for j in is_series if (name := header.name(j))]:
        request.note(f"Left out, because they are empty: {listed(empty)}.")


def _names(header: Header, columns: list[int], reasons: dict[int, str]) -> dict[int, str]:
    """Each column's name. Of a table of prices, only the closing ones are wanted by default."""
    wanted = [j for j in columns if not reasons[j]]
    names = {j: header.name(j) or f"column {j + 1}" for j in columns}
    if not header.levels:
        names |= {j: f"y{count}" for count, j in enumerate(wanted, 1)}
    for level in header.levels:
        labels = {j: _CLOSE.sub("close", level.get(j, "").lower()) for j in wanted}
        if set(labels.values()) >= _PRICES:
            rest = [other for other in header.levels if other is not level] or header.others[:1]
            for j in wanted:
                if labels[j] == "close":
                    names[j] = " ".join(other.get(j, "") for other in rest).strip() or names[j]
                else:
                    reasons[j] = "the Close prices were chosen"
    return names


def _season_columns(
    header: Header, body: Body, stamps: Stamps | None
) -> tuple[Form, list[int]] | None:
    """The columns Jan to Dec, or Q1 to Q4, of a table with a row for each year."""
    if stamps is None or (stamps.forms != Form.YEAR).any():
        return None
    found: dict[Form, dict[int, int]] = {Form.MONTH: {}, Form.QUARTER: {}}
    for column in body.numeric + body.empty:
        name = header.name(column)
        spelling = date_spelling(shape_of(name))
        if spelling and not spelling.has_year and spelling.form in found:
            number = spelling.fixed.get("number") or int(re.findall(r"\d+", name)[0])
            found[spelling.form].setdefault(number, column)
    if [header.name(j) for j in body.numeric] == [str(month) for month in range(1, 13)]:
        return Form.MONTH, body.numeric
    for form, columns in found.items():
        if sorted(columns) == list(range(1, 12 // MONTHS_IN[form] + 1)):
            return form, [columns[number] for number in sorted(columns)]
    return None


def _unfolded(rows: Rows, group: Group, form: Form, columns: list[int]) -> Series:
    assert rows.stamps is not None
    years = rows.stamps.times.astype("M8[M]")
    months = np.timedelta64(MONTHS_IN[form], "M") * np.arange(len(columns))
    times = (years[:, None] + months).ravel().astype("M8[us]")
    rows.numbers.request.note(
        f"The table has a {form.name.lower()} in each cell and a year in each line, and was read "
        "as one series, without any other columns."
    )
    cells = Rows(
        rows.numbers, np.repeat(rows.rows, len(columns)), Stamps(np.full(len(times), form), times)
    )
    return Series(group.name or "value", group.aliases, cells, np.tile(columns, len(years)))
