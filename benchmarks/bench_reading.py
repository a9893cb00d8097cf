"""Reading files of 10^4 to 10^6 rows, beside `pandas.read_csv`, which leaves dates as text."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import Row, peak_bytes, seconds
from subspace_coint.data.reading.series import read_series

SIZES = (10**4, 10**5, 10**6)
# The options of `to_csv` and of `read_csv`, the digits kept, and the target.
LAYOUTS = {
    "clean CSV, 3 decimals": ({}, {}, 3, 3),
    "clean CSV, 17 digits": ({}, {}, None, 3),
    "undated CSV": ({"index": False}, {}, 3, 3),
    "German CSV": (
        {"sep": ";", "decimal": ",", "date_format": "%d.%m.%Y %H:%M"},
        {"sep": ";", "decimal": ","},
        3,
        None,
    ),
}


def hourly_walks(rows: int, decimals: int | None) -> pd.DataFrame:
    values = 800 + np.random.default_rng(0).normal(size=(rows, 3)).cumsum(axis=0)
    dates = pd.date_range("1900-01-01", periods=rows, freq="h", name="date")
    table = pd.DataFrame(values, dates, ["a", "b", "c"])
    return table if decimals is None else table.round(decimals)


def measure() -> Iterator[Row]:
    for layout in LAYOUTS:
        with tempfile.TemporaryDirectory() as folder:
            yield from of_layout(layout, [Path(folder, f"{rows}.csv") for rows in SIZES])


def of_layout(layout: str, paths: list[Path]) -> Iterator[Row]:
    writing, reading, decimals, target = LAYOUTS[layout]
    for rows, path in zip(SIZES, paths, strict=True):
        table = hourly_walks(rows, decimals)
        table.to_csv(path, **writing)
        found = read_series(path)
        dated = writing.get("index", True)
        if not np.array_equal(found, table) or (dated and (found.index != table.index).any()):
            raise AssertionError(f"{layout} was not read to the last digit")
    ours = [partial(read_series, path) for path in paths]
    times = seconds(*ours, *(partial(pd.read_csv, path, **reading) for path in paths), rounds=6)
    for rows, taken, peer in zip(SIZES, times[:3], times[3:], strict=True):
        yield Row(f"read {layout}, {rows:,} rows", taken, "`pandas.read_csv`", peer, at_most=target)
    for cost, unit, values in ("time", "s", times), ("memory", "B", [*map(peak_bytes, ours)]):
        for small, large in (0, 1), (1, 2):
            yield Row(
                f"read {layout}: {cost} a row, at {SIZES[large]:,} rows",
                values[large] / SIZES[large],
                f"at {SIZES[small]:,}",
                values[small] / SIZES[small],
                at_most=1.5,
                unit=unit,
            )
