"""Long tables, in which key columns say to which series each row belongs."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from subspace_coint.data.reading.body import Body
from subspace_coint.data.reading.grid import Grid, Ints, check_series_count
from subspace_coint.data.reading.header import Header
from subspace_coint.data.reading.request import Request, listed, quoted
from subspace_coint.data.reading.spellings import Kind
from subspace_coint.data.reading.stamps import Stamps
from subspace_coint.data.reading.timeline import time_word

VALUE = re.compile(r"(?i)(obs|observation|data)?[_ .]?(values?|wert|valeur|valor|valore)")
_NO_KEY = re.compile(r"(?i).*(status|flag|note|comment|remark|conf\b).*")
_SCALE = re.compile(r"(?i)(.*[ _])?(unit|mult(iplier)?|scal(e|ar|ing)|power ?code|base)s?([ _].*)?")
_FEWEST_CONSTANT = 8  # rows; in fewer, a true series may well stand still


@dataclass(frozen=True)
class Group:
    """The rows, as positions in the body, that share their labels in the key `columns`."""

    positions: Ints
    columns: list[int]
    name: str = ""
    aliases: tuple[str, ...] = ()


def groups_of(
    grid: Grid, body: Body, header: Header, stamps: Stamps | None, request: Request
) -> list[Group]:
    """A group for each series of a long table; one for the whole of a wide table."""
    keys, twins, codes = _keys(grid, body, header, stamps)
    if not keys:
        return [Group(np.arange(len(body.rows)), [])]
    check_series_count(int(codes.max()) + 1)
    order = np.argsort(codes, kind="stable")
    groups = []
    for positions in np.split(order, np.flatnonzero(np.diff(codes[order])) + 1):
        labels = [grid.text(body.rows[positions[0]], column) for column in keys + twins]
        name = " ".join(filter(None, labels[: len(keys)]))
        groups.append(Group(positions, keys + twins, name, tuple(labels)))
    names = " and ".join(header.name(column) or f"column {column + 1}" for column in keys)
    request.note(
        f"The table is in long form, with its series told apart by {names}: "
        f"{listed(group.name for group in groups)}."
    )
    return groups


def attributes(
    grid: Grid, body: Body, header: Header, groups: list[Group], columns: list[int]
) -> list[int]:
    """The columns of numbers that are no series: a country's code, a scale, a footnote's number."""
    values = [j for j in columns if VALUE.fullmatch(header.name(j))]

    def is_attribute(column: int) -> bool:
        name = header.name(column)
        if values and (_NO_KEY.fullmatch(name) or _SCALE.fullmatch(name)):
            return True
        if not values and len(body.rows) < _FEWEST_CONSTANT * len(groups):
            return False
        if grid.codes(body.rows[groups[0].positions[:50]], column).any():
            return False
        codes = grid.codes(body.rows, column)
        return all(np.ptp(codes[group.positions]) == 0 for group in groups)

    found = [j for j in columns if j not in values and is_attribute(j)]
    return found if len(found) < len(columns) else []


def note_changed_labels(
    grid: Grid, body: Body, header: Header, groups: list[Group], request: Request
) -> None:
    """A name or a unit that changes once or twice within a series may join two different ones."""
    if not any(VALUE.fullmatch(header.name(j)) for j in body.numeric):
        return
    scales = [j for j in body.numeric if _SCALE.fullmatch(header.name(j))]
    for column in body.textual + scales:
        name = header.name(column)
        if _NO_KEY.fullmatch(name) or (grid.kinds[body.rows, column] == Kind.DATE).any():
            continue
        if name.lower() in ("freq", "frequency"):  # the dates keep those rows apart
            continue
        codes = grid.codes(body.rows, column)
        for group in groups:
            if 1 <= np.ptp(pd.factorize(own := codes[group.positions])[0]) <= min(2, len(own) // 4):
                first, later = body.rows[group.positions[[0, (own != own[0]).argmax()]]]
                request.note(
                    f"{name or f'Column {column + 1}'} changes from "
                    f"{quoted(grid.text(first, column))} to {quoted(grid.text(later, column))} at "
                    f"{grid.place(later)}, and the values were joined as they stand. Check that "
                    "they are one series, in one unit."
                )
                break


def _keys(
    grid: Grid, body: Body, header: Header, stamps: Stamps | None
) -> tuple[list[int], list[int], Ints]:
    """The fewest columns that tell rows of one date apart, their twins, and each row's group."""
    groups: Ints = np.zeros(len(body.rows), np.int64)
    if stamps is None:
        return [], [], groups
    steps = np.diff(stamps.times.view(np.int64))
    if (steps > 0).all() or (steps < 0).all():
        return [], [], groups
    dates = pd.factorize(stamps.times.view(np.int64) * 8 + stamps.forms)[0]
    distinct = int(dates.max()) + 1
    codes = _candidates(grid, body, header, most=2 * int(np.bincount(dates).max()))
    keys: list[int] = []
    # A date or two written twice is a fault to report, and no reason to look for keys.
    while codes and len(dates) - distinct > max(2, 0.01 * len(dates)):
        joint = {j: _pairs(groups, column) for j, column in codes.items() if j not in keys}
        counts = {j: int(_pairs(dates, column).max()) + 1 for j, column in joint.items()}
        # Each new group must pay its way: a column that is different in every row explains nothing.
        gains = {
            j: (count - distinct) / max(int(joint[j].max() - groups.max()), 1)
            for j, count in counts.items()
        }
        useful = [j for j in counts if gains[j] > 1.5]
        if not useful:
            break
        best = max(useful, key=lambda j: (gains[j] > max(gains.values()) / 2, j in body.textual))
        keys, groups, distinct = [*keys, best], joint[best], counts[best]
    twins = [
        j
        for j in codes
        if j not in keys
        and j in body.textual
        and keys
        and _pairs(groups, codes[j]).max() == groups.max()
    ]
    return sorted(keys), twins, groups


def _candidates(grid: Grid, body: Body, header: Header, most: int) -> dict[int, Ints]:
    """Text, and numbers with few values. Codes come before the labels that spell them out."""
    numbers = body.numeric if len(body.numeric) > 1 else []
    found = {}
    for column in body.textual + numbers:
        name = header.name(column)
        is_dates = (grid.kinds[body.rows, column] == Kind.DATE).all()
        if _NO_KEY.fullmatch(name) or VALUE.fullmatch(name) or time_word(name) or is_dates:
            continue
        if column in body.numeric and grid.codes(body.rows[: 4 * most], column).max() >= most:
            continue
        codes = grid.codes(body.rows, column)
        if codes.max() > 0 and (column in body.textual or codes.max() < most):
            found[column] = codes
    rows = body.rows[:: len(body.rows) // 50 + 1]
    wordy = {j: any(" " in grid.text(row, j) for row in rows) for j in found}
    return {j: found[j] for j in sorted(found, key=wordy.__getitem__)}


def _pairs(one: Ints, other: Ints) -> Ints:
    return pd.factorize(one.astype(np.int64) * (int(other.max()) + 1) + other)[0]
