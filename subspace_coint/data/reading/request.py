"""What the user asked of the reader, and how the reader answers."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from subspace_coint.errors import OptionError, warn

FREQUENCIES = ("annual", "half-yearly", "quarterly", "monthly", "weekly", "daily")
DATE_ORDERS = ("dmy", "mdy", "ymd")
DECIMALS = (".", ",")


@dataclass(frozen=True)
class Request:
    """The options of `read_series`, and the name of the file in hand."""

    columns: tuple[str, ...] = ()
    log: bool | tuple[str, ...] = False
    start: str | None = None
    end: str | None = None
    frequency: str | None = None
    sheet: str | None = None
    date_column: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    missing: tuple[str, ...] = ()
    encoding: str | None = None
    keep_missing: bool = False
    source: str = ""
    _told: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        choices = {"frequency": FREQUENCIES, "date_order": DATE_ORDERS, "decimal": DECIMALS}
        for name, valid in choices.items():
            if (value := getattr(self, name)) not in (None, *valid):
                raise OptionError(
                    f"{name} must be one of {listed(map(repr, valid))}, not {value!r}."
                )

    def note(self, message: str) -> None:
        """Warn, but once only of what holds for many series."""
        if (text := f"{self.source}: {message}" if self.source else message) not in self._told:
            self._told.add(text)
            warn(text)


def option(name: str, *values: str) -> str:
    """An option as it is typed in Python. The command line rewrites it as a flag."""
    texts = ", ".join(f'"{value}"' for value in values or ["NAME"])
    return f"{name}=[{texts}]" if name in ("columns", "log", "missing") else f"{name}={texts}"


def listed(items: Iterable[object], most: int = 8) -> str:
    """The first few items, and how many more there are."""
    texts = [str(item) for item in items]
    more = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more


def quoted(text: str) -> str:
    """Part of a file, made short and safe to print."""
    return repr(text if len(text) <= 40 else text[:39] + "…")
