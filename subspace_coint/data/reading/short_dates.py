"""Dates too short to be known by their look: 01/95, 95:1, 9501, 950131 or 31011995.

Such a cell may as well be an age group or a number, so only the whole column can tell.
"""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from subspace_coint.data.dates import YEARS
from subspace_coint.data.reading.date_spellings import Form
from subspace_coint.data.reading.grid import Grid, Ints
from subspace_coint.data.reading.request import Request
from subspace_coint.data.reading.spellings import TYPED, Kind
from subspace_coint.data.reading.stamps import Fields, calendar_faults, no_fields, plain_stamps
from subspace_coint.data.spacing import sorted_distinct

_SHAPE = re.compile(rf"{TYPED}?\s*(?:(0{{1,8}})|(00?)[-/.,:mM](00?))\s*")
# By the number of digits, of which a number may have lost a leading zero.
_PACKED = {
    4: ["yymm", "mmyy"],
    6: ["yymmdd", "ddmmyy", "mmddyy", "mmyyyy"],
    8: ["ddmmyyyy", "mmddyyyy"],
}
_FIELDS = {"yyyy": "year", "yy": "short_year", "mm": "number", "q": "number", "dd": "day"}
_SAMPLE = 2000  # rows that must pass before a long column is tried
# Twelve dates can lie within one year, where 2001 to 2012 would pass for the months of 2020.
_FEWEST = 13
_LONGEST_STEP = np.timedelta64(92, "D")
_GAPS = 0.03  # the share of steps; a wrong reading breaks at one in 12, or more often


def short_fields(grid: Grid, column: int, rows: Ints, request: Request) -> Fields | None:
    """The dates in these rows, if just one reading makes them run as a calendar does."""
    is_short = np.array([bool(_SHAPE.fullmatch(shape)) for shape in grid.shapes])
    own = rows[is_short[grid.shape_ids[rows, column]]]
    if len(own) < max(_FEWEST, 0.8 * len(rows)):
        return None
    if len(own) > _SAMPLE and not _even_readings(grid, column, own[:_SAMPLE]):
        return None
    found = _even_readings(grid, column, own)
    if "mmyyyy" in found:  # 011995 and 021995 are also the 19th of each month
        found.pop("mmddyy", None)
    if len(found) != 1:
        return None
    name, compact = found.popitem()
    request.note(f"Dates such as {grid.text(own[0], column)} were read as {name}.")
    fields = no_fields(len(grid.kinds))
    for field, values in compact.items():
        fields[field][own] = values
    return fields


def _even_readings(grid: Grid, column: int, rows: Ints) -> dict[str, Fields]:
    readings = {name: _fields(parts, len(rows)) for name, parts in _readings(grid, column, rows)}
    return {name: fields for name, fields in readings.items() if _runs_evenly(fields)}


def _readings(grid: Grid, column: int, rows: Ints) -> Iterator[tuple[str, dict[str, Ints]]]:
    """Each way to cut the cells into fields, which are keyed by their letters."""
    first, second, sizes = np.zeros((3, len(rows)), np.int32)
    marks = set()
    for batch in grid.by_shape(rows, column):
        cut, digits = re.search("0+", batch.shape), batch.shape.count("0")
        assert cut is not None
        marks.add(len(cut[0]) < digits)
        sizes[batch.positions] = digits
        first[batch.positions] = batch.whole_numbers([slice(0, len(cut[0]))])[0]
        if len(cut[0]) < digits:
            second[batch.positions] = batch.whole_numbers([slice(len(cut[0]), digits)])[0]
    if marks == {True}:
        for period, word in (("mm", "month"), ("q", "quarter")):
            yield f"year and {word}", {"yy": first, period: second}
            yield f"{word} and year", {period: first, "yy": second}
    elif marks == {False} and (grid.kinds[rows, column] == Kind.NUMBER).all():
        for name in _PACKED.get((int(sizes.max()) + 1) // 2 * 2, []):
            spans = re.finditer("y+|m+|d+", name)
            yield (
                name,
                {s[0]: first // 10 ** (len(name) - s.end()) % 10 ** len(s[0]) for s in spans},
            )


def _fields(parts: dict[str, Ints], count: int) -> Fields:
    fields = no_fields(count)
    fields["form"][:] = Form.DAY if "dd" in parts else Form.QUARTER if "q" in parts else Form.MONTH
    fields["is_short"][:] = "yy" in parts
    fields.update({_FIELDS[letters]: values for letters, values in parts.items()})
    return fields


def _runs_evenly(fields: Fields) -> bool:
    stamps = plain_stamps(fields)
    years = stamps.times.astype("M8[Y]").view(np.int64) + 1970
    if not stamps.forms.all() or years.min() < YEARS[0] or years.max() > YEARS[1]:
        return False
    # 200101 to 201212 would be whole months as ddmmyy, but out of order. Long tables repeat dates.
    distinct, steps = sorted_distinct(stamps.times), np.diff(pd.unique(stamps.times.view(np.int64)))
    is_ordered = (steps > 0).all() or (steps < 0).all()
    # Any counter passes for the days of one month, and for the same day in successive years.
    return bool(
        is_ordered
        and len(distinct) >= _FEWEST
        and np.ptp(fields["number"]) > 0
        and np.median(np.diff(distinct)) <= _LONGEST_STEP
        and calendar_faults(distinct) <= _GAPS * len(distinct)
    )
