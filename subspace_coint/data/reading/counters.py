"""Columns of numbers that are no series, and what they tell of a table without dates."""

import re
from dataclasses import replace

import numpy as np

from subspace_coint.data.dates import YEARS
from subspace_coint.data.reading.body import Body
from subspace_coint.data.reading.coded_dates import coded_fields
from subspace_coint.data.reading.digits import Floats
from subspace_coint.data.reading.grid import Grid, Ints
from subspace_coint.data.reading.header import Header
from subspace_coint.data.reading.numbers import peek_numbers
from subspace_coint.data.reading.request import Request, option, quoted
from subspace_coint.data.reading.timeline import time_word
from subspace_coint.errors import DataError

_COUNTER = re.compile(r"(?i)[tnix#]|id|no\.?|nr\.?|index|row|_n|rownames|unnamed: ?\d+|\.\.\.1")
_MEASURED = re.compile(r"(?i)obs(ervation)?|time")  # these may also head a series
_OVERRIDE = f"or set {option('date_column', 'none')} to take the rows as they come."


def keeps_time(grid: Grid, body: Body, header: Header, column: int) -> bool:
    """Whether a column counts or dates the rows. A name that says so lowers the bar."""
    name = header.name(column)
    is_named = time_word(name) is not None
    is_first = column == min(body.numeric + body.textual)
    if time_word(name) == "date" and is_first and not _MEASURED.fullmatch(name):
        return True
    is_suspect = is_named or bool(_COUNTER.fullmatch(name)) or (is_first and not name)
    if not is_suspect and not _may_keep_time(grid.text(body.rows[0], column)):
        return False

    def holds(rows: Ints) -> bool:
        values = peek_numbers(grid, rows, column)
        values = values[np.isfinite(values)]
        steps = np.diff(values)
        if is_named:
            return bool((values % 1 == 0).all() or (steps >= 0).all() or (steps <= 0).all())
        if len(steps) < (2 if is_suspect else 7):
            return False
        by_one = max((steps == 1).mean(), (steps == -1).mean())
        if by_one >= (0.7 if is_suspect else 1) or _counts_seasons(values):
            return True
        if _divides_years(values):
            return True
        return bool(coded_fields(values, named=False))

    return holds(body.rows[:50]) and holds(body.rows)


def undated(grid: Grid, body: Body, header: Header, counters: list[int], request: Request) -> Body:
    """Without dates the file's order is all there is, so look for what would contradict it."""
    if request.date_column is not None:
        return body
    rows = body.rows
    for column in body.textual:
        name, first = header.name(column), grid.text(rows[0], column)
        if time_word(name) or (column == 0 and _resembles_dates(grid, rows)):
            raise DataError(
                f"Cannot read the date {quoted(first)} in {grid.place(rows[0])}. Write dates as "
                f"1959Q1, 1959-01 or 1959-01-31, {_OVERRIDE}"
            )
        sizes = np.bincount(grid.codes(rows, column))
        if len(sizes) > 1 and sizes.min() == sizes.max() > 2:
            raise DataError(
                f"{name or f'Column {column + 1}'} seems to name {len(sizes)} series, but there "
                f"are no dates to match their rows by. Add dates, {_OVERRIDE}"
            )
    if counters and len(rows) > 2:
        name = header.name(counters[0]) or f"Column {counters[0] + 1}"
        steps = np.diff(peek_numbers(grid, rows, counters[0]))
        usual = np.sort(steps)[len(steps) // 2]
        if (uneven := ~np.isclose(steps, usual, rtol=0.1, atol=0) | (steps == 0)).any():
            raise DataError(
                f"{name} seems to count or date the rows, but has a gap or a repeat at "
                f"{grid.place(rows[uneven.argmax() + 1])}. Correct it, {_OVERRIDE}"
            )
        if usual < 0:
            request.note(f"{name} counts down, so the rows were reversed.")
            return replace(body, rows=rows[::-1])
    order = "from left to right" if grid.is_turned else "down the rows"
    request.note(f"There are no dates, so time was taken to run {order}.")
    return body


def _resembles_dates(grid: Grid, rows: Ints) -> bool:
    """Whether the first column's labels hold a year, or numbers that do not just count the rows."""
    labels = [grid.text(row, 0) for row in rows[:50]]
    if re.search(r"(1[89]|20)\d\d", labels[0]):
        return True
    numbers = [re.findall(r"\d{1,9}", label) for label in labels]
    if len(labels) < 3 or not all(numbers) or len(set(labels)) < len(labels):
        return False
    return bool((np.diff([int(found[-1]) for found in numbers]) != 1).any())


def _divides_years(values: Floats) -> bool:
    """Whether they are years in even fractions, as R dates weeks: 1995, 1995.019, 1995.038."""
    line, step = np.linspace(values[0], values[-1], len(values), retstep=True)
    in_years = YEARS[0] <= values.min() and values.max() <= YEARS[1]
    return bool(in_years and abs(step) < 0.5 and (abs(values - line) < abs(step) / 10).all())


def _counts_seasons(values: Floats) -> bool:
    """Whether they run 1, 2, 3, 4, 1, 2…, or so through the months, forwards or backwards."""
    seasons = values.max()
    if seasons not in (4, 12) or values.min() != 1:
        return False
    return set(np.diff(values) % seasons) in ({1}, {seasons - 1})


def _may_keep_time(first: str) -> bool:
    """A quick look at the first value: a whole number, or a year with a fraction."""
    found = re.fullmatch(r"-?\d+(?:[.,]0*)?|(\d{4})[.,]\d+", first)
    return found is not None and (not found[1] or YEARS[0] <= int(found[1]) <= YEARS[1])
