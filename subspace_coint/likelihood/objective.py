"""The deviance with its penalties, none of which depends on the state basis or on the units.

    objective = deviance + SHRINKAGE · distance + FILTER_BARRIER · b(F) + CYCLE_BARRIER · b(Aₛ)

The distance is that of the model's VAR coefficients, C Fʲ K, from a random walk's (I, 0, 0, …).
The barrier b keeps roots off the unit circle, where those of a plain fit pile up.
"""

from subspace_coint.likelihood.columns import Columns
from subspace_coint.likelihood.deviance import deviance_gradient, filtered
from subspace_coint.likelihood.dynamics import Dynamics
from subspace_coint.likelihood.form import Form
from subspace_coint.linalg.stacks import Array

SHRINKAGE = 0.4
FILTER_BARRIER = 3.0
CYCLE_BARRIER = 3.0


def objective(form: Form, columns: Columns, *, penalty: bool) -> tuple[Array, Array]:
    """Its value, which is NaN outside the stable region, and its packed gradient."""
    F, As = Dynamics(form.F), Dynamics(form.As)
    run = filtered(form, columns, F, As)
    gradient = deviance_gradient(form, columns, F, As, run).packed()
    if not penalty:
        return run.deviance, gradient
    value, slope = penalties(form, F, As)
    return run.deviance + value, gradient + slope.packed()


def penalties(form: Form, F: Dynamics, As: Dynamics) -> tuple[Array, Form]:
    """The sum of the three penalties, and its gradient."""
    c, whitener = form.trends, form.whitener
    K, C = form.K @ form.root, whitener @ form.C
    Q, N = F.stein(K @ K.mT), F.stein(C.mT @ C, transposed=True)
    half_by_K, half_by_C = N @ K - C.mT, C @ Q - K.mT
    distance = ((half_by_C - K.mT) * C).sum(axis=(1, 2)) + form.series
    filter_barrier, filter_slope = F.barrier()
    cycle_barrier, cycle_slope = As.barrier()
    value = SHRINKAGE * distance + FILTER_BARRIER * filter_barrier + CYCLE_BARRIER * cycle_barrier

    weight = 2 * SHRINKAGE
    by_F = weight * N @ form.F @ Q + FILTER_BARRIER * filter_slope
    return value, Form(
        by_F[:, c:, c:] + CYCLE_BARRIER * cycle_slope,
        weight * half_by_K @ form.root.mT - by_F @ form.C.mT,
        weight * whitener.mT @ half_by_C - form.K.mT @ by_F,
        weight * whitener.mT @ (K.mT @ half_by_K - half_by_C @ C.mT),
    )
