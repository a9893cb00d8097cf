"""A Gauss–Newton matrix for the deviance, which gives the search its first idea of scale.

It matters: the curvature is of order T for the dynamics, and T² or T³ for the trends' loadings.
"""

import numpy as np

from subspace_coint.likelihood.columns import Columns
from subspace_coint.likelihood.deviance import filtered
from subspace_coint.likelihood.dynamics import Dynamics, times
from subspace_coint.likelihood.form import Form
from subspace_coint.linalg.stacks import Array, inverse

# Times T. It stands in for the penalties, and for the directions that the data do not identify.
DAMPING = 0.4


def inverse_curvature(form: Form, columns: Columns) -> Array:
    """The inverse of 2 J'J + damping, where J is the Jacobian of the whitened innovations."""
    F = Dynamics(form.F)
    run = filtered(form, columns, F, Dynamics(form.As))
    count, number, rows, n = run.X.shape
    c, m = form.trends, form.series
    x = (run.combination[:, :, :number] @ run.X.reshape(count, number, -1)).reshape(count, rows, n)
    e = (run.combination @ run.white).reshape(count, rows, m) @ form.root.mT

    # de(t) = −dC x(t) − C dx(t), where dx(t+1) = F dx(t) + dA x(t) + dK e(t) − K dC x(t).
    states = np.broadcast_to(np.eye(n), (count, n, n))
    pushes = [_outer(states[:, c:], x[:, :-1, c:]), _outer(states, e[:, :-1])]
    pushes.append(_outer(-form.K.mT, x[:, :-1]))
    inputs = np.zeros((count, sum(push.shape[1] for push in pushes), rows, n))
    np.concatenate(pushes, axis=1, out=inputs[:, :, 1:])
    J = times(F.forward(inputs), (form.whitener @ form.C).mT)
    J[:, -m * n :] += _outer(form.whitener.mT, x)
    J = J.reshape(count, -1, rows * m)

    # The mean and the other linear unknowns follow any step, and take up what they can of it.
    free = run.white[:, 1 + n - c :]
    shared = J @ free.mT
    dynamic = J @ J.mT - shared @ inverse(free @ free.mT) @ shared.mT
    size = dynamic.shape[-1]
    result = np.zeros((count, size + m * m, size + m * m))
    result[:, :size, :size] = inverse(2 * dynamic + DAMPING * columns.rows * np.eye(size))
    by_root = form.Omega[:, :, None, :, None] * np.eye(m)[:, None, :] / (3 * columns.rows)
    result[:, size:, size:] = by_root.reshape(count, m * m, m * m)
    return result


def _outer(directions: Array, signals: Array) -> Array:
    """A column for each direction (R, i, width) and each signal (R, T, j), by direction."""
    count, number, width = directions.shape
    _, rows, kinds = signals.shape
    columns = signals.mT.reshape(count, 1, kinds * rows, 1) @ directions[:, :, None, :]
    return columns.reshape(count, number * kinds, rows, width)
