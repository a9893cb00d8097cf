"""Find the dates: which way time runs, and which columns tell it."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from subspace_coint.data.reading.coded_dates import coded_fields
from subspace_coint.data.reading.date_spellings import Form
from subspace_coint.data.reading.grid import Grid, Ints, Mask
from subspace_coint.data.reading.numbers import peek_numbers
from subspace_coint.data.reading.request import Request, listed, option
from subspace_coint.data.reading.short_dates import short_fields
from subspace_coint.data.reading.spellings import Kind
from subspace_coint.data.reading.stamps import Fields, Stamps, read_fields, stamps_of
from subspace_coint.data.spacing import sorted_distinct
from subspace_coint.errors import DataError, OptionError

_WORDS = {
    "year": r"years?|yr|yyyy|jahr|annee|an[ny]?o|jaar|fiscal year",
    "quarter": r"quarters?|qtr|quartal|trimestre|kwartaal",
    "month": r"months?|mon|mm|monat|mois|m[eê]s|mese|maand",
    "day": r"days?|dd|tag|jour|dia|giorno|dag",
    "week": r"weeks?|woche|semaine|semana",
    "date": r"(.* |sas|[a-z])?dates?( .*)?|(date)?time(stamp| period)?|period[eos]?|obs|datum|fecha"
    r"|zeit(raum|punkt)?|yyyy ?(mm|q)(dd)?|year ?(month|quarter|mon|qtr)|observation",
}
HEAD = 60  # how many rows may hold names above a column's first value
_SAMPLE = 200
_CLOCK_FIELDS = ("hour", "minute", "second", "fraction", "half")


@dataclass(frozen=True)
class Timeline:
    """A date for each row of the grid, from `columns`; the first of them leads."""

    stamps: Stamps
    columns: list[int]


def time_word(label: str) -> str | None:
    """Which part of a date a heading names, if any: "year", "month", "date"…"""
    letters = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode()
    words = " ".join(re.findall("[a-z0-9]+", letters.lower()))
    return next((part for part, pattern in _WORDS.items() if re.fullmatch(pattern, words)), None)


def oriented(grid: Grid) -> Grid:
    """The grid with time running down its rows."""
    turned = grid.turned()
    numbers = (grid.kinds[:HEAD] == Kind.NUMBER).sum(axis=1)
    spelled = np.flatnonzero((grid.kinds[:HEAD] == Kind.DATE).sum(axis=1) >= 3)
    # Three values may chance to look like years, unless a label or an empty corner leads them.
    first = np.flatnonzero(numbers >= 3)[:1]
    first = first[~(grid.kinds[first] == Kind.DATE).any(axis=1)]
    heads = [*spelled[:8], *first[(numbers[first] > 5) | (grid.kinds[first, 0] != Kind.NUMBER)]]
    across = max((_count_dates(turned, int(row)) for row in heads), default=0)
    labels = grid.kinds[:HEAD, 0][numbers >= 3]
    lies_flat = numbers.max() > max(2 * len(grid.kinds), 9) and (labels == Kind.TEXT).all()
    if across < 3 and not lies_flat:
        return grid
    down = max(_count_dates(grid, column) for column in range(min(grid.kinds.shape[1], 40)))
    is_dated = down > 0 or (grid.kinds[:HEAD][numbers >= 3] == Kind.DATE).any()
    return turned if across > down or not is_dated else grid


def find_timelines(grid: Grid, request: Request) -> list[Timeline]:
    """One timeline, or one for each of several tables side by side, or none."""
    if (request.date_column or "").lower() == "none":
        return []
    is_number = grid.kinds == Kind.NUMBER
    filled = is_number.any(axis=1)
    columns = _candidates(grid, request)
    spelled = _spelled(grid, columns, filled)
    if len(spelled) > 1:
        spelled = _chosen(grid, spelled, filled, request)
    if not spelled and (short := _from_short_dates(grid, columns, filled, request)):
        return [short]
    if not any(_heading(grid, column) for column in spelled):
        found = _from_numbers(grid, columns, filled, request, named_only=bool(spelled))
        if found:
            return [found]
    timelines = [_with_clock(grid, column, fields, request) for column, fields in spelled.items()]
    if not timelines and request.date_column:
        raise DataError(f"The column {request.date_column} holds no dates that can be read.")
    return timelines


def _count_dates(grid: Grid, column: int) -> int:
    spelled = np.flatnonzero(grid.kinds[:, column] == Kind.DATE)[:20_000]
    if len(spelled) >= 3:
        return int(grid.codes(spelled, column).max()) + 1
    rows = np.flatnonzero(grid.kinds[:20_000, column] == Kind.NUMBER)
    values = peek_numbers(grid, rows, column)
    return len(sorted_distinct(values)) if coded_fields(values, named=False) else 0


def _labels(grid: Grid, column: int) -> list[str]:
    rows = np.flatnonzero(grid.kinds[:, column] == Kind.TEXT)[:HEAD]
    return [grid.text(row, column) for row in rows]


def _heading(grid: Grid, column: int) -> str | None:
    """The part of a date that the text just above the column's values names."""
    kinds = grid.kinds[:, column]
    values = np.flatnonzero((kinds >= Kind.NUMBER) & (kinds < Kind.TEXT))[:HEAD]
    above = np.flatnonzero(kinds[: values[len(values) // 2] if len(values) else HEAD] == Kind.TEXT)
    return next(filter(None, (time_word(grid.text(row, column)) for row in above[::-1][:3])), None)


def _candidates(grid: Grid, request: Request) -> list[int]:
    columns = range(grid.kinds.shape[1])
    if (name := request.date_column) is None:
        return list(columns)
    found = [j for j in columns if name.casefold() in map(str.casefold, _labels(grid, j))]
    if not found and name.isdecimal() and int(name) - 1 in columns:
        found = [int(name) - 1]
    if not found:
        raise OptionError(
            f"There is no column {name!r} for {option('date_column')}. Give a heading, a "
            "number from 1, or none."
        )
    return found[:1]


def _spelled(grid: Grid, columns: list[int], filled: Mask) -> dict[int, Fields]:
    """The columns that spell dates, in full or as "1959 Q1", "Q2", "Q3"."""
    dates = ((grid.kinds == Kind.DATE) & filled[:, None]).sum(axis=0)
    found = {}
    for column in (j for j in columns if dates[j]):
        kinds = grid.kinds[filled, column]
        others = np.count_nonzero((kinds == Kind.NUMBER) | (kinds == Kind.TEXT))
        if dates[column] < others / 3 or np.count_nonzero(kinds) < min(3, len(kinds) / 2):
            continue
        rows = np.flatnonzero(filled & (grid.kinds[:, column] == Kind.DATE))
        ends = {grid.text(row, column) for row in rows[[0, len(rows) // 2, -1]]}
        has_clock = (grid.kinds[rows[0], column + 1 : column + 2] == Kind.SEASON).any()
        # One date in every row is that of the download.
        if len(rows) < 3 or len(ends) > 1 or has_clock or grid.codes(rows, column).any():
            found[column] = read_fields(grid, column)
    return found


def _chosen(
    grid: Grid, spelled: dict[int, Fields], filled: Mask, request: Request
) -> dict[int, Fields]:
    """Each date column if each has its own series, and otherwise the most detailed."""
    columns = list(spelled)
    dated = {j: np.flatnonzero(filled & (grid.kinds[:, j] == Kind.DATE)) for j in columns}
    distinct = {j: int(grid.codes(dated[j], j).max()) + 1 for j in columns}
    has_numbers = (grid.kinds == Kind.NUMBER).any(axis=0)
    bounds = zip(columns, [*columns[1:], None], strict=True)
    in_periods = {j: spelled[j]["form"][dated[j][0]] < Form.DAY for j in columns}
    # A day beside each period, as that of its release, belongs to the same table.
    is_one_table = len(set(in_periods.values())) > 1 and all(
        np.array_equal(dated[j], dated[columns[0]]) for j in columns
    )
    if not is_one_table and all(
        has_numbers[j + 1 : end].any() and distinct[j] > len(dated[j]) / 2 for j, end in bounds
    ):
        request.note(
            f"There are {len(columns)} columns of dates, and each was taken to date the series on "
            f"its right. To use one for all, name it in {option('date_column')}."
        )
        return spelled
    best = max(columns, key=lambda j: (distinct[j], in_periods[j]))
    names = [(_labels(grid, j) or [f"column {j + 1}"])[0] for j in columns]
    request.note(
        f"Of the columns of dates ({listed(names)}), {names[columns.index(best)]} was used. "
        f"{option('date_column')} chooses another."
    )
    return {best: spelled[best]}


def _with_clock(grid: Grid, column: int, fields: Fields, request: Request) -> Timeline:
    columns = [column]
    if (grid.kinds[:, column] == Kind.SEASON).any():
        _carry_years(fields, grid.kinds[:, column] == Kind.SEASON)
    if column + 1 < grid.kinds.shape[1] and (grid.kinds[:, column + 1] == Kind.SEASON).any():
        clock = read_fields(grid, column + 1)
        if (clock["form"] == Form.CLOCK).any():
            fields.update({name: clock[name] for name in _CLOCK_FIELDS})
            columns.append(column + 1)
    return Timeline(stamps_of(fields, request), columns)


def _carry_years(fields: Fields, rows: Mask) -> None:
    """Give each of these rows the last year above it, where a table prints each year once."""
    last = np.maximum.accumulate(np.where(fields["year"] > 0, np.arange(len(rows)), 0))
    periods = np.flatnonzero(fields["number"])
    same_year = (np.diff(last[periods]) == 0) & (np.diff(fields["form"][periods]) == 0)
    steps = np.diff(fields["number"][periods])[same_year]
    if (steps > 0).any() and (steps < 0).any():
        raise DataError("It is unclear which rows each year covers. Write the year in every row.")
    fields["year"] = np.where(rows, fields["year"][last], fields["year"])


def _from_short_dates(
    grid: Grid, columns: list[int], filled: Mask, request: Request
) -> Timeline | None:
    """Short dates are looked for in the first column, and in any that is headed as dates."""
    for column in (j for j in columns if j == columns[0] or _heading(grid, j) == "date"):
        if fields := short_fields(grid, column, np.flatnonzero(filled), request):
            return Timeline(stamps_of(fields, request), [column])
    return None


def _from_numbers(
    grid: Grid, columns: list[int], filled: Mask, request: Request, *, named_only: bool
) -> Timeline | None:
    counts = (grid.kinds == Kind.NUMBER).sum(axis=0)
    headings = {j: _heading(grid, j) for j in columns if counts[j]}
    named = [j for j, word in headings.items() if word or request.date_column]
    others = [j for j in headings if j not in named and not named_only]
    for column in named + others[:3] + others[3:][-1:]:
        rows = np.flatnonzero(grid.kinds[:, column] == Kind.NUMBER)
        if column not in named and len(rows) > _SAMPLE:
            middle = peek_numbers(grid, rows[len(rows) // 2 :][:_SAMPLE], column)
            if np.ptp(middle) != 0 and not coded_fields(middle, named=False):
                continue
        values = peek_numbers(grid, np.arange(len(filled)), column)
        if not (coded := coded_fields(values, named=column in named)):
            continue
        fields, guess = coded
        used = [column]
        if (fields["form"] == Form.YEAR).any():
            used += _add_seasons(grid, column, fields, filled)
        if np.count_nonzero(fields["form"][filled]) >= filled.sum() / 2:
            if guess:
                request.note(guess)
            return Timeline(stamps_of(fields, request), used)
    return None


def _add_seasons(grid: Grid, year_column: int, fields: Fields, filled: Mask) -> list[int]:
    """Refine the years by a column of quarters or months, and one of days. Gives the columns."""
    width = grid.kinds.shape[1]
    years = fields["year"][fields["year"] > 0]
    repeats = len(sorted_distinct(years)) < 0.75 * filled.sum()
    nearby = sorted(range(width), key=lambda j: abs(j - year_column - 0.1))[:12]
    headings = {j: _heading(grid, j) for j in nearby}
    options = [found for j in nearby if (found := _seasons(grid, j, year_column, headings[j]))]
    if not repeats or not options:
        return []
    column, forms, numbers = max(options, key=lambda found: found[2].max())
    has_season = forms > 0
    own_year = fields["year"] > 0
    totals = own_year & ~has_season & (grid.kinds[:, column] != Kind.BLANK)
    annual = ((forms == Form.MONTH) & (numbers == 13)) | ((forms == Form.QUARTER) & (numbers == 5))
    fields["form"] = np.where(has_season, forms, fields["form"])
    fields["form"][annual | totals] = Form.YEAR
    fields["number"] = numbers
    _carry_years(fields, has_season & (grid.kinds[:, year_column] != Kind.NUMBER))
    for day_column in (j for j in nearby if headings[j] == "day"):
        days = np.nan_to_num(peek_numbers(grid, np.arange(len(filled)), day_column))
        if days.any():
            fields["day"] = np.clip(days, 0, 99).astype(np.int32)
            fields["form"][has_season] = Form.DAY
            return [column, day_column]
    return [column] if column != year_column else []


def _seasons(
    grid: Grid, column: int, year_column: int, heading: str | None
) -> tuple[int, Ints, Ints] | None:
    """The column's forms and numbers, if it counts the periods within a year."""
    kinds = grid.kinds[:, column]
    if (kinds == Kind.SEASON).sum() > 1:
        fields = read_fields(grid, column)
        forms = np.where(kinds == Kind.SEASON, fields["form"], 0)
        return (column, forms, fields["number"]) if np.ptp(fields["number"][forms > 0]) else None
    if column == year_column:  # 1959(1) is a period if every year has one, and else a footnote
        numbers = read_fields(grid, column)["number"]
        is_numbered = (numbers[kinds == Kind.NUMBER] > 0).mean() > 0.9 and np.ptp(numbers) > 1
        return (column, (numbers > 0) * Form.NUMBERED, numbers) if is_numbered else None
    if heading == "day" or not (heading or abs(column - year_column) == 1):
        return None
    values = peek_numbers(grid, np.arange(len(kinds)), column)
    valid = np.isin(values, np.arange(1, 54))
    if valid.sum() < max(2, 0.9 * (kinds == Kind.NUMBER).sum()):
        return None
    numbers = np.where(valid, values, 0).astype(np.int32)
    forms_by_word = {"quarter": Form.QUARTER, "month": Form.MONTH, "week": Form.WEEK}
    steps = np.diff(numbers[valid])
    cycles = (
        numbers.max() in (2, 4, 12) and np.isin(abs(steps), (1, numbers.max() - 1)).mean() > 0.9
    )
    # A key of two values, alternating within each year, looks like half-years.
    if heading not in (*forms_by_word, "date") and not (cycles and numbers.max() > 2):
        return None
    return column, valid * forms_by_word.get(heading or "", Form.NUMBERED), numbers
