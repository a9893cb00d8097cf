"""The cycle, and how much of it is owed to the choice of method and rank."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from subspace_coint.api.fit import Fit
from subspace_coint.api.trend_cycle import TrendCycle
from subspace_coint.cli.analysis.agreement import CARRIER, correlations, disagreements, mark
from subspace_coint.cli.analysis.findings import Findings, fit_by
from subspace_coint.cli.analysis.job import (
    Attempt,
    Job,
    Section,
    attempt,
    drawn,
    drawn_note,
)
from subspace_coint.cli.analysis.outlook import forecast_of
from subspace_coint.data.dates import date_label
from subspace_coint.errors import all_of
from subspace_coint.report.blocks import Block, Heading, Note, Paragraph, Picture, Table
from subspace_coint.report.cells import format_for, number
from subspace_coint.report.figures.cycle import cycles_figure, trend_cycle_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Splits = dict[str, Attempt[TrendCycle]]

_RANKS_EITHER_SIDE = 2
_TROUGHS = 3
_MEANINGS = {
    "beveridge-nelson": "The cycle is what the model expects to die out (Beveridge and Nelson).",
    "predicted": "The cycle is the stationary state, predicted from the row before.",
}


def section(job: Job, found: Findings) -> Section:
    methods = {name: _split(job, fit) for name, fit in found.fits.items()}
    ranks = dict(_other_ranks(job, found))
    splits = methods | ranks
    # The first method that has a cycle at all stands in for a lead that has none.
    name = next((name for name, split in methods.items() if split.value), None)
    blocks: list[Block] = [Heading("Trend and cycle")]
    if name is None:
        return Section([*blocks, *map(Note, _refusals(methods))], {"trend_cycle": None})

    parts, latest = methods[name].required(), _latest(splits)
    sound = {key: s.value.cycle for key, s in splits.items() if s.value and not s.notes}
    low, high = _range([parts.cycle, *sound.values()])
    cycles = {key: split.value.cycle for key, split in splits.items() if split.value}
    agreement, doubts = correlations(parts.cycle, cycles), " ".join(parts._doubts)
    rivals = {name: parts.cycle} | {key: sound[key] for key in methods if key in sound}
    blocks += [
        Paragraph(_description(job, name, parts.cycle)),
        *([Note(f"The cycle by {name} is unreliable. {doubts}")] if doubts else []),
        *map(Note, parts._early),
        *map(Note, disagreements(job, found, name, rivals) if found.rank else [_momentum(job)]),
        _latest_table(job, found, name, latest, agreement, splits),
        *map(Note, _refusals(splits)),
        *map(Note, _doubts({key: split for key, split in splits.items() if key != name})),
        *_pictures(job, found, name, parts, (low, high), sound, ranks),
        *_series_tables(parts, cycles),
    ]
    data = {
        "method": name,
        "split": parts.split,
        **{part: getattr(parts, part) for part in ("trend", "cycle", "seasonal", "irregular")},
        "low": low,
        "high": high,
        "latest": latest,
        "unreliable": {key: split.notes for key, split in splits.items() if split.notes},
    }
    return Section(blocks, {"trend_cycle": data})


def _split(job: Job, fit: Fit) -> Attempt[TrendCycle]:
    """Its notes make a cycle unreliable, which a doubt of the first rows alone does not."""
    tried = attempt(fit.trend_cycle, split=job.flags.split)
    return replace(tried, notes=tried.value._doubts) if tried.value else tried


def _other_ranks(job: Job, found: Findings) -> Iterator[tuple[str, Attempt[TrendCycle]]]:
    """By Johansen's method, which is quick at any size. Full rank leaves no trend to speak of."""
    for rank in range(job.series):
        if 0 < abs(rank - found.rank) <= _RANKS_EITHER_SIDE and (
            fit := fit_by(job, "johansen", rank).value
        ):
            yield f"johansen at rank {rank}", _split(job, fit)


def _latest(splits: Splits) -> pd.DataFrame:
    return pd.DataFrame({name: s.value.cycle.iloc[-1] for name, s in splits.items() if s.value}).T


def _range(cycles: list[pd.DataFrame]) -> tuple[pd.DataFrame, pd.DataFrame]:
    rows = min(map(len, cycles))
    common = [cycle.iloc[-rows:] for cycle in cycles]
    return reduce(np.minimum, common), reduce(np.maximum, common)


def _description(job: Job, name: str, cycle: pd.DataFrame) -> str:
    text = _MEANINGS[job.flags.split]
    if job.exog is not None:
        text += " The effects of dummies and regressors count as trend."
    left = cycle.iloc[:, 0].to_numpy(copy=True)
    troughs: dict[int, float] = {}
    apart = max(3 * (job.per_year or 1), len(left) // 20)
    while len(troughs) < _TROUGHS and left.min() < 0:
        row = int(left.argmin())
        troughs[row] = left[row]
        left[max(row - apart, 0) : row + apart] = 0
    if not troughs:
        return text
    spec = format_for(troughs.values(), 2)
    dated = (f"{date_label(cycle.index, r)} ({number(troughs[r], spec)})" for r in sorted(troughs))
    unit = ", in per cent of the trend" if cycle.columns[0] in job.y.attrs["logged"] else ""
    return f"{text} By {name}, that of {cycle.columns[0]} is lowest at {all_of(dated)}{unit}."


def _momentum(job: Job) -> str:
    cure = f"try --rank 1, provided that you have {CARRIER}" if job.series > 1 else f"add {CARRIER}"
    return (
        "At rank 0 nothing draws a series back to a trend, so this cycle is only momentum, "
        f"which is often positive in a slump. For a business cycle, {cure}."
    )


def _latest_table(
    job: Job, found: Findings, name: str, latest: pd.DataFrame, agreement: pd.Series, splits: Splits
) -> Table:
    table = latest.copy()
    table.insert(job.series, "correlation", agreement, allow_duplicates=True)
    marks = ["unreliable" if splits[key].notes else mark(agreement[key]) for key in table.index]
    if any(marks):  # beside the method's name, where no width of page can part them
        table.insert(0, "caution", marks, allow_duplicates=True)
    formats = {series: "+" + format_for(latest[series], 2) for series in latest}
    return Table(
        table.rename_axis("method"),
        title=f"The cycle at {date_label(job.y.index, len(job.y) - 1)}, by method at rank "
        f"{found.rank}" + (", and at other ranks" if len(splits) > len(found.fits) else ""),
        note=f"Correlation: of the whole cycle of {job.y.columns[0]} with that by {name}. "
        "A cycle depends on the model: trust only what the rows agree on.",
        formats=formats | {"correlation": ".2f"},
        name="latest_cycle",
    )


def _refusals(splits: Splits) -> list[str]:
    """The first in full. The others differ from it only in the size of the root."""
    refused = {name: split.error for name, split in splits.items() if split.error}
    if not refused:
        return []
    first, *others = refused
    return [
        f"{first}: {refused[first]}"
        + (f" There is none by {all_of(others)} either." if others else "")
    ]


def _doubts(splits: Splits) -> Iterator[str]:
    """One note for all the cycles beside the lead's, with each kind of cause once."""
    kinds: dict[str, dict[str, str]] = {}
    for name, split in splits.items():
        if split.notes:
            cause = re.split(r", so |\. ", split.notes[0])[0]
            kinds.setdefault(re.sub(r"[\d.]", "", cause), {})[name] = cause[0].lower() + cause[1:]
    texts = []
    for causes in kinds.values():
        first, *others = causes
        likewise = f", and likewise by {all_of(others)}" if others else ""
        texts.append(f"By {first}, {causes[first]}{likewise}.")
    if texts:
        yield f"Unreliable, and so left out of the figures. {' '.join(texts)}"


def _pictures(
    job: Job,
    found: Findings,
    name: str,
    parts: TrendCycle,
    limits: tuple[pd.DataFrame, pd.DataFrame],
    sound: dict[str, pd.DataFrame],
    ranks: Splits,
) -> Iterator[Block]:
    def main_figure() -> "Figure":
        ahead = forecast_of(job, found, found.fits[name]).value if job.can_forecast else None
        fan = None
        if ahead is not None:
            fan = drawn(job, ahead.mean), drawn(job, ahead.lower), drawn(job, ahead.upper)
        return trend_cycle_figure(
            drawn(job, job.y),
            drawn(job, parts.trend),
            drawn(job, parts.cycle),
            low=drawn(job, limits[0]) if has_range else None,
            high=drawn(job, limits[1]),
            forecast=fan,
            range_label="range across methods and ranks",
        )

    more, has_range = drawn_note(job), any(key != name for key in sound)
    caption = f"By {name}, at rank {found.rank}."
    caption += " This cycle is unreliable, as noted above." * bool(parts._doubts)
    caption += " The range of the cycles is no confidence band." * has_range
    if found.all_ranks is not None and job.can_forecast:
        caption += " The forecast is at this rank too; that of the next section averages the ranks."
    yield Picture("trend_cycle", caption + more, main_figure)
    cycles = {key: drawn(job, cycle) for key, cycle in ({name: parts.cycle} | sound).items()}
    by_method = {key: cycle for key, cycle in cycles.items() if key not in ranks}
    if len(by_method) > 1:
        caption = f"The cycle by each method, at rank {found.rank}.{more}"
        yield Picture("cycle_by_method", caption, lambda: cycles_figure(by_method))
    same = "johansen" if "johansen" in cycles else name
    by_rank = {f"{same} at rank {found.rank}": cycles[same]}
    by_rank |= {key: cycle for key, cycle in cycles.items() if key in ranks}
    if len(by_rank) > 1:
        yield Picture("cycle_by_rank", f"The cycle by rank.{more}", lambda: cycles_figure(by_rank))


def _series_tables(parts: TrendCycle, cycles: dict[str, pd.DataFrame]) -> Iterator[Block]:
    for part in "trend", "cycle", "seasonal", "irregular":
        frame = getattr(parts, part)
        if part in ("trend", "cycle") or frame.to_numpy().any():
            yield Table(frame, name=part, shown=False)
    yield Table(pd.concat(cycles, names=["method"]), name="cycle_by_method", shown=False)
