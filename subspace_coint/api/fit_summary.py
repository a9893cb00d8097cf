"""What a fit says about itself: its conventions, its relations, and what could mislead."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from subspace_coint.api.methods import METHODS
from subspace_coint.api.wording import (
    LOST_DIGITS,
    chosen_by,
    lags_text,
    rounded_copy_note,
    term_facts,
)
from subspace_coint.data.dates import date_label
from subspace_coint.data.dependence import NEARLY, dependences
from subspace_coint.report.blocks import Block, Facts, Heading, Lines, Note, Paragraph, Table
from subspace_coint.report.equations import relation_text

if TYPE_CHECKING:
    from subspace_coint.api.fit import Fit

_CAUTIONS = {
    "split_pair": (
        "The roots nearest 1 end inside a complex pair, so β comes from the first columns of C. "
        "A method that imposes unit roots, such as ssecm, avoids this."
    ),
    "extra_root": (
        "Imposing the unit roots left a further root at or near 1, so the cycle and distant "
        "forecasts are unreliable. Try a lower rank, or ssecm."
    ),
    "poor_fit": (
        "The model's one-step errors have over twice the variance that its own regressions left, "
        "so its forecasts are likely to be poor. Try ssecm."
    ),
    "lost_digits": LOST_DIGITS,
}


def cautions(fit: Fit) -> Iterator[str]:
    estimate = fit._estimate
    for flag, values in estimate.flags.items():
        if flag in _CAUTIONS and values[0]:
            yield _CAUTIONS[flag]
    if "near_singular" in estimate.flags and estimate.flags["near_singular"][0]:
        yield from _near_singular(fit)
    if fit._rank_chosen:
        yield from _chosen_rank(fit)


def _chosen_rank(fit: Fit) -> Iterator[str]:
    # It brings every rank test with it, which a fit at a given rank need not load.
    from subspace_coint.api.rank_notes import integration_notes, short_sample_note

    sample = fit._fitted_sample
    yield from integration_notes(sample, fit._table.names)
    if METHODS[fit.method].pools_ranks:
        return
    if not fit._estimate.trends:
        yield (
            f"The trace test found full rank ({fit.rank}), which says that every series is "
            "stationary. If they plainly trend, set a lower rank; if they do not drift, try "
            'deterministic="restricted-constant".'
        )
    if sample.terms.regressors:
        yield (
            "The rank was chosen by tabled p-values, which need not hold with regressors. "
            "Check it by rank_test with bootstrap=999."
        )
    yield from short_sample_note(sample, fit._options)


def _near_singular(fit: Fit) -> Iterator[str]:
    y, names = fit._fitted_sample.y[0], fit._table.names
    found = dependences(y)
    for dependence in found:
        yield rounded_copy_note(dependence, names)
    own = np.diag(fit._estimate.system.root[0]) / np.diff(y, axis=0).std(axis=0)
    if not found and own.min() < NEARLY:
        yield (
            f"The model predicts {names[int(own.argmin())]} almost exactly. Check that it is not "
            "explosive, nor computed from the other series, the regressors or its own past."
        )


def blocks(fit: Fit) -> Iterator[Block]:
    yield from heading(fit)
    yield from relations(fit)
    if fit.rank:
        yield Table(fit.alpha, title="Adjustment (α), by relation")
    yield from closing(fit)


def heading(fit: Fit) -> Iterator[Block]:
    yield Heading(f"{METHODS[fit.method].title} fit of {', '.join(map(str, fit._table.names))}")
    yield Facts(conventions(fit))


def conventions(fit: Fit) -> dict[str, str]:
    terms, index, estimate = fit._sample.terms, fit._table.index, fit._estimate
    first, last = estimate.presample, fit._fitted_rows - 1
    sample = f"{date_label(index, first)} to {date_label(index, last)}, T = {last - first + 1}"
    facts = {"Sample": sample + (f", after {first} presample rows" if first else "")}
    if fit._is_updated:
        facts["Updated"] = f"to {date_label(index, -1)}, without refitting"
    facts |= term_facts(terms)
    tested = fit._rank_chosen and not METHODS[fit.method].pools_ranks
    facts["Rank"] = (
        f"{fit.rank}{', by the trace test at 5%' if tested else ''}; "
        f"common trends: {estimate.trends}"
    )
    return facts | _orders(fit) | {"Log-likelihood": f"{fit.loglik:.4f}"}


def relations(fit: Fit) -> Iterator[Block]:
    if not fit.rank:
        yield Paragraph("At rank 0 there is no cointegrating relation.")
        return
    rows = [*fit._table.names, *fit.beta_terms.index]
    columns = zip(fit._relations[1].T, fit._pivots, strict=True)
    yield Paragraph("Cointegrating relations. The coefficient on each left side is fixed at 1:")
    yield Lines([relation_text(rows, column, pivot=pivot) for column, pivot in columns])


def closing(fit: Fit) -> Iterator[Block]:
    estimate = fit._estimate
    spread = pd.DataFrame([estimate.system.shock_sizes[0]], columns=list(fit._table.names))
    yield Table(spread, title="Standard deviation of the innovations", index=False)
    with np.errstate(all="ignore"):
        facts = {"Slowest root beside the trends": f"{estimate.cycle_radius()[0]:.4f}"}
    if estimate.correlations.size:
        leading = estimate.correlations[0, :8]
        facts["Canonical correlations"] = ", ".join(f"{value:.4f}" for value in leading)
    if happened := [flag.replace("_", " ") for flag, value in fit.flags.items() if value]:
        facts["Flags"] = ", ".join(happened)
    yield Facts(facts)
    yield from map(Note, fit._cautions())


def _orders(fit: Fit) -> dict[str, str]:
    settings, options = fit.settings, fit._options
    facts = {}
    if isinstance(lags := settings.get("lags"), int):
        facts["Lags"] = lags_text(lags, options.get("lags"))
    if "order" in settings:
        facts["States"] = f"{settings['order']}{chosen_by(options.get('order'))}"
    if "past" in settings:
        chosen = ", from a VAR's AIC order" if "aic" in fit._estimate.criteria else ""
        facts["Horizons"] = f"past {settings['past']}, future {settings['future']}{chosen}"
    return facts
