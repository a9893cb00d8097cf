"""Blocks of lagged and led data, as views: the Hankel matrices need never exist in full."""

from subspace_coint.linalg.stacks import Array


def lagged(y: Array, lags: int, first: int, stop: int) -> list[Array]:
    """y(t−1) … y(t−lags), for the rows first ≤ t < stop, which count from 0."""
    return [y[..., first - lag : stop - lag, :] for lag in range(1, lags + 1)]


def led(y: Array, count: int, first: int, stop: int) -> list[Array]:
    """y(t) … y(t+count−1), for the same rows."""
    return [y[..., first + lead : stop + lead, :] for lead in range(count)]
