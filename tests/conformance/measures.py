"""What the conformance suite measures, on simulated systems whose truth is known."""

from functools import cache

import numpy as np

import subspace_coint as sc
from tests.systems import draws, three_series


@cache
def samples(trends, drift, size, rows):
    return draws(three_series(trends=trends, drift=drift), size, rows, seed=rows)


def errors(variant, trends, drift, rows, size):
    """The median angle of β, and the median worst error of the impulse responses."""
    truth = three_series(trends=trends, drift=drift)
    many = variant.fit_many(samples(trends, drift, size, rows), rank=3 - trends)
    assert not many.failed.any()
    responses = np.stack([fit.impulse_response(8).values for fit in many])
    gaps = np.abs(responses - truth.impulse_response(8).values).max(axis=(1, 2, 3))
    return np.median(sc.subspace_angle(many.beta, truth.beta)), np.median(gaps)


def coverage(variant, drift, size, rows=1000, origins=100, steps=12):
    """How often the 95% band holds the outcome, by step, over many origins after the sample."""
    stack = samples(1, drift, size, rows + origins + steps)
    many = variant.fit_many(stack[:, :rows], rank=2)
    inside = []
    for group in many._groups:
        seen = type(many._sample)(stack[group.members, : rows + origins], many._sample.terms)
        mean, variance = group.forecast(seen, steps, origins=origins)
        outcome = stack[group.members][:, rows + 1 + np.arange(origins)[:, None] + np.arange(steps)]
        inside.append(np.abs(outcome - mean) < 1.959964 * np.sqrt(variance))
    return np.concatenate(inside).mean(axis=(0, 1, 3)), many._groups[0].trend_rule == "unit"
