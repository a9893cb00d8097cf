"""Flags are named as the options are: how their values are read, and how messages name them."""

import argparse
import re
from collections.abc import Callable

_OPTION = re.compile(r"""`?\b([a-z_]+)=("[^"]*"|'[^']*'|\[[^\]]*\]|[\w+-]+(?:\.\d+)?)`?""")


def whole_number(least: int, *words: str) -> Callable[[str], int | str]:
    """The type of a flag that takes a whole number, or one of these words."""

    def read(text: str) -> int | str:
        if text in words:
            return text
        if text.isdecimal() and int(text) >= least:
            return int(text)
        others = f", or one of {', '.join(words)}" if words else ""
        raise argparse.ArgumentTypeError(
            f"must be a whole number of at least {least}{others}, not {text!r}"
        )

    return read


def share(text: str) -> float:
    """The type of a flag such as the level of a band."""
    try:
        if 0 < float(text) < 1:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"must be between 0 and 1, such as 0.95, not {text!r}")


def as_flags(message: str, arguments: argparse.Namespace) -> str:
    """A message of the library, with `max_lags=2` turned into the `--max-lags 2` to be typed."""

    def flag(match: re.Match[str]) -> str:
        option, value = match.groups()
        if option not in arguments or value == "None":
            return match[0]
        name = option.replace("_", "-")
        if value in ("True", "False"):
            return f"--{name}" if value == "True" else f"--no-{name}"
        if value.startswith("["):
            return f"--{name} {value[1:-1].replace(', ', ' ')}"
        return f"--{name} " + re.sub(r"""^["']([\w.-]+)["']$""", r"\1", value)

    return _OPTION.sub(flag, message)
