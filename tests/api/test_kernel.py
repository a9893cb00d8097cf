import numpy as np
import pandas as pd
import pytest
from statsmodels.multivariate.cancorr import CanCorr

import subspace_coint as sc
from subspace_coint.linalg.canonical import SOLVERS
from tests.shared import assert_close

DATA = np.random.default_rng(0).normal(size=(80, 5)) @ np.random.default_rng(1).normal(size=(5, 5))
X, Y = pd.DataFrame(DATA[:, :3], columns=list("abc")), DATA[:, 3:]


@pytest.mark.parametrize("solver", SOLVERS)
def test_statsmodels_agrees(solver):
    result = sc.canonical_correlations(X, Y, given=np.ones(80), solver=solver)
    assert_close(result.correlations, CanCorr(Y, X).cancorr, 1e-12)
    variates = (X - X.mean()).to_numpy() @ result.x_weights
    assert_close(variates.T @ variates / 80, np.eye(2), 1e-10)


def test_a_stack_gives_each_members_result():
    stack = np.stack([DATA, DATA[::-1] ** 2])
    many = sc.canonical_correlations(stack[..., :3], stack[..., 3:], given=np.ones(80))
    alone = sc.canonical_correlations(stack[1, :, :3], stack[1, :, 3:], given=np.ones(80))
    assert_close(many.correlations[1], alone.correlations, 1e-14)


def test_dependent_columns_are_named_and_left_out():
    expected = sc.canonical_correlations(X, Y, given=np.ones(80)).correlations
    given = np.ones((80, 3)) * [0, 1, 2]
    with pytest.warns(
        sc.CointWarning, match="given1 is all zero.*d is linearly dependent on a and c"
    ):
        result = sc.canonical_correlations(X.assign(d=X.a - X.c), Y, given=given)
    assert_close(result.correlations, expected, 1e-12)
    assert not result.x_weights[3].any()
    with pytest.raises(sc.DataError, match="d is linearly dependent on a and c"):
        sc.canonical_correlations(X.assign(d=X.a - X.c), Y, solver="qr-joint")


@pytest.mark.parametrize("solver", SOLVERS)
def test_nearly_dependent_columns_are_warned_of(solver):
    near = X.assign(c=X.a + (1e-5 if solver == "moments" else 1e-9) * X.c)
    with pytest.warns(sc.CointWarning, match="nearly dependent"):
        sc.canonical_correlations(near, Y, solver=solver)


def test_the_hankel_blocks():
    past, future = sc.past_future(np.arange(1, 7), past=2, future=3)
    assert past.tolist() == [[2, 1], [3, 2]]
    assert future.tolist() == [[3, 4, 5], [4, 5, 6]]


def test_the_angle_matches_rows_by_name_and_ignores_lengths():
    beta = pd.Series([1.0, -1.0, 0.0], list("abc"))
    assert sc.subspace_angle(beta, 1e200 * beta[::-1]) < 1e-15
    assert sc.subspace_angle([1, 0], [1, 1]) == pytest.approx(np.pi / 4)
    assert sc.subspace_angle(np.empty((3, 0)), np.empty((3, 0))) == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sc.canonical_correlations(X, Y[1:]), "same rows"),
        (lambda: sc.canonical_correlations(X[:4], Y[:4]), "at least 5 rows"),
        (lambda: sc.canonical_correlations(X, Y, solver="qr"), "qr-joint"),
        (lambda: sc.canonical_correlations(X, 0 * Y), "nothing to correlate"),
        (lambda: sc.past_future(Y, past=10**9, future=1), "there are 80"),
        (lambda: sc.subspace_angle(np.ones((3, 2)), np.eye(3)), "dependent"),
        (lambda: sc.subspace_angle([0, 0], [1, 0]), "dependent"),
        (lambda: sc.subspace_angle([1, 0], [1, 0, 0]), "shapes"),
        (lambda: sc.subspace_angle([1, np.nan], [1, 0]), "finite"),
        (lambda: sc.fit_many(np.ones((2, 50, 2)), "johanson"), '"johansen", "cca"'),
        (lambda: sc.fit_many(DATA[None], "cca", lags=2), "cca has no option lags"),
        (lambda: sc.fit_many(DATA, "cca"), "shape"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(sc.CointError, match=message):
        call()
