"""What `analyze` was asked, and the means by which one failure does not sink the rest."""

import argparse
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, Self, TypeVar

import pandas as pd

from subspace_coint.cli.sample_flags import load_sample
from subspace_coint.data.dates import periods_per_year
from subspace_coint.data.reading.grid import folded
from subspace_coint.data.reading.names import matching
from subspace_coint.errors import CointError, CointWarning, OptionError, all_of
from subspace_coint.report.blocks import Block

T = TypeVar("T")

# More panels than this do not fit a page.
MOST_DRAWN = 8


@dataclass(frozen=True, eq=False)
class Job:
    """`exog` holds the impulse dummies too."""

    flags: argparse.Namespace
    y: pd.DataFrame
    dummies: pd.DataFrame | None
    exog: pd.DataFrame | None
    restricted_exog: pd.DataFrame | None

    @classmethod
    def of(cls, flags: argparse.Namespace) -> Self:
        if flags.columns:
            given, named = set(map(folded, flags.columns)), flags.exog + flags.restricted_exog
            flags.columns += [name for name in named if folded(name) not in given]
        table, dummies = load_sample(flags)
        names = dict.fromkeys(table.columns, ())
        flags.exog = matching(flags.exog, names)
        flags.restricted_exog = matching(flags.restricted_exog, names)
        y = table.drop(columns=flags.exog + flags.restricted_exog)
        y.attrs = table.attrs
        if y.columns.empty:
            raise OptionError("Every column is a regressor. Leave at least one series to analyse.")
        exog = pd.concat([table[flags.exog], dummies], axis=1) if flags.exog else dummies
        restricted = table[flags.restricted_exog] if flags.restricted_exog else None
        return cls(flags, y, dummies, exog, restricted)

    @property
    def series(self) -> int:
        return self.y.shape[1]

    @property
    def per_year(self) -> int | None:
        """Rows a year, for monthly data or slower."""
        count = periods_per_year(self.y.index)
        return count if count and count <= 12 else None

    @property
    def in_full(self) -> bool:
        """Whether what a terminal leaves out is wanted."""
        return self.flags.json or self.flags.out is not None

    @property
    def can_forecast(self) -> bool:
        """The future of a regressor is not known, unless it is an impulse."""
        return not (self.flags.exog or self.flags.restricted_exog)

    @property
    def terms(self) -> dict[str, Any]:
        """The options that every fit and parametric test shares."""
        regressors = {"exog": self.exog, "restricted_exog": self.restricted_exog}
        return self.given("deterministic", "seasons") | regressors

    def given(self, *options: str) -> dict[str, Any]:
        """The values of those of these options that were given as flags."""
        values = {option: getattr(self.flags, option, None) for option in options}
        return {option: value for option, value in values.items() if value is not None}


@dataclass(frozen=True)
class Section:
    """A part of the report: blocks for people, and data for programs."""

    blocks: Sequence[Block]
    data: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Attempt(Generic[T]):
    """A value or the error that prevented it, with the warnings given on the way."""

    value: T | None
    error: CointError | None
    notes: tuple[str, ...]

    def required(self) -> T:
        if self.value is None:
            raise self.error or AssertionError("An attempt has a value or an error.")
        return self.value


def attempt(call: Callable[..., T], *arguments: Any, **options: Any) -> Attempt[T]:
    value, error = None, None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", CointWarning)
        try:
            value = call(*arguments, **options)
        except CointError as refusal:
            error = refusal
    return Attempt(value, error, tuple(dict.fromkeys(str(each.message) for each in caught)))


def by_message(messages: Iterable[tuple[str, str]]) -> list[str]:
    """From (who, message), each message once, after all to whom it applies."""
    names: dict[str, list[str]] = {}
    for name, message in messages:
        names.setdefault(message, []).append(name)
    return [f"{all_of(who)}: {message}" for message, who in names.items()]


def with_unit(job: Job, name: str) -> str:
    return f"{name} (100 log)" if name in job.y.attrs["logged"] else name


def drawn(job: Job, frame: pd.DataFrame) -> pd.DataFrame:
    """The columns that fit a page, named so that a figure says its units without the report."""
    return frame.iloc[:, :MOST_DRAWN].rename(columns=lambda name: with_unit(job, name))


def drawn_note(job: Job) -> str:
    """For the caption of a figure that leaves series out."""
    return f" The first {MOST_DRAWN} series are drawn." if job.series > MOST_DRAWN else ""
