"""One batch of a study: draw the data, fit every method to them, and score the fits."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from subspace_coint.evaluation.batches import Failure, Outcome, Piece
from subspace_coint.evaluation.fitting import Failed, Found, fits
from subspace_coint.evaluation.plan import Plan
from subspace_coint.evaluation.tabulate import BY_HORIZON, PLAIN
from subspace_coint.linalg.spaces import largest_angle
from subspace_coint.linalg.stacks import Array, Indices

_BAND = NormalDist().inv_cdf(0.975)
_EXACT = np.finfo(float).eps
_LARGEST_SCORE = float(np.finfo(np.float32).max)
_NO_FIT = "No finite estimate: a regression was singular."
_NO_FORECAST = "The forecasts overflow."


class Truth(NamedTuple):
    """What each draw's fit is judged by. Forecasts are [draw, origin, horizon, series]."""

    beta: Array
    order: Array
    mspe: Array
    best: Array
    outcomes: Array


@dataclass(frozen=True)
class Batch:
    """Pieces of cells of one kind. `plan` has only their designs, so that it is light to send."""

    plan: Plan
    pieces: tuple[Piece, ...]
    own_cells: tuple[int, ...]

    @classmethod
    def of(cls, plan: Plan, pieces: tuple[Piece, ...]) -> "Batch":
        names, sizes = zip(*(plan.cell(piece.cell) for piece in pieces), strict=True)
        designs = {name: plan.designs[name] for name in names}
        cells = tuple(map(list(designs).index, names))
        return cls(replace(plan, designs=designs, sizes=sizes[:1]), pieces, cells)

    def __call__(self) -> Outcome:
        plan = self.plan
        counts = [stop - first for _, first, stop in self.pieces]
        cells = np.repeat([piece.cell for piece in self.pieces], counts)
        replications = np.concatenate([np.arange(first, stop) for _, first, stop in self.pieces])
        names = [plan.cell(cell)[0] for cell in self.own_cells]
        y, *truths = map(np.concatenate, zip(*self._draws(), strict=True))
        width = len(PLAIN) + len(BY_HORIZON) * len(plan.horizons)
        scores = np.full((len(y), len(plan.contenders), width), np.nan, np.float32)
        seconds, failures = [], []
        for method, contender in enumerate(plan.contenders):
            quotas = np.repeat([plan.quota(contender, name) for name in names], counts)
            rows = np.flatnonzero(replications < quotas)
            began = time.perf_counter()
            reasons = dict.fromkeys(rows.tolist(), _NO_FIT)
            for fit in fits(plan, contender, y[rows]) if rows.size else ():
                members = rows[fit.members]
                if isinstance(fit, Failed):
                    reasons |= dict.fromkeys(members.tolist(), fit.reason)
                    continue
                values, sound = _score(fit, Truth(*(part[members] for part in truths)), plan)
                scores[members[sound], method] = values[sound]
                reasons |= dict.fromkeys(members[~sound].tolist(), _NO_FORECAST)
            failed: Indices = rows[np.isnan(scores[rows, method, 0])]
            scores[failed, method, 0] = 1
            failures += [
                Failure(int(cells[row]), int(replications[row]), method, reasons[row])
                for row in failed.tolist()
            ]
            seconds.append(time.perf_counter() - began)
        return Outcome(self.pieces, scores, tuple(seconds), tuple(failures))

    def _draws(self) -> Iterator[tuple[Array, ...]]:
        """For each piece, the data up to the last origin, and then the parts of a `Truth`."""
        plan = self.plan
        horizons = np.array(plan.horizons)
        for cell, (_, first, stop) in zip(self.own_cells, self.pieces, strict=True):
            name, size = plan.cell(cell)
            design = plan.designs[name]
            y, best = design._draw(plan.seeds(cell, first, stop), size, plan.origins, horizons[-1])
            outcomes = y[:, size - 1 + np.arange(plan.origins)[:, None] + horizons]
            shared = design._beta, np.array(design._order), design._true_mspe(plan.horizons)
            repeated = (np.broadcast_to(part, (len(y), *part.shape)) for part in shared)
            yield y[:, : -horizons[-1]], *repeated, best[:, :, horizons - 1], outcomes


def _score(fit: Found, truth: Truth, plan: Plan) -> tuple[Array, NDArray[np.bool_]]:
    """The fields of each member, and whether its forecasts are finite."""
    count, series, rank = truth.beta.shape
    blank = np.full((count, len(plan.horizons)), np.nan)
    scores: dict[str, Array] = dict.fromkeys(PLAIN, blank[:, 0]) | dict.fromkeys(BY_HORIZON, blank)
    scores["failed"] = np.zeros(count)
    if fit.rank_chosen:
        scores["rank_found"] = np.full(count, float(fit.beta.shape[-1] == rank))
    if 0 < rank == fit.beta.shape[-1] < series:
        scores["log_angle"] = np.log(np.maximum(largest_angle(truth.beta, fit.beta), _EXACT))
    sound = np.ones(count, bool)
    if fit.prediction is not None:
        mean, variance = (part[:, :, np.subtract(plan.horizons, 1)] for part in fit.prediction)
        errors = (truth.outcomes - mean) ** 2
        # The true model's errors are unforeseeable, so they add trace V(h) and need not be drawn.
        scores["relative_mspe"] = 1 + _per_origin((mean - truth.best) ** 2) / truth.mspe
        scores["mspe"] = _per_origin(errors) / truth.mspe
        scores["coverage"] = _per_origin((errors <= _BAND**2 * variance).astype(float)) / series
        scores["order"] = np.full(count, float(fit.order))
        scores["order_found"] = (truth.order == fit.order).astype(float)
        sound &= (scores["relative_mspe"] + scores["mspe"] < _LARGEST_SCORE).all(axis=-1)
    return np.column_stack([scores[name] for name in PLAIN + BY_HORIZON]), sound


def _per_origin(values: Array) -> Array:
    """The sum over the series, averaged over the origins."""
    return values.sum(axis=-1).mean(axis=1)
