"""Seeded random files: the table that was written comes back, or else our own error."""

import csv
import io
import random

import numpy as np
import pandas as pd
import pytest

from subspace_coint.errors import CointError
from tests.reading_tools import assert_same, dated, read

SPELLINGS = {
    "Y": ["%Y", "%Y-01-01", "31.12.%Y", "FY%Y"],
    "Q": ["%YQ%q", "%Y-Q%q", "Q%q %Y", "%Y:%q", "%Y-%m-%d", "%d/%m/%Y", "%m/01/%Y", "%b-%y"],
    "M": ["%Y-%m", "%YM%m", "%Y%m", "%b %Y", "01/%m/%Y", "%m/01/%Y", "01.%m.%y", "%Y.%m"],
    "B": ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%Y%m%d", "%d %b %Y", "%m/%d/%y"],
}


def random_table(pick):
    freq = pick.choice(list(SPELLINGS))
    start = f"{pick.randint(1952, 1995)}-{pick.randint(1, 12):02}-{pick.randint(1, 28):02}"
    table = dated(freq, start, pick.randint(8, 50)).iloc[:, : pick.randint(1, 3)]
    table = (table - pick.choice([0, 0, 1300])) * 10.0 ** pick.randint(-3, 3)
    decimals = pick.choice([0, 1, 2, 3, 6]) if table.abs().max().max() > 100 else 4
    return table.round(decimals) + 0.0, pick.choice(SPELLINGS[freq]), decimals


def random_file(pick):
    """A file, and the table in it."""
    table, spelling, decimals = random_table(pick)
    marks = pick.choice([("", "."), ("", "."), (",", "."), ("", ","), (".", ","), (" ", ",")])
    if decimals in (0, 3) and marks[0] != ",":
        marks = ("", ".")  # 1.234 alone cannot say that it means a thousand
    spell = str.maketrans(dict(zip(",.", marks, strict=True)))
    cells = table.map(lambda x: f"{x:,.{decimals}f}".translate(spell))
    cells.index = table.index.strftime(spelling).rename(pick.choice(["date", "Period", ""]))
    cells = cells[:: pick.choice([1, 1, -1])]
    layout = pick.choice(["columns", "columns", "rows", "long"])
    if layout == "rows":
        rows = [["series", *cells.index], *cells.T.reset_index().to_numpy().tolist()]
    elif layout == "long" and table.shape[1] > 1:
        rows = [["key", "date", "value"], *([k, *x] for k in cells for x in cells[k].items())]
    else:
        rows = [[cells.index.name, *cells], *cells.reset_index().to_numpy().tolist()]
    titles = pick.choice([[], [["Table 3: output, 1990 prices"], []], [["Updated", "2024-05-01"]]])
    footer = pick.choice([[], [[], ["Source: national accounts; 2024"]]])
    file = io.StringIO()
    csv.writer(
        file,
        delimiter=pick.choice(",;\t| "),
        quoting=pick.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        lineterminator=pick.choice(["\n", "\r\n", "\r"]),
    ).writerows(titles + rows + footer)
    text = pick.choice([str, str.upper, str.lower])(file.getvalue())
    return text.encode(pick.choice(["utf-8", "utf-8-sig", "utf-16"])), table


@pytest.mark.parametrize("batch", range(4))
def test_a_file_gives_its_table_or_asks(batch):
    asked = 0
    for seed in range(100 * batch, 100 * batch + 100):
        content, table = random_file(random.Random(seed))
        try:
            found = read(content)[0]
        except CointError:
            asked += 1
        else:
            assert_same(found.rename(columns=str.lower), table)
    assert asked <= 10


@pytest.mark.parametrize("batch", range(3))
def test_damage_gives_a_finite_table_or_our_own_error(batch):
    for seed in range(100 * batch, 100 * batch + 100):
        pick = random.Random(seed)
        content = bytearray(random_file(pick)[0])
        for _ in range(pick.randint(1, 4)):
            at = pick.randrange(len(content) + 1)
            content[at : at + pick.choice([0, 1, 9, 5000])] = pick.choices(
                b'09,;."\n\t -Qe\xff', k=2
            )
        try:
            found = read(bytes(content))[0]
        except CointError:
            continue
        assert np.isfinite(found.to_numpy()).all()
        assert found.index.is_monotonic_increasing
        assert found.index.is_unique


def test_whole_numbers_near_2000_are_not_taken_for_years():
    for seed in range(30):
        values = 1990 + np.random.default_rng(seed).integers(-2, 3, (30, 3)).cumsum(axis=0)
        table = pd.DataFrame(values.astype(float), columns=["a", "b", "c"])
        assert_same(read(table.to_csv(index=False, float_format="%d"))[0], table, dates=False)
