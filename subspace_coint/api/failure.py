"""Why a fit failed, in the user's own names."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from subspace_coint.data.dependence import dependences
from subspace_coint.data.inputs import redundant_term
from subspace_coint.data.sample import Sample
from subspace_coint.errors import CointError, DataError, ModelError, all_of
from subspace_coint.linalg.factor import independent_columns, r_factor
from subspace_coint.vecm.lags import default_max_lags, most_lags

_TINY = 1e-100


def explain_failure(
    title: str, sample: Sample, names: Sequence[Hashable], options: Mapping[str, Any]
) -> CointError:
    """The error to raise for a stack of one."""
    y = sample.y[0]
    levels = np.abs(y).max(axis=0)
    if (tiny := (levels > 0) & (levels < _TINY)).any():
        return DataError(f"{names[int(tiny.argmax())]} is too small to work with. Rescale it.")
    found = dependences(y)
    if exact := [each for each in found if each.exact]:
        causes = "; ".join(each.text(names) for each in exact)
        return DataError(f"{causes}. Leave out {all_of(names[e.series] for e in exact)}.")
    if cause := _redundant_column(sample, names, options):
        return DataError(cause)
    if found:
        tried = options.get("solver")
        cure = {None: "johansen", "svd": "fewer lags"}.get(tried, 'solver="svd"')
        return DataError(
            f"{title} broke down, because {'; '.join(each.text(names) for each in found)}. "
            f"Take logs if they explode, replace it by its gap from the others, or use {cure}."
        )
    return ModelError(
        f"{title} broke down on these data: its regressions are singular to working precision. "
        "Explosive series, and series without noise, do this. Take logs or differences, or ask "
        "for fewer lags or a lower order."
    )


def _redundant_column(
    sample: Sample, names: Sequence[Hashable], options: Mapping[str, Any]
) -> str | None:
    """Try ever longer VARs, until a term or a series adds nothing to the columns before it."""
    terms, y = sample.terms, sample.y[0]
    asked = options.get("lags")
    default = default_max_lags(sample.rows, sample.series)
    longest = min(asked if isinstance(asked, int) else max(default, 2), most_lags(sample))
    for lags in range(max(longest, 0) + 1):
        if fault := redundant_term(sample, lags):
            first = "row, which serves" if lags == 1 else f"{lags} rows, which serve"
            return f"{fault} after the first {first} only as lags. Leave it out."
        series = [y[lags - lag : len(y) - lag] for lag in range(lags, -1, -1)]
        lost = np.flatnonzero(~independent_columns(r_factor([sample.w[lags:], *series])[0]))
        if lost.size:
            return (
                f"{names[(lost[0] - terms.count) % sample.series]} follows exactly from the other "
                "series, the regressors or the past, so it has no shock of its own. Leave it out."
            )
    return None
