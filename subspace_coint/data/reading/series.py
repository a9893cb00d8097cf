"""`read_series`: from the files that users have to one dated table."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from subspace_coint.data.dates import date_label
from subspace_coint.data.reading.extraction import blaming, extract
from subspace_coint.data.reading.joining import joined
from subspace_coint.data.reading.layout import Series, find_series
from subspace_coint.data.reading.names import chosen_series, matching
from subspace_coint.data.reading.request import Request, option
from subspace_coint.data.reading.sources import Source, read_grid, source_name
from subspace_coint.errors import DataError, OptionError, warn

_CODES = [-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -99999, -999999, 9999, 99999, 999999]


def read_series(
    *files: Source | Sequence[Source],
    columns: str | Sequence[str] | None = None,
    log: bool | str | Sequence[str] = False,
    start: object = None,
    end: object = None,
    frequency: str | None = None,
    sheet: str | int | None = None,
    date_column: str | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    decimal: Literal[".", ","] | None = None,
    missing: str | float | Sequence[str | float] | None = None,
    encoding: str | None = None,
    keep_missing: bool = False,
) -> pd.DataFrame:
    """Read time series from CSV, TSV, whitespace text, Excel or Stata files.

    The layout is found from the contents, and several files are joined on their dates. Whatever
    is guessed, trimmed or dropped is told in a `CointWarning`; what cannot be settled is a
    `DataError` that names the option to set.

    Parameters
    ----------
    files : paths or open files
    columns : the series to take, in this order. By default all, if there are at most 50.
    log : `True` replaces every series by 100·log; names do so for those series alone.
    start, end : the first and last dates to keep, such as 1971, "1971Q3" or "1971-07-31".
    frequency : "annual", "half-yearly", "quarterly" or "monthly". It chooses among a file's
        rows, and averages any series that is more frequent.
    sheet : the sheet of a workbook, by name or by number from 1.
    date_column : the column of dates, by heading or by number from 1; or "none".
    date_order : the order of day, month and year in a date such as 01/04/59.
    decimal : the decimal mark.
    missing : further marks of a missing value, such as -999.
    encoding : the encoding of a text file that is neither Unicode nor Windows-1252.
    keep_missing : keep ragged ends and missing cells as NaN, as `fit.update` accepts them.

    Returns
    -------
    A frame of floats, oldest row first. Its index holds periods for years, quarters and months,
    time stamps for weeks and less, and the numbers from 1 if the file has no dates.
    """
    if columns is not None and not _texts(columns):
        raise OptionError("columns is empty. Name at least one series, or leave it out.")
    request = Request(
        columns=_texts(columns),
        log=bool(log) if isinstance(log, bool | np.bool_) else _texts(log),
        start=_text(start),
        end=_text(end),
        frequency=frequency,
        sheet=_text(sheet),
        date_column=_text(date_column),
        date_order=date_order,
        decimal=decimal,
        missing=_texts(missing),
        encoding=encoding,
        keep_missing=keep_missing,
    )
    sources = [
        one for given in files for one in (given if isinstance(given, list | tuple) else [given])
    ]
    return read_table(sources, request)[0]


def read_table(sources: Sequence[Any], request: Request) -> tuple[pd.DataFrame, list[str]]:
    """The table, and the names of the series that are in logs."""
    chosen = chosen_series(survey(sources, request), request)
    aliases = {series.name: series.aliases for series in chosen}
    if isinstance(request.log, bool):
        logged = list(aliases) if request.log else []
    else:
        logged = matching(request.log, aliases)
    columns = extract(chosen)
    for column in columns:
        _check_codes(column.values, request)
    table = joined(columns, request)
    for name in logged:
        table[name] = _hundred_logs(table[name])
    return table, logged


def survey(sources: Sequence[Any], request: Request) -> list[Series]:
    """Every series in the files, found but not yet read."""
    if not sources:
        raise OptionError("There is no file to read. Give the path of at least one.")
    found = []
    for source in sources:
        own = replace(request, source=source_name(source))
        with blaming(own.source):
            found += find_series(read_grid(source, own), own)
    return found


def _text(value: object) -> str | None:
    if isinstance(value, pd.Timestamp):
        return date_label(pd.DatetimeIndex([value]), 0)
    return None if value is None else str(value).strip()


def _texts(values: object) -> tuple[str, ...]:
    if isinstance(values, Iterable) and not isinstance(values, str):
        return tuple(map(str, values))
    return () if values is None else (str(values),)


def _check_codes(series: pd.Series, request: Request) -> None:
    """Refuse a value such as -999 that lies far outside the rest of its series."""
    values = series.to_numpy()
    for code in {float(np.fmin.reduce(values)), float(np.fmax.reduce(values))}.intersection(_CODES):
        others = values[(values != code) & ~np.isnan(values)]
        if len(others) < 3:
            continue
        distance, steps = abs(others - code).min(), abs(np.diff(others))
        if distance > 2 * steps.max() or (code < 0 < others.min()):
            date = date_label(series.index, int((values == code).argmax()))
            message = (
                f"{series.name} is {code:g} at {date}, which is likely a code for a missing value"
                f"{', and is not positive, so has no log' if request.log and code < 0 else ''}."
            )
            if not request.missing:
                raise DataError(
                    f"{message} If so, set {option('missing', f'{code:g}')}; if it is a true "
                    f"value, set {option('missing', 'none')}."
                )
            warn(f"{message} It was kept as a number.")


def _hundred_logs(series: pd.Series) -> pd.Series:
    if (bad := (series <= 0).to_numpy()).any():
        date = date_label(series.index, int(bad.argmax()))
        raise DataError(
            f"{series.name} is {series[bad].iloc[0]:g} at {date}, "
            "which is not positive and has no log. Name only the series to log, in "
            f"{option('log')}."
        )
    return 100 * np.log(series)
