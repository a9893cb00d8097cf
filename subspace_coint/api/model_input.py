"""A user's matrices, checked and brought into innovations form."""

from collections.abc import Hashable, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from subspace_coint.data.options import MAX_COLUMNS, choice, whole
from subspace_coint.data.table import LARGEST
from subspace_coint.data.terms import CASES, Terms
from subspace_coint.errors import ModelError, all_of, warn
from subspace_coint.linalg.stacks import Array, cholesky, inverse, singular_values, solve
from subspace_coint.model.forms import from_varma, from_vecm
from subspace_coint.model.minimum_phase import minimum_phase
from subspace_coint.model.structure import unit_roots
from subspace_coint.model.system import System
from subspace_coint.model.trends import TrendRule

# The share of a vector that rounding to some three digits may have put out of its subspace.
_TYPED = 1e-2


def matrix(name: str, value: Any, rows: int | None = None, columns: int | None = None) -> Array:
    """A vector stands for one column, or for one row where only that fits."""
    result = _numbers(name, value)
    if result.ndim < 2:
        as_row = rows == 1 or (rows is None and columns not in (None, 1))
        result = result.reshape((1, -1) if as_row else (-1, 1))
    wanted = (rows or len(result), result.shape[-1] if columns is None else columns)
    if result.shape != wanted:
        raise ModelError(f"{name} must have the shape {wanted}, but it has {result.shape}.")
    return result


def require_one_order(names: Sequence[Hashable] = (), /, **given: Any) -> None:
    """Matrices are taken by position, so their labels must not list the series in two orders."""
    orders = [("the model", list(names))]
    for name, value in given.items():
        for part in value if isinstance(value, list | tuple) else [value]:
            if isinstance(part, pd.DataFrame | pd.Series):
                orders += [(name, list(axis)) for axis in part.axes if axis.dtype.kind != "i"]
    for (first, one), (second, other) in combinations(orders, 2):
        if one != other and set(one) == set(other):
            raise ModelError(
                f"{second} lists {all_of(other)}, but {first} lists {all_of(one)}. "
                "Put the series in one order."
            )


def checked_system(
    A: Any, B: Any, C: Any, D: Any, K: Any, Omega: Any, deterministic: str, seasons: int | None
) -> tuple[System, Terms]:
    require_one_order(A=A, B=B, C=C, D=D, K=K, Omega=Omega)
    A = matrix("A", A)
    A = matrix("A", A, columns=len(A))
    C = matrix("C", C, columns=len(A))
    order, series = len(A), len(C)
    if not order or not series:
        raise ModelError("A model needs a state and a series. For white noise, set K to zero.")
    K = matrix("K", K, order, series)
    known = Terms(
        choice("deterministic", deterministic, CASES),
        whole("seasons", seasons, 2, MAX_COLUMNS) if seasons else 0,
    )
    B = None if B is None else matrix("B", B, order)
    D = None if D is None else matrix("D", D, series, None if B is None else B.shape[1])
    count = next((given.shape[1] for given in (B, D) if given is not None), known.count)
    if count < known.count:
        raise ModelError(
            f"B and D need a column for each of {', '.join(known.names)}, but they have {count}."
        )
    B = np.zeros((order, count)) if B is None else B
    D = np.zeros((series, count)) if D is None else D
    exog = tuple(f"x{column + 1}" for column in range(count - known.count))
    system = System(*(each[None] for each in (A, B, C, D, K, _root(Omega, series))))
    return system, Terms(known.deterministic, known.seasons, exog=exog)


def checked_state(state: Any, system: System) -> Array:
    if state is None:
        return np.zeros((1, system.order))
    return matrix("initial_state", state, system.order, 1).T


def counted_trends(system: System, trends: int | None) -> tuple[int, TrendRule]:
    """How many roots go to the trend: those that are 1, or else the `trends` nearest to it."""
    most = min(system.order, system.series)
    roots = unit_roots(system)
    if trends is None or whole("trends", trends, 0, most) == system.series - roots.beta.shape[1]:
        return roots.number, "unit"
    return int(trends), "nearest"


def require_plain_trends(system: System) -> None:
    roots = unit_roots(system)
    if roots.integration > 1:
        raise ModelError(
            f"This model is I({roots.integration}): a shock's effect on the levels grows without "
            "end, so it has no cycle and no long-run impact. Difference the series."
        )
    if roots.number > system.series:
        raise ModelError(
            f"A has {roots.number} unit roots, more than {system.series} series can show. "
            "Write the model with fewer states."
        )


def stable(system: System) -> System:
    with np.errstate(all="ignore"):
        repaired = minimum_phase(system)[0]
    if not np.isfinite(repaired.K).all():
        raise ModelError(
            "This model has no stable filter: an explosive state never shows in y. Drop that state."
        )
    return repaired


def vecm_matrices(alpha: Any, beta: Any, gamma: Any, D: Any, Omega: Any) -> dict[str, Any]:
    require_one_order(alpha=alpha, beta=beta, gamma=gamma, D=D, Omega=Omega)
    alpha = matrix("alpha", alpha)
    series = len(alpha) or _series_of(Omega)
    if alpha.size or _numbers("beta", beta).size:
        Pi = alpha @ matrix("beta", beta, *alpha.shape).T
    else:
        Pi = np.zeros((series, series))
    gamma = _lag_matrices("gamma", gamma, series)
    root = _root(Omega, series)[None]
    return _matrices(from_vecm(Pi[None], gamma[None], _terms(D, series), root), D)


def warn_if_unrestricted(alpha: Any, system: System, terms: Terms) -> None:
    """A VECM's restricted constant or trend must act through α."""
    if not terms.restricts_polynomial:
        return
    column = terms.restricted[0]
    given = solve(system.root[0], system.D[0, :, [column]].T)
    span = solve(system.root[0], _numbers("alpha", alpha).reshape(system.series, -1))
    outside = given - span @ np.linalg.lstsq(span, given)[0]
    if np.linalg.norm(outside) > _TYPED * np.linalg.norm(given):
        warn(
            f"D's column for {terms.names[column]} is no combination of alpha's, so the term is "
            f"not restricted: it adds up in the levels. Pass alpha times the relations' term, or "
            f'use deterministic="{terms.deterministic.removeprefix("restricted-")}".'
        )


def varma_matrices(ar: Any, ma: Any, D: Any, Omega: Any) -> dict[str, Any]:
    require_one_order(ar=ar, ma=ma, D=D, Omega=Omega)
    series = _series_of(Omega)
    ar, ma = _lag_matrices("ar", ar, series), _lag_matrices("ma", ma, series)
    both = np.zeros((2, 1, max(len(ar), len(ma), 1), series, series))
    both[0, 0, : len(ar)], both[1, 0, : len(ma)] = ar, ma
    root = _root(Omega, series)[None]
    return _matrices(from_varma(both[0], both[1], _terms(D, series), root), D)


def control_matrices(system: Any, Omega: Any) -> dict[str, Any]:
    import control

    if not isinstance(system, control.StateSpace) or not system.isdtime(strict=True):
        raise ModelError(
            "from_control needs a discrete-time control.StateSpace. Convert with control.ss, "
            "and set dt=True or sample it."
        )
    m = system.noutputs
    impact = np.asarray(system.D[:, :m], float)
    if system.ninputs < m or not singular_values(impact)[-1] > 1e-14 * np.abs(impact).max():
        raise ModelError(
            f"The first {m} inputs must be noise that moves the outputs at once: that block of D "
            "must be invertible, as the identity of an innovations form is."
        )
    root = impact @ (np.eye(m) if Omega is None else _root(Omega, m))
    K = system.B[:, :m] @ inverse(impact)
    terms = {"B": system.B[:, m:], "D": system.D[:, m:]}
    return {"A": system.A, "C": system.C, "K": K, "Omega": root @ root.T} | terms


def _numbers(name: str, value: Any) -> Array:
    try:
        result = np.array(value, float) if not np.iscomplexobj(value) else None
    except (TypeError, ValueError):
        result = None
    largest = LARGEST if name == "Omega" else LARGEST**0.5
    if result is None or not (np.abs(result) < largest).all():
        raise ModelError(f"{name} must be an array of finite real numbers, and none of them vast.")
    return result


def _series_of(Omega: Any) -> int:
    if not (series := len(matrix("Omega", Omega))):
        raise ModelError("Omega is empty. It needs a row and a column for each series.")
    return series


def _root(Omega: Any, series: int) -> Array:
    Omega = matrix("Omega", Omega, series, series)
    root = cholesky(Omega)
    sizes = np.sqrt(np.abs(np.diag(Omega)))
    if (
        not (np.diag(root) > LARGEST**-0.5).all()
        or (np.abs(Omega - Omega.T) > 1e-8 * np.outer(sizes, sizes)).any()
    ):
        raise ModelError("Omega must be symmetric and positive definite: it is a covariance.")
    return root


def _lag_matrices(name: str, value: Any, series: int) -> Array:
    """A list of matrices, or those set side by side, as a fit's `gamma` is."""
    lags = _numbers(name, value)
    if lags.ndim == 2 and len(lags) == series and lags.shape[1] % series == 0:
        lags = lags.reshape(series, -1, series).transpose(1, 0, 2)
    if lags.size and series > 1 and (lags.ndim > 3 or lags.shape[-2:] != (series, series)):
        raise ModelError(
            f"{name} must be a list of {series} × {series} matrices, not of shape {lags.shape}."
        )
    return lags.reshape(-1, series, series)


def _terms(D: Any, series: int) -> Array:
    return (np.zeros((series, 0)) if D is None else matrix("D", D, series))[None]


def _matrices(system: System, D: Any) -> dict[str, Any]:
    return {name: getattr(system, name)[0] for name in ("ACK" if D is None else "ABCDK")}
