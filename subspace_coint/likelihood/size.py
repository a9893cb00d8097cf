"""How large a search may be: the orders that the rows can bear, and the work that it takes."""

from subspace_coint.data.options import require_room, whole
from subspace_coint.data.sample import Sample
from subspace_coint.errors import DataError, OptionError
from subspace_coint.likelihood.form import identified
from subspace_coint.vecm.lags import require_rows

MAX_SERIES = 12
MAX_ORDER = 40
# In the units of `work`: what takes a few seconds on one core, and what takes several minutes.
_QUICK = 4e6
_MOST = 3e8


def is_quick(rows: int, series: int, *, all_ranks: bool = True) -> bool:
    """Whether `pooled` ends within a few seconds."""
    return work(rows, series, 2 * series + 2) * series * (series + 1 if all_ranks else 1) <= _QUICK


def work(rows: int, series: int, order: int) -> float:
    """The cells that one evaluation handles: the filter's states, and the BFGS matrix."""
    return rows * order * (1 + series + order) + (order + series) ** 4 / 8


def start_lags(sample: Sample, max_lags: int | None, order: int | None = None) -> int:
    """The lagged changes in the start: enough for `order` states."""
    needed = 0 if order is None else (order - 1) // sample.series
    lags = max(min(12, sample.rows // 5), needed)
    if max_lags is None:
        return lags
    if whole("max_lags", max_lags, 1) <= needed:
        raise OptionError(
            f"order={order} needs a start with {needed + 1} lags, but max_lags is {max_lags}."
        )
    return min(lags, max_lags - 1)


def last_order(sample: Sample, trends: int, lags: int) -> int:
    """The highest order to try. Its parameters take at most half of the observations."""
    m = sample.series
    affordable = (_spare(sample) // 2 + trends**2) // (2 * m)
    return max(min(2 * m + 2, m * (lags + 1), affordable), trends, 1)


def require_order(sample: Sample, trends: int, order: int) -> None:
    m = sample.series
    missing = identified(order, m, trends) - _spare(sample)
    if missing > 0:
        cure = "Try a lower order." if order > max(trends, 1) else "Use more rows, or fewer series."
        raise DataError(
            f"A model of order {order} for {m} series needs at least "
            f"{sample.rows - -missing // m} rows, but there are {sample.rows}. {cure}"
        )


def require_size(sample: Sample, method: str, order: int, searches: int) -> None:
    """Refuse at once what would not end in reasonable time, or fit in the memory."""
    rows, m = sample.rows, sample.series
    cure = "Use ssecm or johansen, which take any size."
    if m > MAX_SERIES:
        raise DataError(f"{method} takes at most {MAX_SERIES} series, but there are {m}. {cure}")
    require_rows(sample, 1)
    request = f"{method} on {rows:,} rows of {m} series, up to order {order},"
    require_room(4 * _cells(sample, order), request, cure)
    if work(rows, m, order) * searches > _MOST:
        raise DataError(f"{request} would take too long. {cure}")


def batch_size(sample: Sample, order: int) -> int:
    """So many members share the cost of each NumPy call, and still leave the cache of some use."""
    return max(1, 4_000_000 // _cells(sample, order))


def _cells(sample: Sample, order: int) -> int:
    """The size of the largest arrays for one member, which are those of the Jacobian."""
    m = sample.series
    columns = (order + m) ** 2 + m * sample.terms.count
    return max(sample.rows * order, columns) * columns


def _spare(sample: Sample) -> int:
    """The observations that the terms and Ω leave."""
    return sample.series * (sample.rows - max(sample.terms.count, 1) - sample.series)
