"""From a state that is linear in the past, x(t) = W'Yp(t), to the system matrices."""

from typing import NamedTuple

import numpy as np

from subspace_coint.data.hankel import lagged
from subspace_coint.linalg.factor import covariance_root, independent_part, r_factor, triangular
from subspace_coint.linalg.regression import ReducedRank, reduced_rank
from subspace_coint.linalg.stacks import Array, column_norms, solve
from subspace_coint.model.system import System
from subspace_coint.subspace.prepare import Prepared


class States(NamedTuple):
    """Stand-ins for x(t), y(t) and x(t+1) over `rows` rows, with the terms partialled out."""

    x: Array
    y: Array
    following: Array
    rows: int


class OneStep(NamedTuple):
    """The R factor of [Yp(t) y(t)], in which both x(t) and x(t+1) are linear."""

    R: Array
    rows: int

    def states(self, weights: Array) -> States:
        """Each state gets unit variance."""
        width = weights.shape[-2]
        series = self.R.shape[-1] - width
        past, y = self.R[..., :width], self.R[..., width:]
        weights = weights * (np.sqrt(self.rows) / column_norms(past @ weights))[..., None, :]
        following = y @ weights[:, :series] + past[..., :-series] @ weights[:, series:]
        return States(past @ weights, y, following, self.rows)


def one_step(data: Prepared, past: int, stop: int | None = None) -> OneStep:
    """Over t = p+1 … T. Bauer's programs stop at T−f+1, which forecasts worse."""
    stop = data.sample.rows if stop is None else stop
    terms = data.sample.w[past:stop, data.free]
    if data.sample.exog is not None:
        terms = independent_part(terms)
    given = terms.shape[1]
    R = r_factor([terms, *lagged(data.y, past, past, stop), data.y[:, past:stop]])
    return OneStep(R[:, given:, given:], stop - past)


def state_regressions(states: States) -> System:
    """y(t) on x(t) gives C, e and Ω. x(t+1) on x(t) and e(t) gives A and K."""
    order = states.x.shape[-1]
    both = order + states.y.shape[-1]
    R = triangular(np.concatenate([states.x, states.y, states.following], axis=-1))
    on_state = solve(R[:, :order, :order], R[:, :order, order:]).mT
    C, A = on_state[:, :-order], on_state[:, -order:]
    # e(t) is orthogonal to x(t), so its coefficient can be had alone.
    innovation = R[:, order:both, order:both]
    K = solve(innovation, R[:, order:both, both:]).mT
    return System.without_terms(A, C, K, covariance_root(innovation, states.rows))


def state_error_correction(states: States, rank: int) -> ReducedRank:
    """Johansen's problem for the state: x(t+1) − x(t) on `rank` combinations of x(t)."""
    R = triangular(np.concatenate([states.x, states.following - states.x], axis=-1))
    return reduced_rank(R, 0, states.x.shape[-1], rank, "svd")
