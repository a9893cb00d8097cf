import numpy as np
import pytest
from scipy import stats

from subspace_coint.limits.wishart import smallest_root_cdf, smallest_root_quantile


@pytest.mark.parametrize("df", [1, 2, 3, 10, 51])
def test_one_dimension_is_fishers_law(df):
    for x in (0.0, 1e-6, 0.05, 0.7, 1.0, 4.0, 1e6):
        assert smallest_root_cdf(x, 1, df) == pytest.approx(stats.f.cdf(x, df, df), abs=1e-11)


@pytest.mark.parametrize("dimension", [1, 2, 3, 8, 25, 50])
def test_one_spare_degree_of_freedom_has_a_closed_form(dimension):
    exponent = dimension * (dimension + 1) / 2
    for probability in (0.001, 0.05, 0.5, 0.99):
        exact = (1 - probability) ** (-1 / exponent) - 1
        assert smallest_root_quantile(probability, dimension, dimension + 1) == pytest.approx(exact)


@pytest.mark.parametrize(("dimension", "df"), [(2, 4), (3, 3), (4, 9), (15, 30)])
def test_the_law_of_simulated_roots(dimension, df):
    first, second = np.random.default_rng(df).standard_normal((2, 4000, df, dimension))
    roots = np.linalg.eigvals(np.linalg.solve(second.mT @ second, first.mT @ first)).real.min(1)
    for probability in (0.05, 0.5, 0.9):
        share = np.mean(roots <= smallest_root_quantile(probability, dimension, df))
        assert abs(share - probability) < 3.5 * np.sqrt(probability * (1 - probability) / 4000)


def test_the_ends():
    assert smallest_root_cdf(1e-300, 5, 5) == 0
    assert smallest_root_cdf(1e300, 5, 5) == smallest_root_cdf(np.inf, 4, 5) == 1
