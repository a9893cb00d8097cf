"""Name the columns, from the rows above the data."""

import re
from dataclasses import dataclass

import numpy as np

from subspace_coint.data.reading.body import Body
from subspace_coint.data.reading.grid import Grid
from subspace_coint.data.reading.spellings import Kind
from subspace_coint.data.reading.timeline import time_word
from subspace_coint.errors import DataError, counted

Level = dict[int, str]  # one row of the header, by column

_NOT_NAMES = re.compile(
    r"(?i)#|//|(pre)?(units?|unidad|unité|einheit|source|notes?|transform|frequency|scale)\b"
)
_CODE = re.compile(r"(?=.*[A-Z])[A-Z0-9][A-Z0-9_.,:/@+-]+x?")


@dataclass(frozen=True)
class Header:
    """`levels` make up the names; `others` are the remaining rows, which serve as aliases."""

    rows: list[int]
    levels: list[Level]
    others: list[Level]

    def name(self, column: int) -> str:
        return " ".join(filter(None, (level.get(column) for level in self.levels)))


def find_header(grid: Grid, body: Body, time_columns: list[int]) -> Header:
    """The row that tells the series apart, or the several rows that do so together."""
    series = body.numeric
    levels: dict[int, Level] = {}
    for row in reversed(body.above):
        level = _level(grid, row, body, time_columns, may_shift=not levels)
        if any(level.get(column) for column in series):
            levels = {row: level} | levels
    if not levels:
        return Header([], [], [])
    plausible = [row for row in levels if not _is_remark(grid, row, levels[row], series)]
    plausible = plausible or [row for row in levels if not _is_numbers(grid, row, series)]
    if not plausible:
        plausible = list(levels)[-1:] if _is_adjacent(grid, max(levels), body, time_columns) else []
    if not plausible:
        return Header([], [], [])

    def merit(row: int) -> tuple[int, ...]:
        labels = [levels[row].get(column, "") for column in series]
        return (
            len(set(labels) - {""}),
            any(time_word(levels[row].get(column, "")) is not None for column in time_columns),
            not any(grid.kinds[row:last].max(axis=1) == Kind.BLANK),
            row if grid.is_loose else 0,
            all(_CODE.fullmatch(label) for label in labels),
            not any(" " in label for label in labels),
        )

    last = plausible[-1]
    best = max(plausible, key=merit)
    chosen = [best]
    if len({levels[best].get(column, "") for column in series}) < len(series):
        chosen = _combined(levels, plausible, best, series)
    _check_alignment(
        grid, chosen[-1], {j: x for row in chosen for j, x in levels[row].items()}, body
    )
    others = [level for row, level in levels.items() if row not in chosen]
    is_label = [row for row in body.above if row > best and time_word(grid.line(row))]
    return Header(chosen + is_label, [levels[row] for row in chosen], others)


def _level(grid: Grid, row: int, body: Body, time_columns: list[int], may_shift: bool) -> Level:
    columns = np.flatnonzero(grid.kinds[row] != Kind.BLANK).tolist()
    labels = [grid.text(row, column) for column in columns]
    if grid.is_turned:
        return dict(zip(columns, labels, strict=True))
    width = max(body.numeric + body.textual + time_columns) + 1

    labels[0] = labels[0].lstrip("# ") if row == body.above[-1] else labels[0]
    # R gives its row labels no heading, and "1959 Q1" is two cells between blanks.
    lacking = width - int(grid.widths[row])
    split_date = len(time_columns) > 1 and lacking <= len(time_columns) and grid.is_loose
    if (
        may_shift
        and lacking > 0
        and labels
        and (split_date or _has_row_labels(grid, body, labels, lacking))
    ):
        columns = [column + lacking for column in columns]
    elif grid.is_loose and lacking:
        return {}
    return dict(zip(columns, labels, strict=True))


def _has_row_labels(grid: Grid, body: Body, labels: list[str], lacking: int) -> bool:
    ends = [grid.text(row, 0) for row in body.rows[[0, -1]]]
    counts = all(map(str.isdecimal, ends)) and int(ends[1]) - int(ends[0]) >= len(body.rows) - 1
    if 0 in body.numeric:
        return lacking == 1 and counts and int(ends[0]) < 1000
    return lacking == 1 and not time_word(labels[0])


def _is_remark(grid: Grid, row: int, level: Level, series: list[int]) -> bool:
    """Units, dates of release and the like."""
    first = level[min(level)]
    labels = [level[column] for column in series if column in level]
    return (
        (min(level) not in series and bool(_NOT_NAMES.match(first)) and not time_word(first))
        or all(re.fullmatch(r"[(\[].*[)\]]", label) for label in labels)
        or _is_numbers(grid, row, series)
    )


def _is_numbers(grid: Grid, row: int, series: list[int]) -> bool:
    kinds = grid.kinds[row, series]
    return bool(np.isin(kinds, (Kind.BLANK, Kind.NUMBER, Kind.DATE)).all() and kinds.any())


def _is_adjacent(grid: Grid, row: int, body: Body, time_columns: list[int]) -> bool:
    """Whether a row of numbers may be names, such as the maturities in "date,1,2,5,10"."""
    return row == body.above[-1] and all(
        grid.text(row, column).replace(".", "", 1).isalnum() or column in time_columns
        for column in body.numeric
    )


def _combined(levels: dict[int, Level], rows: list[int], best: int, series: list[int]) -> list[int]:
    """Add the rows that tell more series apart. A merged cell covers the blanks to its right."""
    chosen = [best]

    def told_apart(among: list[int]) -> int:
        return len({tuple(levels[row].get(column) for row in among) for column in series})

    for row in sorted(rows, key=lambda row: abs(row - best)):
        if row == best:
            continue
        written = levels[row]
        if row < best:
            label, levels[row] = "", {}
            for column in range(max(series) + 1):
                levels[row][column] = label = written.get(column, label)
        if told_apart([*chosen, row]) > told_apart(chosen):
            chosen.append(row)
        else:
            levels[row] = written
    return sorted(chosen)


def _check_alignment(grid: Grid, row: int, level: Level, body: Body) -> None:
    if grid.is_turned or not grid.separator or grid.is_loose:
        return
    unnamed = [j for j in body.numeric[1:] if j not in level and grid.kinds[body.rows, j].all()]
    if unnamed and any(j in level for j in body.empty):
        raise DataError(
            f"The names on line {row + 1} do not line up with the numbers: column {unnamed[0] + 1} "
            "has none, and a named column is empty. Put each name over its series."
        )
    if body.numeric[-1] >= max(grid.widths[row], max(level) + 1):
        last = body.numeric[-1]
        line = body.rows[(grid.kinds[body.rows, last] != Kind.BLANK).argmax()]
        raise DataError(
            f"Line {line + 1} has {counted(last + 1, 'cell')}, but the names on line {row + 1} "
            f"cover {grid.widths[row]}. Add the name that is lacking, or put quotes round numbers "
            "that hold the separator."
        )
