"""Reading files of 10^4 to 10^6 rows, beside `pandas.read_csv`, which leaves dates as text."""

import tempfile
import warnings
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
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        path = Path(folder) / "table.csv"
        for layout, (writing, reading, decimals, target) in LAYOUTS.items():
            costs = {}
            for rows in SIZES:
                table = hourly_walks(rows, decimals)
                table.to_csv(path, **writing)
                ours = partial(read_series, path)
                found = ours()
                if not (np.array_equal(found, table) and (found.index == table.index).all()):
                    raise AssertionError(f"{layout} was not read to the last digit")
                taken, peer = seconds(ours, partial(pd.read_csv, path, **reading))
                work = f"read {layout}, {rows:,} rows"
                yield Row(work, taken, "pandas.read_csv", peer, at_most=target)
                memory = peak_bytes(ours)
                yield Row(f"{work}: memory", memory, "the file", path.stat().st_size, unit="B")
                costs[rows] = taken / rows, memory / rows
            small, large = SIZES[-2:]
            for position, (cost, unit) in enumerate([("time", "s"), ("memory", "B")]):
                yield Row(
                    f"read {layout}: {cost} per row at {large:,} rows",
                    costs[large][position],
                    f"at {small:,} rows",
                    costs[small][position],
                    at_most=1.5,
                    unit=unit,
                )
