"""A table as CSV, with every digit of its numbers."""

import csv
import io

import pandas as pd

from subspace_coint.report.blocks import Table
from subspace_coint.report.cells import label

_FORMULA_MARKS = ("=", "+", "-", "@")


def render_csv(table: Table) -> str:
    """One header row, whatever the levels of the columns, and labels on every row."""
    frame = table.frame
    stubs = frame.index.nlevels if table.index else 0
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(as_text(label(name)) for name in [*frame.index.names[:stubs], *frame.columns])
    columns = [frame.index.get_level_values(level) for level in range(stubs)]
    columns += [column for _, column in frame.items()]
    writer.writerows(zip(*(map(_cell, column.tolist()) for column in columns), strict=True))
    return buffer.getvalue()


def as_text(text: str) -> str:
    """Text that a spreadsheet will not run as a formula: it gets the customary apostrophe."""
    if not text.lstrip().startswith(_FORMULA_MARKS):
        return text
    try:
        float(text)
    except ValueError:
        return "'" + text
    return text


def _cell(value: object) -> object:
    if pd.isna(value) is True:
        return ""
    return value if isinstance(value, int | float) else as_text(label(value))
