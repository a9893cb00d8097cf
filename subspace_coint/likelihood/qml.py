"""Quasi-maximum likelihood: the penalised exact likelihood, with the unit roots imposed.

1. Fit a long, shrunk VECM, and put it in balanced trend-cycle form.
2. For each order in turn, cut it to that order and minimise the objective from there.
3. Take the order with the least objective + parameters · log T, and finish its search.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import log, pi

import numpy as np

from subspace_coint.data.options import switch, whole
from subspace_coint.data.sample import Sample
from subspace_coint.errors import OptionError
from subspace_coint.likelihood import size, start
from subspace_coint.likelihood.columns import Columns, linear_terms
from subspace_coint.likelihood.deviance import filtered
from subspace_coint.likelihood.dynamics import Dynamics
from subspace_coint.likelihood.form import Form
from subspace_coint.likelihood.problem import Problem
from subspace_coint.likelihood.search import FINE, Candidate, fit_order, fit_orders
from subspace_coint.likelihood.shrunk_vecm import ShrunkVecm
from subspace_coint.linalg.factor import covariance_root, triangular
from subspace_coint.linalg.spaces import complement
from subspace_coint.linalg.stacks import Array, Indices, diagonal, groups, inverse
from subspace_coint.model.estimate import Criterion, Estimate, take
from subspace_coint.model.system import System


def qml(
    sample: Sample,
    rank: int,
    *,
    order: int | None = None,
    penalty: bool = True,
    initial: Estimate | None = None,
    max_lags: int | None = None,
) -> Iterator[Estimate]:
    m, trends, penalty = sample.series, sample.series - rank, switch("penalty", penalty)
    if initial is not None:
        # Callers pass a labelled fit, whose class lives above this layer.
        inner = getattr(initial, "_estimate", None)
        initial = inner if isinstance(inner, Estimate) else initial
        order = _order_from(initial, m, trends, order)
    if order is not None:
        order = whole("order", order, max(trends, 1), size.MAX_ORDER)
    lags = size.start_lags(sample, max_lags, None if initial else order)
    last = order or size.last_order(sample, trends, lags)
    size.require_size(sample, "qml", last, 1 if order else m)
    size.require_order(sample, trends, last)

    for batch in batches(sample, last):
        problem = Problem.of(sample.take(batch))
        vecm, correlations = ShrunkVecm(problem, lags).at_rank(rank)
        if initial is None:
            first = start.balanced(start.from_vecm(vecm, radius=start.CYCLE_RADIUS))
        else:
            first = start.balanced(start.from_fit(initial, trends, problem.unit))
        if order is None:
            criteria, starts = _choose_order(problem, first, last, penalty)
        else:
            cut = start.truncated(first, order, gently=initial is not None)
            criteria, starts = {}, [(np.arange(len(batch)), cut)]
        for members, form in starts:
            fits = fit_order(problem, members, form, FINE, penalty=penalty)
            estimate = as_estimate(fits, problem, correlations)
            yield replace(
                estimate,
                members=batch[members],
                settings={"order": form.order, "penalty": penalty},
                criteria=take(criteria, members),
            )


def batches(sample: Sample, order: int) -> list[Indices]:
    count = -(-sample.size // size.batch_size(sample, order))
    return np.array_split(np.arange(sample.size), count)


def as_estimate(fits: Candidate, problem: Problem, correlations: Array) -> Estimate:
    """The models in the data's own units, with their terms and their smoothed x(1)."""
    form, problem = fits.form, problem.take(fits.members)
    c, unit, back = form.trends, problem.unit, inverse(problem.unit)
    run = filtered(form, Columns.of(problem, form.order, c), Dynamics(form.F), Dynamics(form.As))
    first, B, D = linear_terms(problem, form.K, c, -run.combination[:, 0, 1:])
    B, D = B @ problem.mixing.T, unit @ D @ problem.mixing.T
    if problem.terms.has_constant:
        D[..., 0] += problem.origin
    root = unit @ covariance_root(triangular(form.root.mT), 1)
    rows = problem.z.shape[1] - problem.terms.has_constant
    constant = rows * (form.series * log(2 * pi) / 2 + np.log(diagonal(unit)).sum(axis=-1))
    return Estimate(
        members=fits.members,
        system=System(form.A, B, unit @ form.C, D, form.K @ back, root),
        start=first,
        beta=back.mT @ complement(form.C[..., :c]),
        trend_rule="unit",
        loglik=-run.deviance / 2 - constant,
        correlations=correlations[fits.members],
        settings={"order": form.order, "penalty": True},
        flags={"not_converged": ~fits.converged},
    )


def _choose_order(
    problem: Problem, first: Form, last: int, penalty: bool
) -> tuple[dict[str, Criterion], list[tuple[Indices, Form]]]:
    """The criterion's path, and each group of members with its best model so far."""
    count, rows, _ = problem.z.shape
    walk = fit_orders(problem, np.arange(count), first, last, penalty=penalty)
    tried = {fits.form.order: fits for fits in walk}
    least = min(tried)
    path = Criterion("order", least, np.full((count, last - least + 1), np.nan))
    for order, fits in tried.items():
        path.values[fits.members, order - least] = fits.objective + fits.parameters * log(rows)
    return {"bic": path}, [
        (members, tried[order].form.take(np.searchsorted(tried[order].members, members)))
        for (order,), members in groups(path.best())
    ]


def _order_from(initial: Estimate, series: int, trends: int, order: int | None) -> int:
    if not isinstance(initial, Estimate):
        raise OptionError(f"initial must be a fit, but it is a {type(initial).__name__}.")
    states, theirs = initial.system.order, initial.system.series
    if theirs != series:
        raise OptionError(f"initial is a fit to {theirs} series, but the data have {series}.")
    wanted = min(states, size.MAX_ORDER) if order is None else whole("order", order, 1)
    if max(wanted, trends) > states:
        raise OptionError(
            f"The model needs {max(wanted, trends)} states, but initial has only {states}. "
            "Start from a fit of higher order, or leave initial out."
        )
    return wanted
