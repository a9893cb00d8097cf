"""Split: find the separator of a text, and cut its lines into cells."""

import csv
import io
import re
from collections import Counter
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
# A spreadsheet that did not split a file's lines saves each of them as one cell.
_QUOTED_LINE = re.compile(r'"(?:[^"]|"")*"')
_SAMPLE_BYTES = 1500
_DATA = (Kind.NUMBER, Kind.DATE, Kind.MISSING)


def split_text(data: bytes, request: Request) -> Grid:
    """The cells of UTF-8 text whose lines end in a line feed."""
    if not data or data.isspace():
        raise DataError("The file is empty: it has no data rows.")
    data = data if data.endswith(b"\n") else data + b"\n"
    sample = Counter(_sample(data))
    is_one_column = _is_one_column(list(sample), request)
    if not is_one_column and all(map(_QUOTED_LINE.fullmatch, sample)):
        data = re.sub(rb'(?m)^"|"$', b"", data).replace(b'""', b'"')
        sample = Counter(_sample(data))
    separator = SEPARATOR if is_one_column else _separator(sample)
    if separator == "\t" and _is_padded(sample):
        data, separator = re.sub(rb"\t+", b"  ", data), "  "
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
    marks = separator.encode(), SEPARATOR.encode()
    data = data[:begin].replace(*marks) + parsed.getvalue() + data[end:].replace(*marks)
    return Grid.of(data, separator, request.missing)


def _parsed(lines: Iterable[str], separator: str) -> Iterator[str]:
    """The lines with their quotation marks removed, and their numbering kept."""
    if separator in _WORDS:
        for line in lines:
            # The "#" before a header is no cell of its own.
            glued = "#" + line[1:].lstrip() if line.startswith("#") else line
            yield SEPARATOR.join(_cells(glued, separator)) + "\n"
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
            if len(parts) > 1 and all(_is_data(shape_of(part)) for part in parts):
                raise DataError(
                    f"The quotation mark before {cell[:20]!r} is never closed. Close it, or "
                    "remove it."
                )


def _cells(line: str, separator: str) -> list[str]:
    if separator == " " and '"' not in line:
        return line.split()
    if separator in _WORDS:
        return [in_quotes or bare for in_quotes, bare in _WORDS[separator].findall(line)]
    if '"' not in line:
        return line.split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def _is_data(shape: str) -> bool:
    return kind_of(shape) in _DATA


def _separator(counts: Counter[str]) -> str:
    """The candidate that leaves most text in cells that are numbers or dates, and fits a header."""
    present = [mark for mark in _CANDIDATES if any(mark in line for line in counts)] or [","]
    scores = {mark: sum(_score(x, mark) * n for x, n in counts.items()) for mark in present}
    ranked = sorted(present, key=lambda mark: -scores[mark])
    # Commas and blanks also occur within cells, so a header alone does not speak for them.
    likely = [mark for mark in present if mark in "\t;|"]
    likely += [mark for mark in ranked if scores[mark] > 0.7 * scores[ranked[0]]]
    return next((mark for mark in likely if _has_header(counts, mark)), ranked[0])


def _has_header(counts: Counter[str], separator: str) -> bool:
    """Whether most lines hold data, and are as wide as a line of names."""
    names, rows = set(), Counter[int]()
    for line, count in counts.items():
        cells = _cells(line, separator)
        if any(map(_is_data, cells)):
            rows[len(cells)] += count
        else:
            names.add(len(cells))
    return any(width > 1 and rows[width] > counts.total() / 2 for width in names)


def _is_padded(lines: Counter[str]) -> bool:
    """Whether runs of tabs only line the columns up: the lines differ in nothing but those."""
    rows = [line.rstrip().split("\t") for line in lines if "\t" in line.strip()]
    filled = {sum(bool(cell.strip()) for cell in row) for row in rows}
    padding = {len(row) for row in rows if row[0].strip()}
    return len(filled) == 1 and len(padding) > 1


def _score(line: str, separator: str) -> int:
    cells = _cells(line, separator)
    if len(cells) < 2:
        return 0
    recognised = [len(cell) + 1 for cell in cells if _is_data(cell)]
    # Blanks also cut prose into pieces, so text counts against them.
    return sum(recognised) + (len(recognised) - len(cells) if separator in _WORDS else 1)


def _is_one_column(lines: list[str], request: Request) -> bool:
    """Whether each line is one number, such as 2 710,5, under a name with no such marks."""
    numbers = [kind_of(line.strip('"')) == Kind.NUMBER for line in lines]
    if not any(numbers) or "\t" in lines[-1].strip():
        return False
    first = numbers.index(True)
    if not all(_is_data(line.strip('"')) for line in lines[first:]):
        return False
    marks = set(", ") & set("".join(line.strip() for line in lines[first:]))
    named = first > 0 and not marks & set(lines[first - 1].strip())
    return not marks or named or request.decimal == ","


def _sample(data: bytes) -> list[str]:
    """The shapes of lines from the start, and from further on, since titles may be many."""
    lines: list[bytes] = []
    begin = 0
    for position in (0, len(data) // 3, 2 * len(data) // 3):
        begin = max(begin, data.rfind(b"\n", 0, position) + 1)
        end = data.find(b"\n", min(begin + _SAMPLE_BYTES, len(data) - 1)) + 1
        lines += data[begin:end].split(b"\n")
        begin = end
    return [shape_of(line[:2000].decode(errors="ignore")) for line in lines if line.strip()]
