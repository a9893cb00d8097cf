"""Cointegration by subspace, likelihood and nonparametric methods, on one kernel.

The names in `__all__` are public, and all else is private. Each is imported when first used, so
that the command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from subspace_coint.errors import CointError, CointWarning, DataError, ModelError, OptionError

if TYPE_CHECKING:
    from subspace_coint.api.bierens import bierens
    from subspace_coint.api.estimators import acca, cca, cca2, johansen, ssats, ssecm
    from subspace_coint.api.fit import Fit
    from subspace_coint.api.kernel import canonical_correlations, past_future, subspace_angle
    from subspace_coint.api.many import fit_many
    from subspace_coint.api.moments import canonical_from_moments
    from subspace_coint.api.pooled import pooled
    from subspace_coint.api.qml import qml
    from subspace_coint.api.rank_test import rank_test
    from subspace_coint.api.state_space import StateSpace
    from subspace_coint.api.storage import load
    from subspace_coint.data import datasets
    from subspace_coint.data.reading.series import read_series
    from subspace_coint.evaluation import systems
    from subspace_coint.evaluation.backtest import backtest
    from subspace_coint.evaluation.compare import compare
    from subspace_coint.evaluation.design import Design
    from subspace_coint.evaluation.reopen import load_study

__version__ = "0.1.0"

__all__ = [
    "CointError",
    "CointWarning",
    "DataError",
    "Design",
    "Fit",
    "ModelError",
    "OptionError",
    "StateSpace",
    "acca",
    "backtest",
    "bierens",
    "canonical_correlations",
    "canonical_from_moments",
    "cca",
    "cca2",
    "compare",
    "datasets",
    "fit_many",
    "johansen",
    "load",
    "load_study",
    "past_future",
    "pooled",
    "qml",
    "rank_test",
    "read_series",
    "ssats",
    "ssecm",
    "subspace_angle",
    "systems",
]

_HOMES = {
    "api.bierens": ("bierens",),
    "api.estimators": ("acca", "cca", "cca2", "johansen", "ssats", "ssecm"),
    "api.fit": ("Fit",),
    "api.kernel": ("canonical_correlations", "past_future", "subspace_angle"),
    "api.many": ("fit_many",),
    "api.moments": ("canonical_from_moments",),
    "api.pooled": ("pooled",),
    "api.qml": ("qml",),
    "api.rank_test": ("rank_test",),
    "api.state_space": ("StateSpace",),
    "api.storage": ("load",),
    "data.datasets": ("datasets",),
    "data.reading.series": ("read_series",),
    "evaluation.backtest": ("backtest",),
    "evaluation.compare": ("compare",),
    "evaluation.design": ("Design",),
    "evaluation.reopen": ("load_study",),
    "evaluation.systems": ("systems",),
}


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names:
                module = import_module(f"{__name__}.{home}")
                globals()[name] = (
                    module if name in ("datasets", "systems") else getattr(module, name)
                )
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
