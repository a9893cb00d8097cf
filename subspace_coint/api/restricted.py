"""From a user's restrictions, in words or matrices, to the restricted fit and its test."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from subspace_coint.api import johansen_summary
from subspace_coint.api.hypothesis_tests import HypothesisTest
from subspace_coint.errors import ModelError, OptionError, warn
from subspace_coint.linalg.stacks import Array
from subspace_coint.report.blocks import Block
from subspace_coint.vecm.restrictions.estimator import first_fit
from subspace_coint.vecm.restrictions.hypothesis import Hypothesis
from subspace_coint.vecm.restrictions.maximise import Maximum, maximise
from subspace_coint.vecm.restrictions.normalise import choose_pivots
from subspace_coint.vecm.restrictions.parse import Block as Named
from subspace_coint.vecm.restrictions.parse import parse
from subspace_coint.vecm.restrictions.problem import Problem
from subspace_coint.vecm.series_tests import stationary_entries

if TYPE_CHECKING:
    from subspace_coint.api.johansen_fit import JohansenFit


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RestrictionTest(HypothesisTest):
    """The likelihood ratio test of some restrictions, and the fit under them.

    `identified` says whether they determine each relation, apart from its scale.
    """

    fit: JohansenFit
    identified: bool
    converged: bool

    def _blocks(self) -> Iterator[Block]:
        yield from super()._blocks()
        yield from johansen_summary.long_run(self.fit)

    def _facts(self) -> dict[str, str]:
        return super()._facts() | johansen_summary.restriction_facts(self.fit)


def restrict(
    fit: JohansenFit, equations: Sequence[str], beta: Any, alpha: Any, known: Any, stationary: Any
) -> RestrictionTest:
    if not fit.rank:
        raise OptionError("At rank 0 there is no relation to restrict. Fit rank=1 or more.")
    before, problem = fit._hypothesis, Problem.of(fit._factor)
    after, stated = _with_matrices(fit, _with_text(fit, before, equations), beta, alpha)
    after, vectors = _with_vectors(fit, after, known, stationary)
    if not (stated := [*equations, *stated, *vectors]):
        raise OptionError('Give at least one restriction, such as "alpha[x] = 0".')
    after.check()

    found = maximise(problem, after)
    if not np.isfinite(found.beta).all():
        raise ModelError(
            "The restricted model could not be estimated: its regressions are singular to working "
            "precision. Look for series that nearly repeat each other, or for a coefficient that "
            "is fixed at a number but is zero in the data."
        )
    order = list(dict.fromkeys([*fit._pivots, *range(fit._sample.series)]))
    units = fit._estimate.system.shock_sizes[0]
    pivots = choose_pivots(after, found.alpha[0], found.beta[0], units, order)
    earlier = fit._restrictions.stated if fit._restrictions else ()
    restricted = _fit_at(fit, after, (*earlier, *stated), found, pivots)

    df, notes = after.df - before.df, list(johansen_summary.cautions(restricted))
    old = problem.least_deviance(fit.rank)
    if earlier:
        old = problem.deviance(*(matrix[None] for matrix in fit._relations))
    statistic = float((problem.deviance(found.alpha, found.beta) - old)[0])
    if earlier and statistic < -1e-4:
        notes.append(
            "These restrictions fit better than the earlier ones alone, so the earlier search "
            "missed its maximum. Give them all at once to the unrestricted fit."
        )
    for note in notes:
        warn(note)
    return RestrictionTest(
        hypothesis=tuple(stated),
        statistic=max(statistic, 0.0) if df else 0.0,
        df=df,
        fit=restricted,
        identified=bool(after.determined.all()),
        converged=bool(found.converged[0]),
        _title=f"Likelihood ratio test of {'further ' if earlier else ''}restrictions",
        _notes=tuple(notes),
    )


def renormalized(fit: JohansenFit, pivots: list[int]) -> JohansenFit:
    """A restricted fit with a 1 for each of these series in turn, if the restrictions allow it."""
    assert fit._restrictions is not None
    estimate, (alpha, beta) = fit._estimate, fit._relations
    flags = estimate.flags["searched"], ~estimate.flags["not_converged"]
    found = Maximum(alpha[None], beta[None], estimate.correlations, *flags)
    result = _fit_at(fit, fit._hypothesis, fit._restrictions.stated, found, pivots)
    if not (result._relations[1][pivots, range(fit.rank)] == 1).all():
        raise OptionError(
            "The restrictions do not allow that normalisation: they exclude a series from its "
            "relation, or fix the scale already. Name the series in the order of the relations."
        )
    return result


def _fit_at(
    fit: JohansenFit,
    hypothesis: Hypothesis,
    stated: tuple[str, ...],
    at: Maximum,
    pivots: list[int],
) -> JohansenFit:
    restrictions, estimate = first_fit(
        fit._fitted_sample, fit._factor, hypothesis, stated, at, pivots
    )
    kept = {name: flag for name, flag in fit._estimate.flags.items() if name not in estimate.flags}
    estimate = replace(
        estimate,
        settings=fit._estimate.settings,
        criteria=fit._estimate.criteria,
        flags=kept | estimate.flags,
    )
    return replace(
        fit, _estimate=estimate, _restrictions=restrictions, _normalized_on=tuple(pivots)
    )


def _with_text(fit: JohansenFit, hypothesis: Hypothesis, texts: Sequence[str]) -> Hypothesis:
    rows, m = fit._row_names, fit._sample.series
    families = {"beta": hypothesis.beta, "alpha": hypothesis.alpha}
    named = {"beta": Named((rows,), fit.rank), "alpha": Named((rows[:m],), fit.rank)}
    for equation in parse(texts, named):
        name, *others = {name for name, _ in equation.weights}
        if others:
            raise OptionError(
                f"The restriction {equation.text!r} mixes alpha and beta. Restrict each on its "
                "own, or test it by wald()."
            )
        weights = np.zeros(families[name].weights.shape[1:])
        for (_, place), weight in equation.weights.items():
            weights[place] = weight
        families[name] = families[name].with_equations(weights[None], np.array([equation.value]))
    return Hypothesis(**families)


def _with_matrices(
    fit: JohansenFit, hypothesis: Hypothesis, H: Any, B: Any
) -> tuple[Hypothesis, list[str]]:
    rows, m, stated = fit._row_names, fit._sample.series, []
    if H is not None:
        H, given = _matrix("beta", H, rows, m)
        stated.append(f"β = Hφ, where H has the columns {_columns_text(H, rows)}")
        free = np.eye(len(rows))[:, ~given]
        hypothesis = replace(hypothesis, beta=hypothesis.beta.within(np.hstack([H, free])))
    if B is not None:
        B, _ = _matrix("alpha", B, rows[:m], m)
        stated.append(f"α = Bθ, where B has the columns {_columns_text(B, rows[:m])}")
        hypothesis = replace(hypothesis, alpha=hypothesis.alpha.within(B))
    return hypothesis, stated


def _with_vectors(
    fit: JohansenFit, hypothesis: Hypothesis, known: Any, stationary: Any
) -> tuple[Hypothesis, list[str]]:
    """Known vectors are the first relations, and stationary series the next."""
    rows, names = fit._row_names, fit._table.names
    entries, stated = [], []
    if known is not None:
        vectors, given = _matrix("known", known, rows, len(names))
        for j, vector in enumerate(vectors.T):
            entries += [(int(row), j, float(vector[row])) for row in np.flatnonzero(given)]
            stated.append(f"relation {j + 1} is {_columns_text(vector[:, None], rows)}")
    for series in _positions([] if stationary is None else stationary, names):
        entries += stationary_entries(fit._factor, series, len(stated))
        stated.append(f"{rows[series]} is stationary, as relation {len(stated) + 1}")
    if len(stated) > fit.rank:
        raise OptionError(
            f"Each known vector and each stationary series is a relation. That makes "
            f"{len(stated)}, but the rank is {fit.rank}. Fit a higher rank."
        )
    return replace(hypothesis, beta=hypothesis.beta.with_entries(entries)), stated


def _positions(wanted: Any, names: tuple[Hashable, ...]) -> list[int]:
    """Where one series is, or each of several."""
    if isinstance(wanted, Hashable) and wanted in names:
        return [names.index(wanted)]
    if pd.api.types.is_list_like(wanted):
        return [place for name in wanted for place in _positions(name, names)]
    raise OptionError(
        f"stationary names {wanted}, but the series are {', '.join(map(str, names))}."
    )


def _matrix(option: str, value: Any, rows: list[str], series: int) -> tuple[Array, Any]:
    """The matrix with a row for each of `rows`, and which were given. Terms may be left out."""
    labels = None
    if isinstance(value, dict):
        value = pd.Series(value)
    if isinstance(value, pd.DataFrame | pd.Series) and not isinstance(value.index, pd.RangeIndex):
        labels = [str(label) for label in value.index]
    try:
        numbers = np.array(np.nan if np.iscomplexobj(value) else value, float)
    except (TypeError, ValueError):
        numbers = np.array(np.nan)
    if numbers.ndim not in (1, 2) or not numbers.size or not (np.abs(numbers) < 1e100).all():
        raise OptionError(f"{option} must be a vector or a matrix of finite real numbers.")
    found = f"{len(numbers)} rows" if labels is None else f"the rows {', '.join(labels)}"
    labels = rows[: len(numbers)] if labels is None else labels
    if len(set(labels)) != len(numbers) or not set(rows[:series]) <= set(labels) <= set(rows):
        terms = f", and may have {', '.join(rows[series:])}" if rows[series:] else ""
        raise OptionError(
            f"{option} needs a row for each of {', '.join(rows[:series])}{terms}; it has {found}."
        )
    matrix = np.zeros((len(rows), numbers.size // len(numbers)))
    matrix[[rows.index(label) for label in labels]] = numbers.reshape(len(numbers), -1)
    return matrix, np.isin(rows, labels)


def _columns_text(matrix: Array, rows: list[str]) -> str:
    """Each column as a sum of names: "p - s; 2 i"."""
    texts = []
    for column in matrix.T:
        terms = [
            f"{'-' if value < 0 else '+'} {'' if abs(value) == 1 else f'{abs(value):.6g} '}{name}"
            for name, value in zip(rows, column, strict=True)
            if value
        ]
        texts.append(" ".join(terms).removeprefix("+ ") or "0")
    return "; ".join(texts)
