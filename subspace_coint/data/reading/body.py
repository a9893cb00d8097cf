"""Find the table: which rows hold data, and what each column is."""

import re
from dataclasses import dataclass

import numpy as np

from subspace_coint.data.reading.grid import Grid, Ints, Mask
from subspace_coint.data.reading.numbers import peek_numbers
from subspace_coint.data.reading.request import Request, listed, quoted
from subspace_coint.data.reading.spellings import Kind, kind_of, shape_of
from subspace_coint.data.reading.timeline import Timeline
from subspace_coint.errors import DataError, counted

_LONGEST_HEADER = 200
_SUMMARY = re.compile(r"(?i)(grand )?(total|sum|summe|mean|average|avg)\b.*")


@dataclass(frozen=True)
class Body:
    """The rows of data; the columns of numbers, of text and of nothing; the rows of names."""

    rows: Ints
    numeric: list[int]
    textual: list[int]
    empty: list[int]
    above: list[int]


def find_body(grid: Grid, timeline: Timeline | None, columns: list[int]) -> Body:
    """`columns` are those that may hold series."""
    kinds = grid.kinds[:, columns]
    filled = (kinds == Kind.NUMBER).any(axis=1)
    rows = _undated_rows(grid, columns) if timeline is None else _dated_rows(timeline, filled)
    if not len(rows):
        raise DataError("There are no data rows: no numbers were found under the dates or names.")
    numeric: list[int] = []
    textual: list[int] = []
    empty: list[int] = []
    for column in columns:
        counts = np.bincount(grid.kinds[rows, column], minlength=len(Kind))
        numbers, others = counts[Kind.NUMBER], counts[Kind.DATE :].sum()
        if numbers + others == 0:
            empty.append(column)
        else:
            is_numeric = numbers > others / 4 or _resembles_numbers(grid, rows, column)
            (numeric if is_numeric else textual).append(column)
    if not numeric:
        raise DataError("There are no data rows: no column holds numbers.")
    rows = rows[_without_titles(grid, rows, numeric)]
    outside = (grid.kinds != Kind.BLANK).any(axis=1)
    outside[rows] = False
    if timeline is not None:
        _check_undated(grid, timeline, rows, numeric, outside)
    above = np.flatnonzero(outside[: rows[0]])[-_LONGEST_HEADER:].tolist()
    if grid.is_turned and not grid.kinds[above][:, numeric].any():  # the names end each line
        above = np.flatnonzero(outside)[-_LONGEST_HEADER:].tolist()
    return Body(rows, numeric, textual, empty, above)


def check_widths(grid: Grid, body: Body) -> None:
    """A line with a cell too few or too many would put values under the wrong names."""
    lines = np.array(body.numeric) if grid.is_turned else body.rows
    widths = grid.line_widths[lines]
    if not grid.separator or widths.min() == widths.max():
        return
    usual = int(widths.max() - np.bincount(widths)[::-1].argmax())
    if grid.separator.startswith(" "):
        wrong, cure = widths != usual, "Between blanks, a missing value needs a mark such as NA."
    else:
        cells = (grid.kinds.T if grid.is_turned else grid.kinds)[lines]
        last_value = int(body.rows[-1]) if grid.is_turned else body.numeric[-1]
        full = np.flatnonzero(widths >= usual)
        inside = (lines > lines[full[0]]) & (lines < lines[full[-1]]) & (not grid.is_turned)
        wrong = inside & (widths < usual) & (widths <= last_value)
        if (widths > usual).mean() < 0.05:
            wrong |= (cells[:, usual:] == Kind.NUMBER).any(axis=1)
        cure = "Look there for a lost separator, or one inside a number."
    if wrong.any():
        at = int(wrong.argmax())
        raise DataError(
            f"Line {lines[at] + 1} has {counted(widths[at], 'cell')}, where most have {usual}. "
            f"{cure}"
        )


def note_skipped(grid: Grid, body: Body, header: list[int], request: Request) -> None:
    """Say which lines were neither names nor data, quoting first those that hold numbers."""
    skipped = (grid.kinds != Kind.BLANK).any(axis=1)
    skipped[body.rows] = False
    skipped[header] = False
    rows = np.flatnonzero(skipped)
    if len(rows) and not grid.is_turned:
        has_numbers = (grid.kinds[rows][:, body.numeric] == Kind.NUMBER).any(axis=1)
        shown = np.sort(rows[np.argsort(~has_numbers, kind="stable")[:3]])
        texts = [f"{grid.place(row)} ({quoted(grid.line(row))})" for row in shown]
        more = f" and {len(rows) - len(shown)} more" if len(rows) > len(shown) else ""
        request.note(f"Skipped as titles or notes: {listed(texts)}{more}.")
    elif len(rows) and rows[-1] > body.rows[0]:
        texts = [
            f"{grid.place(row)} ({quoted(grid.line(row))})" for row in rows[rows > body.rows[0]]
        ]
        request.note(f"Skipped, having no date: {listed(texts, 3)}.")
    if grid.is_turned and (notes := [j for j in body.textual if j > body.numeric[0]]):
        request.note(f"Skipped, having no numbers: {listed(f'line {j + 1}' for j in notes)}.")


def _resembles_numbers(grid: Grid, rows: Ints, column: int) -> bool:
    """A column of 1.2M or 3,4 kg is a series that cannot be read, and must not be passed over."""
    cells = [grid.shapes[i].strip() for i in grid.shape_ids[rows[:: len(rows) // 20 + 1], column]]
    hits = [bool(re.fullmatch(r"[-+$€£<>~]?0+[.,][0.,]*0 ?[a-zA-Z]{0,4}", cell)) for cell in cells]
    return sum(hits) > len(cells) / 2 and not (grid.kinds[rows, column] == Kind.DATE).any()


def _dated_rows(timeline: Timeline, filled: Mask) -> Ints:
    """The dated rows with numbers, and the unbroken runs of dated rows on either side."""
    dated = timeline.stamps.forms > 0
    core = np.flatnonzero(dated & filled)
    return _extended(core, dated) if len(core) else core


def _extended(core: Ints, usable: Mask) -> Ints:
    breaks = np.flatnonzero(~usable)
    first = breaks[breaks < core[0]].max(initial=-1) + 1
    end = breaks[breaks > core[-1]].min(initial=len(usable))
    return first + np.flatnonzero(usable[first:end])


def _without_titles(grid: Grid, rows: Ints, numeric: list[int]) -> slice:
    """A dated first or last line with nothing but text, or nothing more, is a title or a note."""

    def is_title(row: int) -> bool:
        kinds = grid.kinds[row, numeric]
        alone = grid.widths[row] == 1
        return bool((kinds != Kind.NUMBER).all() and (alone or (kinds > Kind.NUMBER).all()))

    first = len(rows) > 2 and is_title(rows[0]) and not (grid.kinds[: rows[0]] == Kind.TEXT).any()
    last = len(rows) > 2 and is_title(rows[-1]) and (grid.kinds[rows[-1], numeric] == 0).all()
    return slice(int(first), len(rows) - int(last))


def _undated_rows(grid: Grid, columns: list[int]) -> Ints:
    kinds = grid.kinds[:, columns]
    numbers = (kinds == Kind.NUMBER).sum(axis=0)
    later_text = (kinds[(kinds == Kind.NUMBER).any(axis=1)] > Kind.NUMBER).sum(axis=0)
    values = kinds[:, (numbers > later_text) & (numbers >= numbers.max(initial=0) / 20)]
    present, text = (values == Kind.NUMBER).sum(axis=1), (values > Kind.NUMBER).sum(axis=1)
    core = np.flatnonzero((present > text) & ~_comments(grid))
    if len(core) > 1 and _counts_columns(grid, core[0], core[1]):
        core = core[1:]
    while len(core) > 1 and _SUMMARY.fullmatch(grid.text(core[-1], 0)):
        core = core[:-1]
    if grid.is_loose and len(core):  # titles, cut at blanks, may hold numbers
        prose = (kinds[core] > Kind.NUMBER).sum(axis=1)
        plain = np.flatnonzero(prose <= np.median(prose))
        core = core[plain[0] : plain[-1] + 1] if len(core) > 1 or not prose[0] else core[:0]
    if not len(core):
        return core
    usable = (values == Kind.MISSING).any(axis=1) & (text == 0)
    # In a single column, an empty line is a missing value.
    is_line = (grid.widths > 1) | (grid.kinds != Kind.BLANK).any(axis=1) | (len(columns) == 1)
    is_line &= ~_comments(grid)
    usable[core[0] : core[-1] + 1] = is_line[core[0] : core[-1] + 1]
    return _extended(core, usable)


def _comments(grid: Grid) -> Mask:
    is_comment = np.array([shape.lstrip().startswith(("#", "//")) for shape in grid.shapes])
    return is_comment[grid.shape_ids[:, 0]] & (grid.kinds[:, 0] == Kind.TEXT)


def _counts_columns(grid: Grid, row: int, following: int) -> bool:
    """Whether a row is the 0, 1, 2 that programs write for want of names."""
    labels, values = (
        [grid.text(at, j) for j in np.flatnonzero(grid.kinds[at] != Kind.BLANK)]
        for at in (row, following)
    )
    counts = [[str(first + k) for k in range(len(labels))] for first in (0, 1)]
    is_first = not (grid.kinds[:row] != Kind.BLANK).any()
    return is_first and labels in counts and not all(value.isdecimal() for value in values)


def _check_undated(
    grid: Grid, timeline: Timeline, rows: Ints, numeric: list[int], outside: Mask
) -> None:
    """A row of numbers that has no date is an error, unless it is plainly something else."""
    others = np.flatnonzero(outside)
    kinds = grid.kinds[others][:, numeric]
    for row in others[(kinds == Kind.NUMBER).sum(axis=1) > (kinds > Kind.NUMBER).sum(axis=1)]:
        label = " ".join(grid.text(row, column) for column in sorted(timeline.columns)).strip()
        inside, beside = rows[0] < row < rows[-1], rows[0] - 1 <= row <= rows[-1] + 1
        is_datelike = bool(re.search(r"\d.*\d", label)) and not re.search(r"[^\W\d]{5}", label)
        if _SUMMARY.fullmatch(label) or (
            grid.is_loose and grid.widths[row] != grid.widths[rows[0]]
        ):
            continue
        # A word beside the numbers, such as "Maximum" or "Base", says that they are something else.
        is_word = kind_of(shape_of(label)) > Kind.MISSING and not re.search(r"\d{4}", label)
        is_data = is_datelike or (beside and not is_word and _continues(grid, row, rows, numeric))
        if inside or (beside and is_data):
            found = f"Cannot read the date {quoted(label)}" if label else "There is no date"
            raise DataError(f"{found} in {grid.place(row)}. Correct it, or remove the row.")
    for row in others[(others > rows[0]) & (others < rows[-1]) & (kinds > Kind.NUMBER).all(axis=1)]:
        if not (grid.is_loose or grid.is_turned) and not _repeats_above(
            grid, row, others[others < rows[0]], numeric
        ):
            raise DataError(
                f"A second table, with other names, begins at {grid.place(row)}. Save each table "
                "in a file of its own."
            )


def _continues(grid: Grid, row: int, rows: Ints, numeric: list[int]) -> bool:
    """Whether a row's numbers carry on from the rows beside it, as no total or code would."""
    near = np.append(row, rows[:20] if row < rows[0] else rows[::-1][:20])
    values = np.array([peek_numbers(grid, near, column) for column in numeric[:20]])
    values = values[np.isfinite(values[:, :3]).all(axis=1)]
    if len(rows) < 4 or not len(values):
        return False
    # Small whole numbers are codes or maturities, however near they lie to a rate.
    if (values[:, 0] % 1 == 0).all() and abs(values[:, 0]).max() <= 30:
        return False
    steps = abs(np.diff(values))
    return bool((steps[:, 0] <= 2 * np.nanmax(steps[:, 1:], axis=1)).all())


def _repeats_above(grid: Grid, row: int, above: Ints, numeric: list[int]) -> bool:
    texts = [grid.text(row, column) for column in numeric]
    return any(
        texts == [grid.text(other, column) for column in numeric]
        for other in above[-_LONGEST_HEADER:]
    )
