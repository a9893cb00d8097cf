"""Checks of the arguments that studies and backtests share."""

from collections.abc import Iterable, Sequence
from typing import Any

from subspace_coint.data.options import whole
from subspace_coint.errors import OptionError

_MOST_NAMES_SHOWN = 12


def wholes(name: str, values: Any, least: int, most: int | None = None) -> tuple[int, ...]:
    """One whole number or several, in rising order and without repeats."""
    several = isinstance(values, Iterable) and not isinstance(values, str)
    found = {whole(f"Each of {name}", v, least, most) for v in (values if several else [values])}
    if not found:
        raise OptionError(f"{name} is empty. Give at least one.")
    return tuple(sorted(found))


def position(kind: str, name: object, names: Sequence[object]) -> int:
    if name not in names:
        listed = ", ".join(map(repr, names[:_MOST_NAMES_SHOWN]))
        more = " …" if len(names) > _MOST_NAMES_SHOWN else ""
        raise OptionError(f"The {kind} must be one of {listed}{more}, but it is {name!r}.")
    return names.index(name)
