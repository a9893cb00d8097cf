"""A stack of frames gives what one call for each would, or is refused."""

import numpy as np
import pandas as pd
import pytest

import subspace_coint as sc

Y = sc.datasets.us_macro()
X = pd.Series(np.random.default_rng(0).normal(size=len(Y)), Y.index, name="x")
OPTIONS = {"rank": 1, "lags": 2}


@pytest.mark.parametrize(
    ("frames", "terms"),
    [
        ([Y[1:], Y[1:] ** 1.1], {"exog": X}),
        ([Y[::-1]], {"restricted_exog": X.to_numpy()[::-1]}),
        ([Y[1:]], {"seasons": 4}),
        ([Y[1:101], Y[101:201]], {"seasons": 4}),
        ([Y[:100], Y[100:200].iloc[:, ::-1]], {"exog": X.to_numpy()[:100]}),
    ],
)
def test_each_member_is_its_own_fit_with_its_own_labels(frames, terms):
    many = sc.fit_many(frames, "johansen", **OPTIONS, **terms)
    for member, frame in enumerate(frames):
        alone = sc.johansen(frame[Y.columns], **OPTIONS, **terms)
        pd.testing.assert_frame_equal(many[member].coefficients, alone.coefficients)
        pd.testing.assert_frame_equal(many[member].residuals, alone.residuals)


@pytest.mark.parametrize(
    ("frames", "terms", "message"),
    [
        ([Y[1:]], {"exog": X[:-1]}, "no row for 2009Q3"),
        ([Y[:100], Y[100:200]], {"exog": X[:100]}, "row labels differ"),
        ([Y, Y[::-1]], {"exog": X.to_numpy()}, "row labels differ"),
        ([Y[:100], Y[1:101]], {"seasons": 4}, "different seasons"),
    ],
)
def test_members_that_cannot_share_the_terms_are_refused(frames, terms, message):
    with pytest.raises(sc.DataError, match=message):
        sc.fit_many(frames, "johansen", **OPTIONS, **terms)
