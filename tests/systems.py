"""Known systems with full matrices, where a transposition cannot hide."""

import numpy as np
import pandas as pd

import subspace_coint as sc

OMEGA = np.array([[1.0, 0.4, -0.2], [0.4, 0.8, 0.1], [-0.2, 0.1, 0.6]])
_BASIS = np.array(
    [[1, 0.3, -0.2, 0.1], [0.4, 1, 0.3, -0.3], [-0.2, 0.5, 1, 0.2], [0.3, -0.1, 0.4, 1]]
)
_C = np.array([[1, 0.3, 0.5, -0.2], [0.8, 1, -0.3, 0.4], [0.5, -0.6, 0.9, 0.7]])
_K = np.array([[0.5, 0.2, 0.3], [-0.3, 0.6, -0.3], [0.4, -0.3, 0.4], [-0.4, 0.3, 0.3]])
_STATIONARY = np.array([[0.6, 0.2, -0.1], [-0.2, 0.5, 0.3], [0.1, -0.3, 0.4]])


def three_series(*, trends=1, drift=False):
    """Three series and four states, with a stable filter."""
    A = np.eye(4)
    A[trends:, trends:] = _STATIONARY[trends - 1 :, trends - 1 :]
    back = np.linalg.inv(_BASIS)
    return sc.StateSpace(
        A=_BASIS @ A @ back,
        K=_BASIS @ _K,
        C=_C @ back,
        Omega=OMEGA,
        B=_BASIS[:, :1] * (0.3 if drift else 0.0),
        D=[[50.0], [-20.0], [10.0]],
        deterministic="constant",
    ).minimum_phase()


def draws(model, size, rows, seed=0):
    rng = np.random.default_rng(seed)
    return np.stack([model.simulate(rows, seed=rng) for _ in range(size)])


def quarterly(values, names="abcdefgh", start="1970Q2"):
    values = np.asarray(values).reshape(len(values), -1)
    index = pd.period_range(start, periods=len(values), freq="Q")
    return pd.DataFrame(values, index=index, columns=list(names[: values.shape[1]]))
