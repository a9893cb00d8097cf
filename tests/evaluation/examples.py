"""Small designs and studies that the tests of this layer share."""

import numpy as np
import pandas as pd

import subspace_coint as sc

OMEGA = np.array([[1.0, 0.3], [0.3, 0.5]])


def pair(scale=1.0):
    """A VECM with the relation (1, −2), in the given units."""
    gamma = [[[0.3, 0.1], [-0.2, 0.2]]]
    return sc.StateSpace.from_vecm([-0.3, 0.1], [1, -2], gamma, Omega=OMEGA * scale**2)


def small_study(methods=("johansen", "acca"), designs=None, **changes):
    designs = designs or {"pair": sc.Design(pair()), "heavy": sc.Design(pair(), noise="t5")}
    settings = {"sizes": [60], "replications": 12, "horizons": [1, 3], "seed": 1}
    return sc.compare(designs, methods, **settings | changes)


def assert_same(study, other):
    pd.testing.assert_frame_equal(study.table, other.table, check_exact=True)
    pd.testing.assert_frame_equal(study.failures, other.failures)


def row(table, **keys):
    """The one row with these keys."""
    (index,) = table.index[(table[list(keys)] == pd.Series(keys)).all(axis=1)]
    return table.loc[index]
