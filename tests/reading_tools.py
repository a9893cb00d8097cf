"""A small table, and ways to read it back from text, for the tests of the reader."""

import io
import warnings

import numpy as np
import pandas as pd

from subspace_coint.data.reading.series import read_series

NAMES = ["gdp", "cons", "inv"]


def walks(index, seed=0):
    """Three series of different sizes, with two decimals."""
    steps = np.random.default_rng(seed).normal(size=(len(index), 3))
    values = np.array([2700, 1300, 290]) + 9 * steps.cumsum(axis=0)
    return pd.DataFrame(values.round(2), index, NAMES)


def dated(freq, start="1997-01", count=24):
    if freq in ("Y", "Q", "M"):
        return walks(pd.period_range(start, periods=count, freq=freq))
    return walks(pd.date_range(start, periods=count, freq=freq))


QUARTERS, MONTHS, YEARS, DAYS = dated("Q"), dated("M"), dated("Y"), dated("B", "2023-01-23")


def lines(table, template):
    """A line for each row. The template may use t (the date), i (from 1), a, b and c."""
    rows = enumerate(zip(table.index, table.to_numpy().tolist(), strict=True), 1)
    return "".join(template.format(i=i, t=t, a=a, b=b, c=c) + "\n" for i, (t, (a, b, c)) in rows)


CLEAN = "date,gdp,cons,inv\n" + lines(QUARTERS, "{t},{a},{b},{c}")


def read(*contents, **options):
    """The table, and everything that the reader said."""
    files = [io.BytesIO(c.encode() if isinstance(c, str) else c) for c in contents]
    for file, name in zip(files, "abcd", strict=False):
        file.name = f"{name}.csv"
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        table = read_series(*files, **options)
    assert {warning.category.__name__ for warning in caught} <= {"CointWarning"}
    return table, "\n".join(str(warning.message) for warning in caught)


def assert_same(found, expected, *, dates=True, names=True):
    np.testing.assert_array_equal(found.to_numpy(), expected.to_numpy(), strict=True)
    if dates:
        assert type(found.index) is type(expected.index)
        assert list(found.index) == list(expected.index)
    if names:
        assert list(found.columns) == list(expected.columns)
