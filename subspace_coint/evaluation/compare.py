"""Monte Carlo comparison of estimators on known designs."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np

from subspace_coint.api.fit import Fit
from subspace_coint.api.state_space import StateSpace
from subspace_coint.data.options import require_room, whole
from subspace_coint.data.terms import Deterministic
from subspace_coint.errors import OptionError, warn
from subspace_coint.evaluation import workers
from subspace_coint.evaluation.arguments import position, wholes
from subspace_coint.evaluation.batches import remaining
from subspace_coint.evaluation.contenders import Methods, contenders
from subspace_coint.evaluation.design import BURN_IN, Design
from subspace_coint.evaluation.fitting import fits
from subspace_coint.evaluation.outline import Outline
from subspace_coint.evaluation.plan import OVERRIDES, Plan
from subspace_coint.evaluation.scoring import Batch
from subspace_coint.evaluation.store import Store
from subspace_coint.evaluation.study import Study

Truth = Design | StateSpace | Fit

_LONGEST_HORIZON = 1000
# A default batch has at most this many numbers of data, or this many fits of a slow method.
_BATCH_CELLS = 500_000
_BATCH_SLOW_FITS = 50
# Shorter stacks waste time in NumPy's calls.
_TALL_ENOUGH = 256
_BATCHES_A_CORE = 8
_CORES_OF_A_CLUSTER = 8


def compare(
    designs: Truth | Mapping[str, Truth],
    methods: Methods,
    *,
    sizes: int | Iterable[int] = 100,
    replications: int = 1000,
    horizons: int | Iterable[int] = (1, 4, 12),
    seed: int = 0,
    rank: int | str | None = "true",
    deterministic: Deterministic | None = None,
    baseline: str | None = None,
    origins: int = 10,
    out: str | PathLike[str] | None = None,
    jobs: int = 1,
    scheduler: Any = None,
    batch_size: int | None = None,
    progress: bool | None = None,
) -> Study:
    """Fit every method to the same draws of every design, and score the fits against the truth.

    A method is one of ours by name; a function (y, rank) that returns a `StateSpace` or a fit; or
    a dict with either as its "method", beside options. In a dict, "rank", "deterministic" and
    "seasons" hold for that method alone, and "replications" and "designs" run it on fewer draws.

    `rank` is "true", a number, the name of a rank test, or None for each method's own choice.
    `deterministic` is "constant" by default, or the design's own case if that has a trend.
    Forecasts start from `origins` successive rows, the first being the sample's last.
    Differences are taken from the `baseline`, which is the first method by default.

    With `out`, finished batches are saved in that folder, and the same call resumes from them.
    `load_study` opens the folder again.
    `jobs` counts local cores, and `scheduler` is a Dask address or client. Neither changes the
    results, and nor does `batch_size`. By default a long run shows its `progress`.
    """
    plan = Plan(
        _named(designs),
        tuple(contenders(methods, OVERRIDES)),
        wholes("sizes", sizes, 2),
        whole("replications", replications, 1),
        wholes("horizons", horizons, 1, _LONGEST_HORIZON),
        whole("origins", origins, 1),
        whole("seed", seed, 0),
        rank,
        deterministic,
    )
    plan.check()
    names = [contender.name for contender in plan.contenders]
    baseline = names[0 if baseline is None else position("baseline", baseline, names)]
    workers.check_workers(jobs, scheduler)
    cores = workers.core_count(jobs) if scheduler is None else _CORES_OF_A_CLUSTER
    batch_sizes = [_batch_size(plan, cell, batch_size, cores) for cell in plan.cells]
    _try_options(plan)

    record = plan.record(baseline)
    outline = Outline.of(record)
    ledger = outline.empty_ledger()
    if store := None if out is None else Store(out, record):
        store.fill(ledger)
    pieces = remaining(ledger.done.copy(), [plan.kind(cell) for cell in plan.cells], batch_sizes)
    batches = (Batch.of(plan, each) for each in pieces)
    with workers.progress_bar(ledger.done.size, ledger.done.sum(), "draw", progress) as advance:
        for outcome in workers.run(batches, jobs=jobs, scheduler=scheduler):
            if store:
                store.save(outcome)
            ledger.add(outcome)
            advance(len(outcome.scores))
    study = Study(outline, ledger)
    for method, failed in study.failures.groupby("method", sort=False):
        warn(
            f"{len(failed):,} fits of {method} failed, and are listed in the study's failures. "
            f"The first: {failed['reason'].iloc[0]}"
        )
    return study


def _named(designs: Any) -> dict[str, Design]:
    if isinstance(designs, Truth):
        designs = {"design": designs}
    if not isinstance(designs, Mapping) or not designs:
        raise OptionError('designs must be a dict of at least one, such as {"us": Design(model)}.')
    return {str(name): d if isinstance(d, Design) else Design(d) for name, d in designs.items()}


def _batch_size(plan: Plan, cell: int, asked: int | None, cores: int) -> int:
    """By default tall enough to be quick, yet soon saved and evenly shared."""
    name, size = plan.cell(cell)
    rows = BURN_IN + size + plan.origins * (plan.horizons[-1] + 1)
    cells = rows * len(plan.designs[name]._beta)
    draws = len(plan.cells) * plan.replications
    if asked is not None:
        asked = min(whole("batch_size", asked, 1), draws)
        require_room(8 * asked * cells, f"A batch of {asked:,} draws", "Lower batch_size.")
        return asked
    share = min(max(draws / (_BATCHES_A_CORE * cores), _TALL_ENOUGH), draws / cores)
    slow = max((plan.quota(each) for each in plan.contenders if each.is_slow), default=0)
    bearable = _BATCH_SLOW_FITS * plan.replications / slow if slow else share
    return math.ceil(min(share, bearable, _BATCH_CELLS / cells))


def _try_options(plan: Plan) -> None:
    """Give our methods a sample of NaN, which costs nothing, so that bad options show at once."""
    size = plan.sizes[0]
    for design in {d._beta.shape: d for d in plan.designs.values()}.values():
        trial = replace(plan, designs={"": design}, rank="true")
        blank = np.full((1, size + plan.origins - 1, len(design._beta)), np.nan)
        for contender in plan.contenders:
            if isinstance(contender.method, str):
                own = replace(contender, overrides=contender.overrides | {"rank": "true"})
                with np.errstate(all="ignore"):
                    list(fits(trial, own, blank))
