"""Chapter 20 of Hamilton (1994): the worked example to its printed digits, and the exercises."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import subspace_coint as sc
from tests.shared import assert_close, needs_shared, shared_table

T = 189
S_UU = [
    [0.0435114, -0.0316283, 0.0154297],
    [-0.0316283, 4.68650, 0.0319877],
    [0.0154297, 0.0319877, 0.179927],
]
S_VV = np.array(
    [[427.366, -370.699, 805.812], [-370.699, 424.083, -709.036], [805.812, -709.036, 1525.45]]
)
S_UV = np.array(
    [
        [-0.484857, 0.498758, -0.837701],
        [-1.81401, -2.95927, -2.46896],
        [-1.80836, 1.46897, -3.58991],
    ]
)
NO_EXCHANGE_RATE, PARITY = np.array([[1, 0], [0, 0], [0, 1]]), np.array([[1], [-1], [-1]])


def assert_printed(values, printed, allowance=0.0):
    """Each value rounds to what is printed."""
    units = np.array([10.0 ** -len(text.partition(".")[2]) for text in printed.split()])
    gaps = abs(np.ravel(values) - np.array(printed.split(), float))
    assert (gaps <= units / 2 + allowance).all(), gaps / units


def ratios(correlations):
    return -T * np.log1p(-(correlations**2))


@pytest.fixture(scope="module")
def fit():
    y = 100 * np.log(shared_table("hamilton.csv")[["PZUNEW", "EXRITL", "PC6IT"]]) * [1, -1, 1]
    return sc.johansen(y.loc["1973-02":].set_axis(["p", "s", "p*"], axis=1), rank=1, lags=12)


@needs_shared
def test_the_example_from_the_data(fit):
    each = ratios(fit.canonical_correlations)
    assert len(fit.residuals) == T
    assert_printed(fit.canonical_correlations**2, "0.1105 0.05603 0.03039")
    assert_printed(each, "22.12 10.90 5.83")
    assert_printed([each.sum(), each[1:].sum()], "38.85 16.73")
    assert_printed(fit.beta, "1.00 -0.04 -0.56")


@needs_shared
def test_his_first_vector_from_the_data(fit):
    y = fit.data.to_numpy()
    changes = np.diff(y, axis=0)
    given = np.hstack([np.ones((T, 1)), *(changes[11 - j : -j] for j in range(1, 12))])
    vector = sc.canonical_correlations(y[11:-1], changes[11:], given=given).x_weights[:, 0]
    assert_printed(-vector * np.sign(vector[0]), "-0.7579 0.02801 0.4220")


@needs_shared
def test_his_restrictions_from_the_data(fit):
    test = fit.restrict("beta[s] = 0")
    assert_printed(test.fit.canonical_correlations**2, "0.1059 0.04681")
    assert_printed(ratios(test.fit.canonical_correlations), "21.15 9.06")
    # He subtracts the rounded figures: 22.12 − 21.15 = 0.97, for 0.977.
    assert_printed([test.statistic, test.df], "0.977 1")
    assert_printed(test.fit.beta, "1.00 0.00 -0.54")
    test = fit.restrict(beta=PARITY)
    assert_printed(test.fit.canonical_correlations**2, "0.0424498")
    assert_printed([test.statistic, test.df], "13.92 2")


PRINTED = (
    "0.1105 0.05603 0.03039  22.12 10.90 5.83  -0.7579 0.02801 0.4220  "
    "0.1059 0.04681  0.0424498 13.92"
)


def results_from(S_vv, S_uu, S_uv):
    """His eigenvalues, their statistics, the first vector, and the two restricted models."""
    found = sc.canonical_from_moments(S_vv, S_uu, S_uv.T)
    each, vector = ratios(found.correlations), found.x_weights[:, 0]
    without, parity = (
        sc.canonical_from_moments(D.T @ S_vv @ D, S_uu, (S_uv @ D).T).correlations
        for D in (NO_EXCHANGE_RATE, PARITY)
    )
    restricted = np.r_[without**2, parity**2, each[0] - ratios(parity)]
    return np.r_[found.correlations**2, each, -vector * np.sign(vector[0]), restricted]


def half_a_unit(matrix):
    """The most that printing to six significant digits can have changed each entry."""
    return 0.5 * 10.0 ** (np.floor(np.log10(np.abs(matrix))) - 5)


def test_the_example_from_his_printed_moment_matrices():
    """He warns that they are rounded. Each of his results is within what that rounding allows."""
    printed = [np.array(S) for S in (S_VV, S_UU, S_UV)]
    ours, reach = results_from(*printed), 0.0
    for which, row, column in np.ndindex(3, 3, 3):
        if which == 2 or row <= column:
            moved = [S.copy() for S in printed]
            moved[which][row, column] += half_a_unit(printed[which])[row, column]
            if which < 2:
                moved[which][column, row] = moved[which][row, column]
            reach += abs(results_from(*moved) - ours)
    assert_printed(ours, PRINTED, reach)
    assert_allclose(ours, np.array(PRINTED.split(), float), rtol=1.2e-3)


@needs_shared
def test_the_example_from_the_unrounded_moment_matrices(fit):
    y = fit.data.to_numpy()
    changes = np.diff(y, axis=0)
    Z = np.hstack([np.ones((T, 1)), *(changes[11 - j : -j] for j in range(1, 12))])
    u, v = (part - Z @ np.linalg.lstsq(Z, part)[0] for part in (changes[11:], y[11:-1]))
    moments = v.T @ v / T, u.T @ u / T, u.T @ v / T
    for ours, his in zip(moments, (S_VV, S_UU, S_UV), strict=True):
        assert_close(ours, his, 1e-5)
    assert_printed(results_from(*moments), PRINTED)


def test_moments_and_data_give_the_same_answer():
    random = np.random.default_rng(0)
    both = random.normal(size=(50, 5)) @ random.normal(size=(5, 5)) * [1e-9, 1, 1e9, 1, 1e3]
    X, Y = both[:, :3], both[:, 3:]
    ours = sc.canonical_from_moments(X.T @ X / 50, Y.T @ Y / 50, X.T @ Y / 50)
    theirs = sc.canonical_correlations(X, Y)
    assert_allclose(ours.correlations, theirs.correlations, rtol=1e-10)
    assert_allclose(abs(ours.x_weights), abs(theirs.x_weights), rtol=1e-8)
    variates = (X @ ours.x_weights).T @ (Y @ ours.y_weights) / 50
    assert_allclose(variates, np.diag(ours.correlations), atol=1e-10)


@pytest.mark.parametrize(
    ("moments", "cause"),
    [
        ((np.ones((2, 2)), 1, [0.1, 0.1]), "positive definite"),
        (([[1, 0.5], [0.2, 1]], 1, [0.1, 0.1]), "symmetric"),
        ((np.eye(2), np.eye(3), np.zeros((3, 2))), "2 × 3"),
        ((1, 1, 2), "above 1"),
        ((1, np.nan, 0), "finite"),
        ((0, 1, 0), "positive diagonal"),
    ],
)
def test_impossible_moments_are_refused(moments, cause):
    with pytest.raises(sc.DataError, match=cause):
        sc.canonical_from_moments(*moments)


def test_exercises_20_2_and_20_3_ranks_zero_and_full_are_plain_vars():
    from statsmodels.tsa.api import VAR

    y = sc.datasets.us_macro().to_numpy()
    assert sc.johansen(y, rank=0, lags=3).loglik == pytest.approx(
        VAR(np.diff(y, axis=0)).fit(2).llf, abs=1e-8
    )
    assert sc.johansen(y, rank=3, lags=3).loglik == pytest.approx(VAR(y).fit(3).llf, abs=1e-8)


def test_exercise_20_4_one_series_gives_the_dickey_fuller_likelihood_ratio():
    y = sc.datasets.us_macro()["realinv"].to_numpy()
    changes = np.diff(y)
    short = np.column_stack([np.ones(len(y) - 3), changes[1:-1], changes[:-2]])
    sums = [np.linalg.lstsq(X, changes[2:])[1][0] for X in (short, np.c_[short, y[2:-1]])]
    statistic = sc.rank_test(y, lags=3).table["statistic"].iloc[0]
    assert statistic == pytest.approx(len(short) * np.log(sums[0] / sums[1]), rel=1e-9)
