"""Read the numbers: settle the decimal mark, then convert each cell to the last digit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from subspace_coint.data.reading.digits import Floats
from subspace_coint.data.reading.grid import Grid, Ints
from subspace_coint.data.reading.request import DECIMALS, Request, option, quoted
from subspace_coint.data.reading.spellings import Kind, numeral
from subspace_coint.errors import DataError


def parse_numbers(grid: Grid, rows: Ints, column: int | Ints, decimal: str) -> Floats:
    """The cells as numbers; NaN where a cell is none."""
    values = np.full(len(rows), np.nan)
    for batch in grid.by_shape(rows, column):
        if found := numeral(batch.shape, decimal):
            values[batch.positions] = batch.values(found.plain)
    return values


def peek_numbers(grid: Grid, rows: Ints, column: int) -> Floats:
    """The cells as numbers under either decimal mark, to see whether they count or date rows."""
    values = parse_numbers(grid, rows, column, ".")
    if (left := np.isnan(values) & (grid.kinds[rows, column] == Kind.NUMBER)).any():
        with_commas = parse_numbers(grid, rows, column, ",")
        return with_commas if np.isfinite(with_commas[~np.isnan(values) | left]).all() else values
    return values


@dataclass(frozen=True)
class NumberReader:
    """Reads the series of one table, all of which are evidence for its decimal mark."""

    grid: Grid
    rows: Ints
    columns: list[int]
    request: Request

    def read(self, rows: Ints, column: int | Ints, name: str) -> tuple[Floats, Ints, set[str]]:
        """The values, the positions of cells that are no numbers, and any flags and signs."""
        shapes = self._shapes(rows, column)
        decimal = self.request.decimal or self._decimal(shapes, rows, column, name)
        values = parse_numbers(self.grid, rows, column, decimal)
        kinds = self.grid.kinds[rows, column]
        values[kinds == Kind.MISSING] = np.nan
        unread = np.flatnonzero(~np.isfinite(values) & (kinds > Kind.MISSING))
        if marks := {mark.strip().casefold() for mark in self.request.missing}:
            columns = np.broadcast_to(column, rows.shape)
            texts = [self.grid.text(rows[i], columns[i]).casefold() for i in unread]
            unread = unread[[text not in marks for text in texts]] if texts else unread
            values[np.isin(values, _numbers_among(marks))] = np.nan
        extras = [found.extras for shape in shapes if (found := numeral(shape, decimal))]
        if len({"%" in extra for extra in extras}) > 1:
            raise DataError(f"Only some values of {name} have a % sign. Write them all alike.")
        return values, unread, {extra for extra in extras if extra}

    def _shapes(self, rows: Ints, column: int | Ints) -> list[str]:
        counts = np.bincount(self.grid.shape_ids[rows, column])
        return [self.grid.shapes[position] for position in np.flatnonzero(counts)]

    @cached_property
    def _marks_in_table(self) -> set[str]:
        return _certain_marks({s for j in self.columns for s in self._shapes(self.rows, j)})

    def _decimal(self, shapes: list[str], rows: Ints, column: int | Ints, name: str) -> str:
        marks = _certain_marks(set(shapes))
        if len(marks) == 1:
            return marks.pop()
        if not marks and all(numeral(s, ".") == numeral(s, ",") for s in shapes):
            return "."
        by_point, by_comma = (parse_numbers(self.grid, rows, column, mark) for mark in DECIMALS)
        columns = np.broadcast_to(column, rows.shape)

        def example(where: NDArray[np.bool_]) -> str:
            row = int(where.argmax())
            return (
                f"{quoted(self.grid.text(rows[row], columns[row]))} ({self.grid.place(rows[row])})"
            )

        if marks:
            differ = np.isnan(by_point) != np.isnan(by_comma)
            raise DataError(
                f"{name} has both decimal marks: {example(differ & np.isnan(by_comma))} and "
                f"{example(differ & np.isnan(by_point))}. Write them all alike."
            )
        if len(self._marks_in_table) == 1:
            return next(iter(self._marks_in_table))
        return self._doubtful_mark(by_point, by_comma, example(abs(by_point - by_comma) > 0))

    def _doubtful_mark(self, by_point: Floats, by_comma: Floats, example: str) -> str:
        """Every mark has three digits after it, as in 271,035."""
        marked = abs(by_point - by_comma) > 0
        if not marked.any():
            return "."
        is_comma = bool(abs(by_point[marked][0]) > abs(by_comma[marked][0]))
        as_decimals = abs((by_comma if is_comma else by_point)[marked])
        if as_decimals.min() < 1:  # nobody writes 0,271 for 271
            return "," if is_comma else "."
        separator = self.grid.separator
        if is_comma and separator == ",":
            self.request.note(
                "Commas in numbers were taken as thousands marks. If they are not, set "
                f"{option('decimal', ',')}."
            )
            return "."
        unmarked = abs(by_point[by_point == by_comma])
        # 987 beside 1.002 suggests that the point marks thousands.
        jumps = len(unmarked) > 0 and np.median(unmarked) > 30 * np.median(as_decimals)
        if is_comma or jumps or self._marks_in_table:
            mark, other = DECIMALS[::-1] if is_comma else DECIMALS
            raise DataError(
                f"The {'comma' if is_comma else 'point'} in {example} may be a decimal mark or a "
                f"thousands mark. Set {option('decimal', mark)} for the first, or "
                f"{option('decimal', other)} for the second."
            )
        if separator in (";", "\t", "|", ""):  # what those use whose decimal mark is the comma
            self.request.note(
                "Points in numbers were taken as decimal marks. If they are not, set "
                f"{option('decimal', ',')}."
            )
        return "."


def _certain_marks(shapes: set[str]) -> set[str]:
    """The decimal marks without which some of these shapes are no numbers."""
    return {
        mark
        for shape in shapes
        for mark, other in (DECIMALS, DECIMALS[::-1])
        if numeral(shape, mark) and not numeral(shape, other)
    }


def _numbers_among(marks: set[str]) -> list[float]:
    numbers = []
    for mark in marks:
        try:
            numbers.append(float(mark.replace(",", ".")))
        except ValueError:
            continue
    return numbers
