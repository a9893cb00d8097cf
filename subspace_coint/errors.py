"""The package's errors and warnings. Each message names the cause and the cure."""

import sys
import warnings
from collections.abc import Iterable
from pathlib import Path
from types import FrameType

_PACKAGE = str(Path(__file__).parent)


class CointError(ValueError):
    """The base of every error that this package raises on purpose."""


class DataError(CointError):
    """The data, or a file, cannot be used as they stand."""


class OptionError(CointError):
    """An option has a value that is not allowed, or not possible for these data."""


class ModelError(CointError):
    """A model is invalid, could not be estimated, or lacks what was asked of it."""


class CointWarning(UserWarning):
    """The result stands, but something about it could mislead."""


def all_of(names: Iterable[object]) -> str:
    """The names as a message lists them: a, b and c."""
    *first, last = [*map(str, names)] or [""]
    return f"{', '.join(first)} and {last}" if first else last


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def warn(message: str) -> None:
    """Issue a `CointWarning` that points at the user's own line, however deep the call."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and (
        frame.f_code.co_filename.startswith(_PACKAGE)
        or frame.f_globals.get("__name__") == "functools"
    ):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, CointWarning, stacklevel=level)
