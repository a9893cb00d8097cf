"""CCA in Aoki's two stages (Izquierdo, Hernández and Pajares 2004)."""

from collections.abc import Iterator

from subspace_coint.data.options import choice
from subspace_coint.data.sample import Sample
from subspace_coint.model.estimate import Estimate
from subspace_coint.subspace.cca import cca
from subspace_coint.subspace.horizons import choose_horizons
from subspace_coint.subspace.order import Order, states_needed
from subspace_coint.subspace.prepare import prepare
from subspace_coint.subspace.two_stage import FORMS, Form, two_stages


def cca2(
    sample: Sample,
    rank: int,
    *,
    order: Order = "ba",
    past: int | None = None,
    future: int | None = None,
    max_lags: int | None = None,
    form: Form = "stacked",
) -> Iterator[Estimate]:
    choice("form", form, FORMS)
    trends = sample.series - rank
    if not trends:
        return cca(sample, rank, order=order, past=past, future=future, max_lags=max_lags)
    states = states_needed(order, trends) - trends
    horizons = choose_horizons(sample, past, future, max_lags, states=states)
    return two_stages(
        prepare(sample), rank, lambda problem: problem.weights, (horizons, horizons), order, form
    )
