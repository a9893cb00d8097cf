"""Checks of option values. Each error names the option, what it allows, and what it was given."""

from collections.abc import Collection
from math import isqrt
from numbers import Real
from typing import Any

import numpy as np

from subspace_coint.errors import OptionError

# No array that an option asks for may have more cells than this: 2 GB of doubles.
MAX_CELLS = 250_000_000
MAX_COLUMNS = 2000
MAX_OPERATIONS = 10**12


def whole(name: str, value: Any, least: int, most: int | None = None) -> int:
    if isinstance(value, int | np.integer) and not isinstance(value, bool):
        if least <= value and (most is None or value <= most):
            return int(value)
        value = int(value)
    limits = f"of at least {least}" if most is None else f"from {least} to {most:,}"
    raise OptionError(f"{name} must be a whole number {limits}, but it is {value!r}.")


def choice(name: str, value: Any, allowed: Collection[str]) -> Any:
    if isinstance(value, str) and value in allowed:
        return value
    raise OptionError(f"{name} must be one of {_listed(allowed)}, but it is {value!r}.")


def whole_or_choice(name: str, value: Any, least: int, allowed: Collection[str]) -> Any:
    if not isinstance(value, str):
        return whole(name, value, least)
    if value in allowed:
        return value
    raise OptionError(f"{name} must be a whole number or one of {_listed(allowed)}, not {value!r}.")


def switch(name: str, value: Any) -> bool:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    raise OptionError(f"{name} must be True or False, but it is {value!r}.")


def probability(name: str, value: Any) -> float:
    if isinstance(value, Real) and 0 < float(value) < 1:
        return float(value)
    raise OptionError(f"{name} must lie between 0 and 1, as 0.95 does, but it is {value!r}.")


def generator(seed: Any) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise OptionError(
            f"seed must be a whole number of at least 0, a Generator or None, but it is {seed!r}."
        ) from None


def require_room(cells: int, request: str, cure: str) -> None:
    """Refuse at once what would exhaust the memory."""
    if cells > MAX_CELLS:
        raise OptionError(f"{request} would take about {cells * 8 // 10**9:,} GB. {cure}")


def require_width(rows: int, columns: int, request: str) -> None:
    """Refuse at once a regression that would take many minutes."""
    most = min(MAX_COLUMNS, isqrt(MAX_OPERATIONS // rows))
    if columns > most:
        raise OptionError(
            f"{request} makes a regression on {columns:,} columns, and at {rows:,} rows the limit "
            f"is {most:,}. Ask for less, or use fewer series."
        )


def _listed(allowed: Collection[str]) -> str:
    return ", ".join(f'"{value}"' for value in allowed)
