"""`rank_test`: how many cointegrating relations do the data have?"""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from subspace_coint.api import rank_evidence
from subspace_coint.api.failure import explain_failure
from subspace_coint.api.rank_evidence import Evidence, Request
from subspace_coint.api.rank_methods import RANK_METHODS
from subspace_coint.api.rank_notes import cautions, dependence_note, integration_notes
from subspace_coint.api.rank_result import RankTest
from subspace_coint.data.dependence import NEARLY, dependences
from subspace_coint.data.inputs import checked_sample
from subspace_coint.data.options import choice, generator, switch, whole, whole_or_choice
from subspace_coint.data.sample import Sample
from subspace_coint.data.terms import Deterministic
from subspace_coint.errors import DataError, OptionError, warn
from subspace_coint.limits.tables import checked_significance, require_tabled
from subspace_coint.linalg.canonical import SOLVERS, Solver
from subspace_coint.subspace.order import Order
from subspace_coint.vecm.bootstrap import MAX_DRAWS, enough
from subspace_coint.vecm.lags import LAG_RULES, LagRule
from subspace_coint.vecm.rank import DRIFTLESS, first_accepted

_EVIDENCE = {
    "likelihood": rank_evidence.likelihood,
    "subspace": rank_evidence.subspace,
    "nonparametric": rank_evidence.nonparametric,
}


def rank_test(
    y: Any,
    *,
    method: str = "trace",
    lags: int | LagRule | None = None,
    max_lags: int | None = None,
    deterministic: Deterministic = "constant",
    drift: bool = True,
    seasons: int | None = None,
    exog: Any = None,
    restricted_exog: Any = None,
    significance: float = 0.05,
    bootstrap: int = 0,
    wild: bool = False,
    seed: int | np.random.Generator | None = None,
    solver: Solver = "svd",
    order: Order = "ba",
    past: int | None = None,
    future: int | None = None,
) -> RankTest:
    """Test the null ranks 0, 1, … in turn, and stop at the first that stands.

    method          Johansen's "trace" or "max-eigenvalue"; the subspace tests "state-trace",
                    "eigenvalue-sum", "real-part-sum" and "last-eigenvalue"; or "bierens"
    lags            the VAR order in levels, or "aic", "bic" or "hq". By default BIC for Johansen's
                    tests. The subspace tests take twice the order, by default AIC's, as horizons.
    drift           False if the data lack the highest term of "constant" or "trend", although it
                    is fitted. With "constant" that is Hamilton's case 2.
    bootstrap       the number of draws for Johansen's tests, or 0 for the tables. `wild` flips the
                    residuals' signs, which allows for a changing variance.
    order, past, future   as in `cca`, for the subspace tests

    The other options are those of `johansen`. A series that repeats others exactly is left out,
    with a warning.
    """
    request = Request(
        method=choice("method", method, RANK_METHODS),
        significance=checked_significance(significance),
        drift=switch("drift", drift),
        lags=None if lags is None else whole_or_choice("lags", lags, 1, LAG_RULES),
        max_lags=None if max_lags is None else whole("max_lags", max_lags, 1),
        solver=choice("solver", solver, SOLVERS),
        draws=whole("bootstrap", bootstrap, 0, MAX_DRAWS),
        wild=switch("wild", wild),
        order=whole_or_choice("order", order, 1, ("ba", "svc")),
        past=past,
        future=future,
    )
    sample, table = checked_sample(
        y, deterministic=deterministic, seasons=seasons, exog=exog, restricted_exog=restricted_exog
    )
    require_tabled(sample.series)
    _refuse_other_methods_options(request, sample)
    _refuse_conflicts(request, sample)
    # A failure is NaN throughout, which is no cause for NumPy to speak.
    with np.errstate(all="ignore"):
        evidence, sample, names, notes = _independent_evidence(sample, table.names, request)
        if request.draws:
            evidence = rank_evidence.bootstrapped(evidence, sample, request, generator(seed))
    rank = int(first_accepted(evidence.pvalues <= request.significance))
    notes += [*integration_notes(sample, names), *cautions(sample, request, evidence, rank)]
    for note in notes:
        warn(note)
    return RankTest(rank, tuple(notes), request, evidence, sample, names, table.index)


def _independent_evidence(
    sample: Sample, names: tuple[Hashable, ...], request: Request
) -> tuple[Evidence, Sample, tuple[Hashable, ...], list[str]]:
    """The evidence without redundant series, as Doornik and O'Brien's Algorithm 4 gives it."""
    method = RANK_METHODS[request.method]
    evidence = _EVIDENCE[method.family](sample, request)
    if evidence and (evidence.conditioning or 0.0) > 10 * NEARLY:
        return evidence, sample, names, []
    found = dependences(sample.y[0])
    notes = [dependence_note(each, names) for each in found]
    if redundant := [each.series for each in found if each.exact]:
        if len(redundant) == sample.series:
            causes = "; ".join(each.text(names) for each in found)
            raise DataError(f"{causes}. There is nothing to test: give series that vary.")
        sample = replace(sample, y=np.delete(sample.y, redundant, axis=-1))
        names = tuple(name for column, name in enumerate(names) if column not in redundant)
        evidence = _EVIDENCE[method.family](sample, request)
    if evidence is None:
        options = {"lags": request.lags} | ({"solver": ""} if request.solver != "svd" else {})
        raise explain_failure(method.title, sample, names, options)
    return evidence, sample, names, notes


def _refuse_other_methods_options(request: Request, sample: Sample) -> None:
    family, terms = RANK_METHODS[request.method].family, sample.terms
    parametric = ("likelihood", "subspace")
    for option, given, families in (
        ("bootstrap", request.draws, ("likelihood",)),
        ("restricted_exog", terms.restricted_exog, ("likelihood",)),
        ("solver", request.solver != "svd", ("likelihood",)),
        ("order", request.order != "ba", ("subspace",)),
        ("past", request.past is not None, ("subspace",)),
        ("future", request.future is not None, ("subspace",)),
        ("exog", terms.exog, parametric),
        ("drift", not request.drift, parametric),
        ('deterministic="trend"', terms.deterministic == "trend", parametric),
    ):
        if given and family not in families:
            takers = [f'"{name}"' for name, each in RANK_METHODS.items() if each.family in families]
            raise OptionError(
                f'method="{request.method}" does not take {option}. Leave it out, or use one of '
                f"{', '.join(takers)}."
            )
    if family == "nonparametric" and (request.lags or request.max_lags):
        warn("Bierens' test fits no VAR, so lags and max_lags have no effect on it.")


def _refuse_conflicts(request: Request, sample: Sample) -> None:
    if request.lags is not None and (request.past is not None or request.future is not None):
        raise OptionError("lags sets both horizons. Give either lags, or past and future.")
    if not request.drift and sample.terms.deterministic not in DRIFTLESS:
        raise OptionError(
            'drift=False goes with deterministic="constant" or "trend", but that is '
            f'"{sample.terms.deterministic}". Leave it out.'
        )
    if request.draws and not request.drift:
        raise OptionError(
            "The bootstrap simulates the drift that is fitted, so it cannot take drift=False. "
            'For series without drift, use deterministic="restricted-constant".'
        )
    if request.wild and not request.draws:
        raise OptionError("wild=True needs draws. Add bootstrap=999.")
    if request.draws and not enough(request.draws, request.significance):
        raise OptionError(
            f"With bootstrap={request.draws}, no p-value can fall to {request.significance:g}. "
            f"Use at least {int(np.ceil(1 / request.significance - 1))} draws; 999 is usual."
        )
