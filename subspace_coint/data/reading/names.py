"""Choose series by name."""

import difflib
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from subspace_coint.data.reading.grid import folded
from subspace_coint.data.reading.layout import Series
from subspace_coint.data.reading.long_form import VALUE
from subspace_coint.data.reading.request import Request, listed, option
from subspace_coint.errors import DataError, OptionError, warn

MAX_SERIES = 50


def chosen_series(found: list[Series], request: Request) -> list[Series]:
    """The series that were asked for, in that order, or else all that are plainly series."""
    found = distinctly_named(found)
    if request.columns:
        # By an alias, as by default, the closing price is meant before the others.
        aliases = {series.name: series.aliases for series in found}
        preferred = {series.name for series in found if not series.left_out_as}
        by_name = {series.name: series for series in found}
        chosen = [by_name[name] for name in matching(request.columns, aliases, preferred)]
    else:
        chosen = [series for series in found if not series.left_out_as]
        left_out = defaultdict(list)
        for series in found:
            left_out[series.left_out_as].append(series.name)
        for reason, names in left_out.items():
            if reason:
                warn(
                    f"Left out, because {reason}: {listed(names)}. To use one, name it in "
                    f"{option('columns')}."
                )
    if not chosen:
        raise DataError(
            f"There are no series, only {listed(series.name for series in found)}. To take these "
            f"as series, name them in {option('columns')}."
        )
    if len(chosen) > MAX_SERIES:
        names = [series.name for series in chosen]
        raise DataError(
            f"There are {len(chosen)} series, and the limit is {MAX_SERIES}. Choose a few, as in "
            f"{option('columns', *names[:2])}. The series are {listed(names, 150)}."
        )
    return chosen


def distinctly_named(found: list[Series]) -> list[Series]:
    """Where files all call their series "value" or "Close", the files' own names serve."""
    counts = Counter(series.name for series in found)
    wanted = Counter(_source(series) for series in found if not series.left_out_as)
    renamed: dict[str, Series] = {}
    for series in found:
        name, stem = series.name, Path(_source(series)).stem
        if len(wanted) > 1 and (counts[name] > 1 or VALUE.fullmatch(name)):
            alone = wanted[_source(series)] == 1 and not series.left_out_as
            name = stem if alone else f"{stem} {name}"
        copies = 1
        while (new := name if copies == 1 else f"{name} ({copies})") in renamed:
            copies += 1
        if copies == 2 and not series.left_out_as:
            warn(f"More than one series is named {name}. The second is now {new}.")
        renamed[new] = replace(series, name=new, aliases=(series.name, *series.aliases))
    return list(renamed.values())


def matching(
    wanted: Sequence[str], aliases: Mapping[str, Sequence[str]], preferred: set[str] | None = None
) -> list[str]:
    """The names meant. Case does not matter, and one word may list several, with commas."""
    names: list[str] = []
    for word in wanted:
        whole = _matches(word, aliases, preferred)
        for part in [word] if whole else filter(str.strip, word.split(",")):
            found = whole or _matches(part, aliases, preferred)
            if len(found) > 1:
                warn(f"{part!r} stands for {len(found)} series: {listed(found)}.")
            if not found:
                raise OptionError(f"There is no series {part.strip()!r}. {_hint(part, aliases)}")
            if twice := set(found).intersection(names):
                raise OptionError(f"{min(twice)} is named twice. Name each series once.")
            names += found
    return names


def _matches(
    word: str, aliases: Mapping[str, Sequence[str]], preferred: set[str] | None
) -> list[str]:
    if word in aliases:
        return [word]
    key = folded(word)
    found = [name for name in aliases if folded(name) == key]
    found = found or [name for name, others in aliases.items() if key in map(folded, others)]
    found = found or [name for name in aliases if folded(name).endswith(f"({key})")]
    return [name for name in found if name in (preferred or ())] or found


def _hint(word: str, aliases: Mapping[str, Sequence[str]]) -> str:
    names, key = {folded(name): name for name in aliases}, folded(word)
    close = [name for name in names if key in name] or difflib.get_close_matches(key, names)
    guess = f"Did you mean {listed((names[name] for name in close), 5)}? " if close else ""
    return f"{guess}The series are {listed(aliases, 20 if close else 150)}."


def _source(series: Series) -> str:
    return series.rows.numbers.request.source
