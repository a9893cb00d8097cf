"""The flags that say which data to use, shared by the commands that take files."""

import argparse
import re
from pathlib import Path
from typing import TYPE_CHECKING

from subspace_coint.data.reading.request import DATE_ORDERS, DECIMALS, FREQUENCIES, Request
from subspace_coint.errors import OptionError, warn

if TYPE_CHECKING:
    import pandas as pd

MAX_DUMMIES = 200

_EXAMPLE = "the US example"
_EXAMPLE_LOGS = ("realgdp", "realcons", "realinv")


def add_sample_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="CSV, TSV, text, Excel or Stata files; several are joined on their dates",
    )
    add = parser.add_argument_group("the sample").add_argument
    add(
        "--columns",
        nargs="+",
        action="extend",
        metavar="NAME",
        help="the series to use, in this order",
    )
    add(
        "--log",
        nargs="*",
        action="extend",
        metavar="NAME",
        help="take 100*log of these series, or of all if none is named: for output and "
        "prices, not for rates",
    )
    add("--start", metavar="DATE", help="the first date: 1985, 1985Q1, 1985-01 or 1985-01-31")
    add("--end", metavar="DATE", help="the last date")
    add(
        "--dummy",
        nargs="+",
        action="extend",
        metavar="DATE",
        help="an impulse dummy at each of these dates, or at each in a range such as "
        "2020-03:2020-06; it is zero in the future",
    )
    add(
        "--frequency",
        choices=FREQUENCIES[:4],
        help="take the rows of this frequency, and average more frequent series",
    )
    add = parser.add_argument_group("for a file that is ambiguous").add_argument
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--date-column", metavar="NAME", help="the column of dates, or none")
    add("--date-order", choices=DATE_ORDERS, help="how to read 01/04/59")
    add("--decimal", choices=DECIMALS, metavar="MARK", help="the decimal mark: . or ,")
    add(
        "--missing",
        nargs="+",
        action="extend",
        metavar="MARK",
        help="further marks of a missing value, such as -999",
    )
    add("--encoding", metavar="NAME", help="the text's encoding, such as cp1250")


def load_sample(arguments: argparse.Namespace) -> "tuple[pd.DataFrame, pd.DataFrame | None]":
    """The series, and any impulse dummies on the same dates.

    The table's `attrs` give its "source", and the names of the series that are "logged".
    """
    from subspace_coint.data.reading.series import read_table

    request = sample_request(arguments)
    if arguments.files:
        table, logged = read_table(arguments.files, request)
    else:
        table = _example(request)
        logged = [name for name in table if name in _EXAMPLE_LOGS]
    dummies = _dummies(table.index, arguments.dummy or [])
    source = ", ".join(Path(file).name for file in arguments.files) or _EXAMPLE
    table.attrs = {"source": source, "logged": logged}
    return table, dummies


def future_dummies(dummies: "pd.DataFrame | None", steps: int) -> "pd.DataFrame | None":
    """An impulse does not come again."""
    import pandas as pd

    from subspace_coint.data.dates import future_dates

    if dummies is None:
        return None
    return pd.DataFrame(0.0, future_dates(dummies.index, steps), dummies.columns)


def sample_request(arguments: argparse.Namespace) -> Request:
    """The reader's options. A file that a list of names swallowed goes back among the files."""
    for words in (arguments.log, arguments.columns, arguments.dummy, arguments.missing):
        if words and not arguments.files:
            arguments.files = [word for word in words if _is_file(word)]
            words[:] = [word for word in words if not _is_file(word)]
    return Request(
        columns=tuple(arguments.columns or ()),
        log=arguments.log is not None and (tuple(arguments.log) or True),
        start=arguments.start,
        end=arguments.end,
        frequency=arguments.frequency,
        sheet=arguments.sheet,
        date_column=arguments.date_column,
        date_order=arguments.date_order,
        decimal=arguments.decimal,
        missing=tuple(arguments.missing or ()),
        encoding=arguments.encoding,
        keep_missing=getattr(arguments, "keep_missing", False),
    )


def _is_file(word: str) -> bool:
    return bool(re.search(r"(?i)\.(csv|tsv|txt|dat|prn|xls[xmb]?|ods|dta|gz)$", word))


def _example(request: Request) -> "pd.DataFrame":
    import io

    from subspace_coint.data.datasets import us_macro
    from subspace_coint.data.reading.series import read_table

    if request.log:
        raise OptionError("The US example is in logs already. Leave out --log, or give a file.")
    # Through the reader, so that every flag means what it does for a file.
    text = io.StringIO(us_macro(unemployment=True).to_csv())
    text.name = _EXAMPLE
    return read_table([text], request)[0]


def _dummies(index: "pd.Index", words: list[str]) -> "pd.DataFrame | None":
    import numpy as np
    import pandas as pd

    from subspace_coint.data.dates import date_label
    from subspace_coint.data.reading.indexing import rows_between

    marked = np.zeros(len(index), bool)
    for word in filter(None, map(str.strip, ",".join(words).split(","))):
        # A colon makes a range only before a year or a row number, and not within 09:30.
        colon = r":(?=\d{4})" if isinstance(index, pd.PeriodIndex | pd.DatetimeIndex) else ":"
        ends = re.split(rf"\.\.|{colon}", word, maxsplit=1)
        rows = rows_between(index, ends[0], ends[-1])
        if not rows.any():
            raise OptionError(
                f"--dummy {word} matches no row of the sample, which runs from "
                f"{date_label(index, 0)} to {date_label(index, -1)}."
            )
        if len(ends) == 1 and rows.sum() > 1:
            warn(f"--dummy {word} covers {rows.sum()} rows, and each gets a dummy of its own.")
        marked |= rows
    if not marked.any():
        return None
    if marked.sum() > min(len(index) / 2, MAX_DUMMIES):
        raise OptionError(
            f"{marked.sum()} dummies are too many for {len(index)} rows: each takes one row out. "
            "Shorten the sample with --start or --end instead."
        )
    names = [f"dummy {date_label(index, int(row))}" for row in np.flatnonzero(marked)]
    impulses = np.arange(len(index))[:, None] == np.flatnonzero(marked)
    return pd.DataFrame(impulses.astype(float), index, names)
