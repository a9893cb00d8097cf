"""Consistency and coverage."""

import pytest

from tests.conformance.measures import coverage, errors
from tests.conformance.variants import each_method, each_variant


@each_variant
@pytest.mark.parametrize(("trends", "drift"), [(1, False), (2, True)])
def test_the_estimates_approach_the_truth(variant, trends, drift):
    size = 3 if variant.searches else 9
    short, long = (errors(variant, trends, drift, rows, size) for rows in (200, 6000))
    assert long[0] < min(short[0] / 5, 0.01)
    if variant.method != "ssats":
        assert long[1] < min(short[1] / 2, 0.15)


@each_method
@pytest.mark.parametrize("drift", [False, True])
def test_bands_of_95_per_cent_cover_93_to_97(variant, drift):
    share, imposed = coverage(variant, drift, 40 if variant.searches else 150)
    checked = share if imposed else share[:1]
    assert checked.min() >= 0.93
    assert checked.max() <= 0.97
