"""Spreadsheets and Stata files, laid out as grids so that they are read as text files are."""

import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from subspace_coint.data.reading.grid import MAX_BYTES, MAX_CELLS, SEPARATOR, Grid, too_large
from subspace_coint.data.reading.request import Request, listed, option
from subspace_coint.data.reading.spellings import TYPED, Kind, with_plain_signs
from subspace_coint.errors import CointError, DataError, OptionError


def read_workbook(raw: bytes, request: Request) -> Grid:
    """The sheet that was asked for, or the only one that holds a table."""
    from python_calamine import CalamineWorkbook

    try:
        if raw.startswith(b"PK"):
            _check_archive(raw)
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        grids = {
            name: _grid(book.get_sheet_by_name(name).to_python(skip_empty_area=False), request)
            for name in _wanted_sheets(book.sheet_names, request)
        }
    except (CointError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the library's Rust is no Exception
        raise DataError(
            f"The workbook is damaged or locked ({error}). Save it again, as xlsx or CSV."
        ) from None
    sizes = {name: int((grid.kinds == Kind.NUMBER).sum()) for name, grid in grids.items()}
    largest = max(sizes.values(), default=0)
    tables = [name for name, size in sizes.items() if size >= min(largest, 20)]
    if not largest:
        raise DataError(f"There are no data rows on {listed(sizes)}.")
    if len(tables) > 1:
        raise DataError(
            f"Several sheets hold numbers: {listed(tables, 30)}. Choose one, as in "
            f"{option('sheet', tables[0])}."
        )
    if len(grids) > 1:
        request.note(f"Read the sheet {tables[0]}. {option('sheet')} chooses another.")
    return grids[tables[0]]


def read_stata(raw: bytes, request: Request) -> Grid:
    try:
        with warnings.catch_warnings(action="ignore"):
            table = pd.read_stata(io.BytesIO(raw), convert_categoricals=False)
            try:
                labelled = pd.read_stata(io.BytesIO(raw), convert_dates=False)
            except ValueError:  # the value labels are not distinct
                labelled = table
    except Exception as error:
        raise DataError(f"The Stata file is damaged ({error}). Export it as CSV.") from None
    for name in labelled.select_dtypes("category"):
        if labelled[name].cat.categories.inferred_type == "string":
            table[name] = labelled[name]
    return _grid([list(table.columns), *table.astype(object).to_numpy().tolist()], request)


def _wanted_sheets(names: list[str], request: Request) -> list[str]:
    if (sheet := request.sheet) is None:
        return names
    found = [name for name in names if name.strip().casefold() == sheet.strip().casefold()]
    if not found and sheet.isdecimal() and 1 <= int(sheet) <= len(names):
        found = [names[int(sheet) - 1]]
    if not found:
        raise OptionError(f"There is no sheet {sheet!r}. The sheets are {listed(names, 30)}.")
    return found


def _check_archive(raw: bytes) -> None:
    """Sheets are unpacked whole, as rectangles, so measure them first."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        names = archive.namelist()
        if not any(name.startswith("xl/") or name == "content.xml" for name in names):
            raise DataError(f"This is a zip archive, of {listed(names)}. Unpack it first.")
        if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
            raise too_large()
        for name in filter(re.compile(r"xl/worksheets/[^/]+\.xml").fullmatch, names):
            sheet = archive.read(name)
            columns = set(re.findall(rb'<c r="([A-Z]{1,3})\d+"[^>]*(?<!/)>', sheet))
            width = max((_column_number(letters) for letters in columns), default=0)
            last_value = max(sheet.rfind(b"</v>"), sheet.rfind(b"</is>"), 0)
            row = re.compile(rb'<row r="(\d+)').match(sheet, sheet.rfind(b"<row ", 0, last_value))
            if row and int(row[1]) * width > MAX_CELLS:
                raise too_large()


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _grid(rows: Iterable[Iterable[Any]], request: Request) -> Grid:
    lines = [SEPARATOR.join(map(_spelled, row)) for row in rows]
    text = with_plain_signs("\n".join([*lines, ""]))
    return Grid.of(text.encode(errors="replace") or b"\n", "", request.missing)


def _spelled(value: Any) -> str:
    if isinstance(value, float | np.floating):
        if math.isnan(value):
            return ""
        return str(int(value)) if value.is_integer() else TYPED + repr(float(value))
    return "" if value is pd.NaT else " ".join(str(value).split())
