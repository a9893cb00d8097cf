"""Split: find the separator of a text, and cut its lines into cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator

from subspace_coint.data.reading.grid import SEPARATOR, Grid
from subspace_coint.data.reading.request import Request
from subspace_coint.data.reading.spellings import Kind, kind_of, shape_of
from subspace_coint.errors import DataError

# The last two stand for runs of blanks: of two or more, as between aligned names, or of any.
_CANDIDATES = ("\t", ";", "|", ",", "  ", " ")
_WORDS = {
    " ": re.compile(r'"([^"]*)"(?!\S)|(\S+)'),
    "  ": re.compile(r'"([^"]*)"(?!\S)|(\S+(?: \S+)*)'),
}
_SAMPLE_BYTES = 1500


def split_text(data: bytes, request: Request) -> Grid:
    """The cells of UTF-8 text whose lines end in a line feed."""
    if not data or data.isspace():
        raise DataError("The file is empty: it has no data rows.")
    data = data if data.endswith(b"\n") else data + b"\n"
    separator = _separator(data, request)
    # Only the lines from the first quotation mark to the last need a parser.
    first, last = data.find(b'"'), data.rfind(b'"')
    begin, end = data.rfind(b"\n", 0, max(first, 0)) + 1, data.find(b"\n", max(last, 0)) + 1
    if separator in _WORDS:
        begin, end = 0, len(data)
    elif first < 0:
        begin = end = 0
    parsed = io.BytesIO()
    lines = io.TextIOWrapper(io.BytesIO(data[begin:end]), "utf-8", newline="\n")
    for line in _parsed(lines, separator):
        parsed.write(line.encode())
    plain = bytes.maketrans(separator[:1].encode(), SEPARATOR.encode())
    data = data[:begin].translate(plain) + parsed.getvalue() + data[end:].translate(plain)
    return Grid.of(data, separator, request.missing)


def _parsed(lines: Iterable[str], separator: str) -> Iterator[str]:
    """The lines with their quotation marks removed, and their numbering kept."""
    if separator in _WORDS:
        yield from (SEPARATOR.join(_cells(line, separator)) + "\n" for line in lines)
        return
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    done = 0
    try:
        for cells in reader:
            line, spanned = SEPARATOR.join(cells), reader.line_num - done
            if spanned > 1:
                _check_spanning(cells, separator)
            yield line.replace("\n", " ") + "\n" * spanned
            done = reader.line_num
    except csv.Error:
        raise DataError("A quotation mark is never closed. Close it, or remove it.") from None


def _check_spanning(cells: list[str], separator: str) -> None:
    """A cell may hold line breaks, but one that has swallowed rows of numbers is an accident."""
    for cell in cells:
        for line in cell.splitlines()[1:]:
            parts = line.split(separator)
            if len(parts) > 1 and all(_is_data(part) for part in parts):
                raise DataError(
                    f"The quotation mark before {cell[:20]!r} is never closed. Close it, or "
                    "remove it."
                )


def _cells(line: str, separator: str) -> list[str]:
    if separator == " " and '"' not in line:
        return line.split()
    if separator in _WORDS:
        return [in_quotes or bare for in_quotes, bare in _WORDS[separator].findall(line)]
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def _is_data(cell: str) -> bool:
    return kind_of(shape_of(cell)) in (Kind.NUMBER, Kind.DATE, Kind.MISSING)


def _separator(data: bytes, request: Request) -> str:
    """The candidate that leaves the most text in cells that are numbers or dates."""
    lines = _sample(data)
    if _is_one_column(lines, request):
        return SEPARATOR
    scores = {}
    for candidate in _CANDIDATES:
        rows = [_cells(line, candidate) for line in lines]
        # Blanks also cut prose and dates into numbers, so text counts against them.
        cost = 1 if candidate in _WORDS else 0
        scores[candidate] = sum(
            len(cell) + 1 if _is_data(cell) else -cost
            for row in rows
            if len(row) > 1
            for cell in row
        ) + sum(len(row) > 1 for row in rows) * (1 - cost)
    return max(scores, key=scores.__getitem__)


def _is_one_column(lines: list[str], request: Request) -> bool:
    """Whether each line is one number, such as 2 710,5, under a name with no such marks."""
    numbers = [kind_of(shape_of(line.strip('"'))) == Kind.NUMBER for line in lines]
    if not any(numbers) or "\t" in lines[-1].strip():
        return False
    first = numbers.index(True)
    if not all(_is_data(line.strip('"')) for line in lines[first:]):
        return False
    marks = set(", ") & set("".join(line.strip() for line in lines[first:]))
    named = first > 0 and not marks & set(lines[first - 1].strip())
    return not marks or named or request.decimal == ","


def _sample(data: bytes) -> list[str]:
    """Lines from the start, and from further on, since titles may be many."""
    lines: list[bytes] = []
    begin = 0
    for position in (0, len(data) // 3, 2 * len(data) // 3):
        begin = max(begin, data.rfind(b"\n", 0, position) + 1)
        end = data.find(b"\n", min(begin + _SAMPLE_BYTES, len(data) - 1)) + 1
        lines += data[begin:end].split(b"\n")
        begin = end
    return [line[:2000].decode(errors="ignore") for line in lines if line.strip()]
