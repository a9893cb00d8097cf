import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import eigh

from subspace_coint.linalg.canonical import SOLVERS, canonical
from subspace_coint.linalg.factor import independent_columns, r_factor
from subspace_coint.linalg.regression import given_coefficients, reduced_rank
from tests.shared import assert_close


def blocks(seed, widths, rows=60, size=3):
    rng = np.random.default_rng(seed)
    data = rng.normal(size=(size, rows, sum(widths))) @ rng.normal(size=(sum(widths),) * 2)
    return np.split(data, np.cumsum(widths)[:-1], axis=-1)


def partialled(Z, X):
    return X - Z @ np.linalg.lstsq(Z, X)[0]


@pytest.mark.parametrize("rows", [3, 50, 20_000])
def test_the_factor_keeps_the_inner_products_across_chunks(rows):
    X, Y = blocks(0, (2, 3), rows)
    shared = np.ones((rows, 1))
    data = np.concatenate([np.ones((3, rows, 1)), X, Y], axis=-1)
    R = r_factor([shared, X, Y])
    assert_close(R.mT @ R, data.mT @ data, 1e-13)
    assert not np.tril(R, -1).any()


@pytest.mark.parametrize("solver", SOLVERS)
@given(st.integers(0, 999), st.integers(0, 2), st.integers(1, 4), st.integers(1, 4))
def test_each_solver_solves_the_eigenproblem(solver, seed, given_, x_width, y_width):
    Z, X, Y = blocks(seed, (given_, x_width, y_width))
    result = canonical(r_factor([Z, X, Y]), given_, x_width, solver)
    X, Y = partialled(Z[1], X[1]), partialled(Z[1], Y[1])
    explained = X.T @ Y @ np.linalg.solve(Y.T @ Y, Y.T @ X)
    count = min(x_width, y_width)
    assert_close(result.correlations[1] ** 2, eigh(explained, X.T @ X)[0][::-1][:count], 1e-8)
    U, V = X @ result.x_weights[1], Y @ result.y_weights[1]
    assert_close(U.T @ U, np.eye(count))
    assert_close(V.T @ V, np.eye(count))
    assert_close(U.T @ V, np.diag(result.correlations[1]))


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("damage", [np.nan, np.inf, 0.0])
def test_a_bad_member_leaves_the_others_exactly_as_they_were(solver, damage):
    Z, X, Y = blocks(1, (1, 2, 2))
    clean = canonical(r_factor([Z, X, Y]), 1, 2, solver)
    X[1, :, 0] = damage
    with np.errstate(all="ignore"):
        result = canonical(r_factor([Z, X, Y]), 1, 2, solver)
    assert result.singular.tolist() == [False, True, False]
    for ours, theirs in zip(result, clean, strict=True):
        np.testing.assert_array_equal(ours[::2], theirs[::2])


def test_only_the_svd_solver_answers_for_dependent_columns():
    X, Y = blocks(2, (2, 3))
    expected = canonical(r_factor([X, Y]), 0, 2).correlations
    R = r_factor([X, X[..., :1] - 3 * X[..., 1:], Y])
    assert_close(canonical(R, 0, 3).correlations, np.pad(expected, ((0, 0), (0, 1))), 1e-12)
    for solver in ("moments", "qr-pivoted", "qr-joint"):
        assert np.isnan(canonical(R, 0, 3, solver).correlations).all()


def test_every_dependent_column_is_found():
    (X,) = blocks(3, (3,), size=1)
    R = r_factor([X[..., :1], 0 * X[..., :1], X[..., :2], X[..., 2:], X.sum(-1, keepdims=True)])
    assert independent_columns(R[0]).tolist() == [True, False, False, True, True, False]


def test_a_reduced_rank_regression_of_full_rank_is_least_squares():
    Z, X, Y = blocks(4, (2, 3, 3))
    R = r_factor([Z, X, Y])
    alpha, beta, _ = reduced_rank(R, 2, 3, 3, "svd")
    rest, residual = given_coefficients(R, 2, beta @ alpha.mT)
    both = np.hstack([Z[0], X[0]])
    assert_close(np.vstack([rest[0], beta[0] @ alpha[0].T]), np.linalg.lstsq(both, Y[0])[0], 1e-11)
    E = partialled(both, Y[0])
    assert_close(residual[0].T @ residual[0], E.T @ E, 1e-11)
