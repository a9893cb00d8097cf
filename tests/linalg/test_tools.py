from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import subspace_angles

from subspace_coint.linalg import stacks
from subspace_coint.linalg.compensated import accurate_product
from subspace_coint.linalg.equations import stein, sylvester
from subspace_coint.linalg.recursion import powers, recurse
from subspace_coint.linalg.spaces import invariant_subspace, largest_angle
from tests.shared import assert_close


@pytest.mark.parametrize("rows", [0, 1, 2, 3, 8, 77, 9000])
def test_the_recursion_equals_the_plain_loop_with_a_unit_root(rows):
    rng = np.random.default_rng(rows)
    basis = rng.normal(size=(3, 3))
    F = basis @ np.diag([1, 0.8, -0.5]) @ np.linalg.inv(basis)
    inputs, expected = rng.normal(size=(rows, 3)), [rng.normal(size=3)]
    for u in inputs:
        expected.append(F @ expected[-1] + u)
    assert_close(recurse(F, expected[0], inputs), expected, 1e-10)


@pytest.mark.parametrize("count", [1, 2, 5, 16])
def test_powers(count):
    rng = np.random.default_rng(0)
    C, A = rng.normal(size=(2, 3)), rng.normal(size=(3, 3))
    assert_close(powers(C, A, count), [C @ np.linalg.matrix_power(A, j) for j in range(count)])


@pytest.mark.parametrize("size", [1, 3, 12])
def test_matrix_equations_hold(size):
    A, B, Q = np.random.default_rng(size).normal(size=(3, 2, size, size)) / (2 * size)
    X = stein(A, Q)
    assert_close(X - A @ X @ A.mT, Q, 1e-12)
    X = sylvester(A + np.eye(size), B, Q)
    assert_close(A @ X + X - X @ B, Q, 1e-12)


@given(st.integers(0, 999), st.integers(1, 3), st.integers(1, 3))
def test_the_angle_is_scipys(seed, first, second):
    rng = np.random.default_rng(seed)
    A, B = rng.normal(size=(5, first)), rng.normal(size=(5, second))
    assert largest_angle(A, B) == pytest.approx(subspace_angles(A, B).max(), abs=1e-7)


def test_a_tiny_angle_keeps_its_digits():
    angle = largest_angle(np.array([[1.0], [0.0]]), np.array([[1.0], [1e-12]]))
    assert angle == pytest.approx(1e-12, rel=1e-9, abs=0)


def test_an_invariant_subspace_takes_both_roots_of_a_pair():
    A = np.array([[0.2, 1, 1], [0, 0.9, 0.1], [0, -0.1, 0.9]])
    basis = invariant_subspace(A, lambda roots: roots.imag > 0)
    assert basis.shape == (3, 2)
    assert_close(basis @ (basis.T @ A @ basis), A @ basis, 1e-14)


@pytest.mark.parametrize(
    "function", [stacks.inverse, stacks.cholesky, lambda a: stacks.solve(a, np.eye(2))]
)
def test_a_singular_member_fails_alone(function):
    matrices = np.array([2 * np.eye(2), np.ones((2, 2)), np.eye(2), np.full((2, 2), np.nan)])
    result = function(matrices)
    assert stacks.finite(result).tolist() == [True, False, True, False]
    np.testing.assert_array_equal(result[0], function(matrices[0]))


def test_groups_leave_out_failed_members():
    found = stacks.groups(np.array([2, -1, 2, 1, 2]), np.array([0, 0, 1, 0, 0]))
    assert {key: list(at) for key, at in found} == {(2, 0): [0, 4], (2, 1): [2], (1, 0): [3]}


def test_the_accurate_product_survives_cancellation():
    x = np.random.default_rng(0).normal(size=20)
    X, M = np.column_stack([x, 0.3 * x * (1 + 1e-13)]), np.array([[-0.3], [1.0]])
    exact = [[float(Fraction(b) - Fraction(0.3) * Fraction(a))] for a, b in X]
    assert_close(accurate_product(X, M), exact, 1e-15)
