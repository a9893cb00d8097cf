"""A cointegrating relation, written as an equation in the series' names."""

from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from subspace_coint.report.cells import label

CONSTANT = "const"


def relation_text(
    names: Sequence[Hashable],
    coefficients: Iterable[float],
    *,
    pivot: int | None = None,
    series: int = 0,
) -> str:
    """One column of β solved for one series: "realgdp = 0.7521 realinv + 412.3 + I(0)".

    Rows after the first `series` may be terms; there, "const" is written as a bare number.
    `pivot` is the row to solve for: by default the first that is 1, or else the first that is not
    0. Only exact zeros are left out, since the size of a coefficient depends on the units.
    """
    vector = np.fromiter(coefficients, float)
    if not vector.any():
        return "0 = I(0)"
    if pivot is None:
        pivot = int(np.argmax(vector == 1 if (vector == 1).any() else vector != 0))
    right = ""
    for row, (name, value) in enumerate(zip(names, -vector / vector[pivot], strict=True)):
        if row != pivot and value != 0:
            shown = "" if row >= series and name == CONSTANT else label(name)
            right += f" {'-' if value < 0 else '+'} {_term(abs(value), shown)}"
    right += " + I(0)"
    return f"{label(names[pivot])} = {'-' if right[1] == '-' else ''}{right[3:]}"


def _term(size: float, name: str) -> str:
    digits = f"{size:.0f}" if 1e3 <= size < 1e9 else f"{size:#.4g}"
    if not name:
        return digits
    return name if abs(size - 1) < 1e-12 else f"{digits} {name}"
