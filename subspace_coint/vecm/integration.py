"""Which series may be I(2)? The tables of the rank tests take each to be I(1) at most."""

from dataclasses import replace

import numpy as np

from subspace_coint.data.sample import Sample
from subspace_coint.data.terms import centred_steps
from subspace_coint.linalg.stacks import Mask, some
from subspace_coint.vecm.lags import most_lags
from subspace_coint.vecm.rank import choose_rank

_FEWEST_ROWS = 20
# Changes with less autocorrelation are not tested, which spares most data the time.
_PERSISTENT = 0.5
SIGNIFICANCE = 0.01


def twice_integrated(sample: Sample) -> Mask:
    """The series of a stack of one whose changes are persistent, and may have a unit root.

    The trace test of one series is the augmented Dickey–Fuller test, two-sided.
    """
    terms = sample.terms
    if sample.rows < _FEWEST_ROWS:
        return np.zeros(sample.series, bool)
    changes = centred_steps(sample.y, 1, None)[0].T
    late, early = changes[:, 1:], changes[:, :-1]
    suspect = np.asarray(np.vecdot(late, early) > _PERSISTENT * np.vecdot(changes, changes))
    if not some(suspect):
        return suspect
    each = Sample(
        changes[suspect, :, None],
        replace(
            terms,
            deterministic="trend" if terms.deterministic == "trend" else "constant",
            restricted_exog=(),
        ),
        sample.exog[1:, : len(terms.exog)] if sample.exog is not None and terms.exog else None,
    )
    if most_lags(each) < 1:
        return np.zeros(sample.series, bool)
    with np.errstate(all="ignore"):
        ranks = choose_rank(each, lags="aic", significance=SIGNIFICANCE, drift=False)
    suspect[suspect] = ranks == 0
    return suspect
