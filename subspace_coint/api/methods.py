"""The one table of methods. A line here reaches the command line, the studies and the tests.

It imports nothing heavy, so that `--help` can list the methods at once.
"""

from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any


@dataclass(frozen=True)
class Method:
    """`estimator` and `result` are "module:name", within this package.

    An estimator is a function (sample, rank, *, options) that yields an `Estimate` for each group
    of members with the same orders. One that `pools_ranks` also takes None for the rank. One
    that is `slow` searches, so studies give it fewer draws by default.
    """

    title: str
    estimator: str
    result: str = "api.fit:Fit"
    in_paper: bool = False
    pools_ranks: bool = False
    slow: bool = False


METHODS = {
    "johansen": Method(
        "Johansen", "vecm.johansen:johansen", "api.johansen_fit:JohansenFit", in_paper=True
    ),
    "cca": Method("CCA", "subspace.cca:cca", in_paper=True),
    "acca": Method("ACCA", "subspace.acca:acca", in_paper=True),
    "cca2": Method("CCA2", "subspace.cca2:cca2", in_paper=True),
    "ssats": Method("SSATS", "subspace.ssats:ssats", in_paper=True),
    "ssecm": Method("SSECM", "subspace.ssecm:ssecm"),
    "qml": Method("QML", "likelihood.qml:qml", "api.qml:QmlFit", slow=True),
    "pooled": Method(
        "Pooled", "likelihood.pooled:pooled", "api.pooled:PooledFit", pools_ranks=True, slow=True
    ),
}


@cache
def resolve(path: str) -> Any:
    module, name = path.split(":")
    return getattr(import_module(f"subspace_coint.{module}"), name)
