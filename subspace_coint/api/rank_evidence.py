"""The numbers behind a rank test of one data set, by each family of tests."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from subspace_coint.data.sample import Sample
from subspace_coint.errors import DataError, ModelError
from subspace_coint.limits.tables import Limit, critical_value, pvalues
from subspace_coint.linalg.canonical import Solver
from subspace_coint.linalg.stacks import Array
from subspace_coint.nonparametric import bierens
from subspace_coint.subspace import rank_tests
from subspace_coint.subspace.order import Order
from subspace_coint.vecm import bootstrap, rank
from subspace_coint.vecm.factor import precise_factor
from subspace_coint.vecm.lags import LagRule, choose_lags

# Rounding moves the imposed unit roots by far less than this.
_EXPLOSIVE = 1 + 1e-6


@dataclass(frozen=True, kw_only=True)
class Request:
    """The checked options of `rank_test`, apart from those that shape the sample."""

    method: str
    significance: float = 0.05
    drift: bool = True
    lags: int | LagRule | None = None
    max_lags: int | None = None
    solver: Solver = "svd"
    draws: int = 0
    wild: bool = False
    order: Order = "ba"
    past: int | None = None
    future: int | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Evidence:
    """Arrays by null rank. `conditioning` is None where the method has no measure of it."""

    statistics: Array
    pvalues: Array
    critical: Array
    eigenvalues: Array
    presample: int
    settings: dict[str, Any]
    conditioning: float | None = None
    notes: tuple[str, ...] = ()


def likelihood(sample: Sample, request: Request) -> Evidence | None:
    """None on failure, as in the other families."""
    asked = "bic" if request.lags is None else request.lags
    lags = int(choose_lags(sample, asked, request.max_lags)[0][0])
    if lags < 0:
        return None
    data = precise_factor(sample, lags, request.solver)
    solution = data.canonical(request.solver)
    statistics = rank.likelihood_ratios(solution.correlations, data.rows, request.method)[0]
    if solution.singular[0] or not statistics[0] >= 0:
        return None
    laws = rank.limits(request.method, sample.terms.deterministic, sample.series, request.drift)
    return Evidence(
        **_tabled(laws, statistics, request.significance),
        eigenvalues=solution.correlations[0] ** 2,
        presample=lags,
        settings={"lags": lags},
        # A factor that had to change its basis says nothing of the data's own conditioning.
        conditioning=float(solution.conditioning[0]) if data.basis is None else None,
    )


def subspace(sample: Sample, request: Request) -> Evidence | None:
    past, future = request.past, request.future
    if request.lags not in (None, "aic"):
        lags = int(choose_lags(sample, request.lags, request.max_lags)[0][0])
        if lags < 0:
            return None
        past = future = 2 * lags
    found = rank_tests.null_statistics(
        sample,
        request.method,
        order=request.order,
        past=past,
        future=future,
        max_lags=request.max_lags,
    )
    statistics, last = np.full(sample.series, np.nan), None
    for null, problem, values in found:
        statistics[null], last = values[0], problem
    if last is None or not np.isfinite(statistics).all():
        return None
    terms = sample.terms
    laws = rank_tests.limits(request.method, terms.deterministic, sample.series, request.drift)
    return Evidence(
        **_tabled(laws, statistics, request.significance),
        eigenvalues=last.correlations[0] ** 2,
        presample=last.past,
        settings=last.settings,
    )


def nonparametric(sample: Sample, request: Request) -> Evidence | None:
    means = checked_means(sample, d=1, standardize=True)
    return None if means is None else lambda_min(means, 1, request.significance)


def checked_means(sample: Sample, *, d: int, standardize: bool) -> bierens.WeightedMeans | None:
    seasons = sample.terms.seasons
    needed = bierens.rows_needed(sample.series, d, seasons)
    if sample.rows < needed:
        raise DataError(
            f"Bierens' method needs at least {needed} rows for {sample.series} I({d}) series, but "
            f"there are {sample.rows}. Use more rows, or fewer series."
        )
    means = bierens.weighted_means(sample.y, d=d, seasons=seasons, standardize=standardize)
    usable = np.isfinite(means.log_criterion()).all() and np.isfinite(means.statistics()).all()
    return means if usable else None


def lambda_min(means: bierens.WeightedMeans, d: int, significance: float) -> Evidence:
    statistics = means.statistics()[0]
    return Evidence(
        statistics=statistics,
        pvalues=bierens.pvalues(statistics),
        critical=bierens.critical_values(len(statistics), significance),
        eigenvalues=means.roots(len(statistics))[0],
        presample=d,
        settings={},
    )


def bootstrapped(
    evidence: Evidence, sample: Sample, request: Request, rng: np.random.Generator
) -> Evidence:
    """The same statistics, against draws from the fit under each null rank."""
    lags = evidence.settings["lags"]
    bootstrap.require_time(sample, lags, request.draws)
    decisions, notes = [], []
    for null, statistic in enumerate(evidence.statistics):
        model = bootstrap.null_model(sample, lags, null)
        draws = model.statistics(request.method, request.draws, rng, request.wild)[:, null]
        draws, root = draws[np.isfinite(draws)], model.largest_root()
        if len(draws) < request.draws / 2 or not bootstrap.enough(len(draws), request.significance):
            raise ModelError(
                f"Only {len(draws)} of {request.draws} bootstrap draws under rank {null} could be "
                f"tested; the largest root of that fit is {root:.3f}. Take logs or differences of "
                "explosive series, use fewer lags, or use bootstrap=0."
            )
        decisions.append(bootstrap.decision(statistic, draws, request.significance))
        if len(draws) < request.draws:
            notes.append(
                f"Under rank {null}, singular draws are left out: {request.draws - len(draws)} of "
                f"{request.draws}."
            )
        # Only the tests up to the first that stands bear on the verdict.
        if root > _EXPLOSIVE and all(p <= request.significance for p, _ in decisions[:-1]):
            notes.append(
                f"The fit under rank {null} has an explosive root ({root:.4f}), so its bootstrap "
                "p-value is unreliable. Try other lags, or check for series that are I(2)."
            )
    found, critical = np.array(decisions).T
    return replace(evidence, pvalues=found, critical=critical, notes=tuple(notes))


def _tabled(laws: list[Limit], statistics: Array, significance: float) -> dict[str, Any]:
    critical = np.array([critical_value(law, significance) for law in laws])
    return {"statistics": statistics, "pvalues": pvalues(laws, statistics), "critical": critical}
