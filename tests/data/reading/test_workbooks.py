import io
import zipfile

import numpy as np
import openpyxl
import pytest

from subspace_coint.errors import DataError, OptionError
from tests.reading_tools import CLEAN, MONTHS, NAMES, QUARTERS, assert_same, read

ROWS = [["date", *NAMES], *([t.start_time, *row] for t, *row in QUARTERS.itertuples())]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def test_a_sheet_as_a_person_lays_it_out():
    rows = [[], [None, "National accounts", None, 2024], [], *([None, *row] for row in ROWS)]
    found, said = read(workbook(About=[["Made in", 2024]], Data=[*rows, [], [None, "Source: us"]]))
    assert_same(found, QUARTERS)
    assert "Read the sheet Data" in said


def test_stored_numbers_are_exact_and_never_thousands():
    rows = [["year", "a", "b"], [1990, 1.234, "1,5"], [1991, 987, 2.125], [1992, 1e-7, "3,125"]]
    found = read(workbook(Data=rows))[0]
    assert found.to_numpy().T.tolist() == [[1.234, 987, 1e-7], [1.5, 2.125, 3.125]]


def test_numbers_typed_as_text_may_have_any_signs():
    rows = [["year", "a"], [1990, "１２．５"], [1991, "\u22123.5\u200b"], [1992, 4]]
    assert read(workbook(Data=rows))[0]["a"].tolist() == [12.5, -3.5, 4]


def test_several_tables_need_a_choice():
    content = workbook(Short=ROWS[:12], Long=ROWS)
    with pytest.raises(DataError, match=r'Short, Long.*sheet="Short"'):
        read(content)
    assert_same(read(content, sheet="long")[0], QUARTERS)
    assert_same(read(content, sheet=1)[0], QUARTERS[:11])
    with pytest.raises(OptionError, match="The sheets are Short, Long"):
        read(content, sheet="Other")


def test_damage_archives_and_far_cells_are_refused():
    with pytest.raises(DataError, match="damaged"):
        read(workbook(Data=ROWS)[:-40])
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("data.csv", CLEAN)
    with pytest.raises(DataError, match="Unpack it"):
        read(file.getvalue())
    with pytest.raises(DataError, match="past the limits"):
        read(workbook(Data=[*ROWS, *[[]] * 5000, {"XFD": 1}]))


@pytest.mark.parametrize("version", [114, 118])
@pytest.mark.parametrize(("table", "code"), [(QUARTERS, "tq"), (MONTHS, "tm"), (MONTHS, "td")])
def test_stata(table, code, version):
    file = io.BytesIO()
    saved = table.to_timestamp().rename_axis("when").reset_index()
    saved.to_stata(file, convert_dates={"when": code}, write_index=False, version=version)
    assert_same(read(file.getvalue())[0], table)
    with pytest.raises(DataError, match="damaged"):
        read(file.getvalue()[:300])


def test_a_stata_panel_with_labelled_members():
    saved = QUARTERS.to_timestamp().rename_axis("when").melt(ignore_index=False).reset_index()
    file = io.BytesIO()
    saved.astype({"variable": "category", "value": "f4"}).to_stata(file, write_index=False)
    assert_same(read(file.getvalue())[0], QUARTERS.astype(np.float32).astype(float))
