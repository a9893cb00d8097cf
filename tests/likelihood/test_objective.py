"""The likelihood against a dense Gaussian calculation, and its gradient against differences."""

import numpy as np
import pytest
from scipy.linalg import solve_discrete_lyapunov

from subspace_coint.data.sample import Sample
from subspace_coint.data.terms import CASES, Terms
from subspace_coint.likelihood import objective as penalised
from subspace_coint.likelihood.columns import Columns
from subspace_coint.likelihood.curvature import inverse_curvature
from subspace_coint.likelihood.dynamics import Dynamics
from subspace_coint.likelihood.form import Form
from subspace_coint.likelihood.objective import objective
from subspace_coint.likelihood.problem import Problem
from tests.shared import assert_close

ROWS = 27
# Series, states and trends: with fewer states than series, no cycle, and no trend.
SHAPES = [(3, 4, 1), (3, 5, 2), (2, 1, 1), (2, 2, 2), (2, 3, 0), (1, 2, 1)]
TERMS = [Terms(case) for case in CASES] + [Terms(case, 4, 1, ("x",)) for case in CASES[::2]]


def random_form(rng, m, n, c):
    while True:
        As, K, C = (rng.normal(0, 0.5, (1, *shape)) for shape in ((n - c, n - c), (n, m), (m, n)))
        form = Form(As, K, C, np.eye(m) + rng.normal(0, 0.2, (1, m, m)))
        if max(np.abs(np.linalg.eigvals(X)).max(initial=0) for X in (As, form.F)) < 0.95:
            return form


def setting(shape, terms):
    rng = np.random.default_rng([*shape, terms.count])
    y = rng.normal(size=(1, ROWS, shape[0])).cumsum(axis=1)
    problem = Problem.of(Sample(y, terms, rng.normal(size=(ROWS, 1)) if terms.exog else None))
    return random_form(rng, *shape), problem, Columns.of(problem, *shape[1:])


def dense_deviance(form, problem):
    """Write out the covariance of all the data, and the effect of each term on their mean."""
    A, K, C, Omega = form.A[0], form.K[0], form.C[0], form.Omega[0]
    m, c, terms, w = form.series, form.trends, problem.terms, problem.w
    seen = [C @ np.linalg.matrix_power(A, j) for j in range(ROWS)]
    shocks = np.eye(ROWS * m) + sum(
        np.kron(np.eye(ROWS, k=-j), seen[j - 1] @ K) for j in range(1, ROWS)
    )
    V = shocks @ np.kron(np.eye(ROWS), Omega) @ shocks.T
    if c < form.order:
        cycle = np.vstack(seen)[:, c:]
        V += cycle @ solve_discrete_lyapunov(A[c:, c:], K[c:] @ Omega @ K[c:].T) @ cycle.T

    t = np.arange(ROWS)[:, None]
    in_trends = {"none": t**0, "constant": t, "trend": t**2}.get(terms.deterministic, t[:, :0])
    in_series = np.hstack([t[:, : terms.case >= 4], w[:, terms.seasonal]])
    exog = shocks @ np.kron(w[:, terms.seasonal.stop :], np.eye(m))
    X = np.hstack([np.kron(in_trends, C[:, :c]), np.kron(in_series, np.eye(m)), exog])

    rows = np.diff(np.eye(ROWS), axis=0) if terms.has_constant else np.eye(ROWS)
    changes = np.kron(rows, np.eye(m))
    root = np.linalg.cholesky(changes @ V @ changes.T)
    z, X = (np.linalg.solve(root, changes @ part) for part in (problem.z.ravel(), X))
    residuals = z - X @ np.linalg.lstsq(X, z)[0]
    return 2 * np.log(np.diag(root)).sum() + residuals @ residuals


@pytest.mark.parametrize("terms", TERMS, ids=str)
@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_the_deviance_is_the_dense_gaussian_one(shape, terms):
    form, problem, columns = setting(shape, terms)
    value, _ = objective(form, columns, penalty=False)
    assert_close(value[0], dense_deviance(form, problem), 1e-10)


@pytest.mark.parametrize("penalty", [False, True])
@pytest.mark.parametrize("terms", [TERMS[0], TERMS[1], TERMS[-1]], ids=str)
@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_the_gradient_equals_finite_differences(shape, terms, penalty):
    form, problem, columns = setting(shape, terms)
    point = form.packed()
    copies = Columns.of(problem.take(np.zeros(point.size, int)), *shape[1:])
    up, down = (
        objective(form.unpacked(point + step * np.eye(point.size)), copies, penalty=penalty)[0]
        for step in (1e-6, -1e-6)
    )
    assert_close(objective(form, columns, penalty=penalty)[1][0], (up - down) / 2e-6, 1e-7)


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_the_penalties_are_as_defined(shape):
    form, _, columns = setting(shape, TERMS[2])
    F, K, C, root = form.F[0], form.K[0], form.C[0], form.root[0]
    lags = np.array([C @ np.linalg.matrix_power(F, j) @ K for j in range(600)])
    lags[0] -= np.eye(form.series)

    def barrier(X):
        return -np.linalg.slogdet(np.eye(X.size) - np.kron(X, X))[1]

    expected = (
        penalised.SHRINKAGE * (np.linalg.solve(root, lags @ root) ** 2).sum()
        + penalised.FILTER_BARRIER * barrier(F)
        + penalised.CYCLE_BARRIER * barrier(form.As[0])
    )
    with_it, without = (objective(form, columns, penalty=penalty)[0] for penalty in (True, False))
    assert_close((with_it - without)[0], expected, 1e-9)


def test_the_objective_ignores_the_state_basis():
    form, _, columns = setting((3, 5, 2), TERMS[2])
    S = np.random.default_rng(0).normal(size=(5, 5))
    S[:2, 2:] = S[2:, :2] = 0
    As = np.linalg.solve(S[2:, 2:], form.As @ S[2:, 2:])
    moved = Form(As, np.linalg.solve(S, form.K), form.C @ S, form.root)
    assert_close(*(objective(each, columns, penalty=True)[0] for each in (moved, form)), 1e-10)


def test_a_state_that_no_shock_reaches_changes_nothing():
    form, problem, columns = setting((3, 4, 1), TERMS[2])
    As, K = np.pad(form.As, ((0, 0), (0, 1), (0, 1))), np.pad(form.K, ((0, 0), (0, 1), (0, 0)))
    padded = Form(As, K, np.pad(form.C, ((0, 0), (0, 0), (0, 1)), constant_values=1), form.root)
    value, _ = objective(padded, Columns.of(problem, 5, 1), penalty=True)
    assert_close(value, objective(form, columns, penalty=True)[0], 1e-12)


def test_an_unstable_member_is_nan_and_harms_no_other():
    form, problem, columns = setting((3, 4, 1), TERMS[2])
    pair = form.unpacked(form.packed() * np.array([[30.0], [1.0]]))
    with np.errstate(all="ignore"):
        values, _ = objective(pair, Columns.of(problem.take(np.zeros(2, int)), 4, 1), penalty=True)
    assert np.isnan(values[0])
    assert values[1] == objective(form, columns, penalty=True)[0][0]


def test_the_first_curvature_is_positive_definite():
    form, _, columns = setting((3, 4, 1), TERMS[-1])
    H = inverse_curvature(form, columns)[0]
    assert_close(H, H.T, 1e-8)
    assert np.linalg.eigvalsh(H).min() > 0


@pytest.mark.parametrize(("rows", "radius"), [(4, 0.5), (36, 0.0), (1000, 0.3), (1000, 0.999)])
def test_the_blocked_recursions_equal_plain_loops(rows, radius):
    rng = np.random.default_rng(rows)
    F, inputs = rng.normal(size=(3, 3)), rng.normal(size=(1, 2, rows, 3))
    F *= radius / np.abs(np.linalg.eigvals(F)).max()
    forward, backward = inputs.copy(), inputs.copy()
    for t in range(1, rows):
        forward[:, :, t] += forward[:, :, t - 1] @ F.T
        backward[:, :, -t - 1] += backward[:, :, -t] @ F
    dynamics = Dynamics(F[None])
    assert_close(dynamics.forward(inputs), forward, 1e-12)
    assert_close(dynamics.backward(inputs), backward, 1e-12)
