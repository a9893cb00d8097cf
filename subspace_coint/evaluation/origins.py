"""The rows from which a backtest forecasts."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any

import pandas as pd

from subspace_coint.data.dates import date_label, is_dated
from subspace_coint.data.options import whole
from subspace_coint.data.reading.indexing import rows_between
from subspace_coint.errors import DataError, OptionError


def checked_origins(
    index: pd.Index, horizons: Sequence[int], window: int | None, first_origin: Any, step: int
) -> range:
    """The position of the last row of each fit."""
    rows = len(index)
    window = None if window is None else whole("window", window, 2)
    if first_origin is None:
        first = window or (rows + 1) // 2
    elif isinstance(first_origin, Integral):
        first = whole("first_origin, as a number of rows,", first_origin, 2, max(rows, 2))
    else:
        first = _rows_through(index, first_origin)
    if window is not None and first < window:
        raise OptionError(
            f"The first origin has {first} rows up to it, but the window is {window}. "
            "Start later, or shorten the window."
        )
    if first + horizons[-1] > rows:
        raise DataError(
            f"A first fit on {first:,} rows and a forecast {horizons[-1]:,} steps ahead need "
            f"{first + horizons[-1]:,} rows, but there are {rows:,}. Use shorter horizons, a "
            "shorter window or an earlier first origin."
        )
    return range(first - 1, rows - horizons[0], whole("step", step, 1))


def _rows_through(index: pd.Index, date: Any) -> int:
    if not is_dated(index):
        raise OptionError(f"The data have no dates, so first_origin must count rows, not {date!r}.")
    text = str(date).removesuffix(" 00:00:00")
    if not (later := rows_between(index, text, None)).any():
        raise OptionError(f"first_origin is {text}, but the data end at {date_label(index, -1)}.")
    # A date between two stamps belongs to the earlier one.
    through = int(rows_between(index, None, text).sum())
    return max(min(int(later.argmax()) + 1, through), 1)
