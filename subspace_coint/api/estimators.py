"""The public estimators.

`y` is a DataFrame or an array, with time down the rows. They all take:

    rank            the number of relations, 0 … m. None: by Johansen's trace test at 5%.
    deterministic   "none", "restricted-constant", "constant", "restricted-trend" or "trend"
    seasons         centred dummies for that many seasons
    exog            unrestricted regressors, entering at t
    max_lags        the longest VAR that any choice of lags or horizons tries
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from subspace_coint.api.fitting import fit

if TYPE_CHECKING:
    from subspace_coint.api.fit import Fit
    from subspace_coint.api.johansen_fit import JohansenFit
    from subspace_coint.data.terms import Deterministic
    from subspace_coint.linalg.canonical import Solver
    from subspace_coint.subspace.finish import BetaFrom
    from subspace_coint.subspace.order import Order
    from subspace_coint.subspace.two_stage import Form
    from subspace_coint.vecm.lags import LagRule


def johansen(
    y: Any,
    *,
    rank: int | None = None,
    deterministic: Deterministic = "constant",
    seasons: int | None = None,
    exog: Any = None,
    restricted_exog: Any = None,
    lags: int | LagRule = "bic",
    max_lags: int | None = None,
    solver: Solver = "svd",
) -> JohansenFit:
    """Johansen's maximum likelihood fit of a VECM.

    `lags` is the VAR order in levels, one more than the lagged differences; or "aic", "bic" or
    "hq". `restricted_exog` enters the relations at t. `solver` is one of Doornik and O'Brien's:
    "moments", "qr-pivoted", "qr-joint" or "svd".
    """
    return fit("johansen", **locals())


def cca(
    y: Any,
    *,
    rank: int | None = None,
    deterministic: Deterministic = "constant",
    seasons: int | None = None,
    exog: Any = None,
    order: Order = "ba",
    past: int | None = None,
    future: int | None = None,
    max_lags: int | None = None,
    beta_from: BetaFrom = "trends",
) -> Fit:
    """The CCA subspace method. Its roots are free, so none is exactly 1.

    `order` is the number of states, or the criterion "ba" or "svc". `past` and `future` are by
    default twice a VAR's AIC order. β removes the model's own trends or, with
    `beta_from="first-states"`, its first states, as in the literature.
    """
    return fit("cca", **locals())


def acca(
    y: Any,
    *,
    rank: int | None = None,
    deterministic: Deterministic = "constant",
    seasons: int | None = None,
    exog: Any = None,
    order: Order = "ba",
    past: int | None = None,
    future: int | None = None,
    max_lags: int | None = None,
    unit_roots: bool = True,
    standardize: bool = True,
    beta_from: BetaFrom = "trends",
) -> Fit:
    """CCA adapted to cointegration, after Bauer and Wagner. See `cca` for the shared options.

    `unit_roots` imposes m − rank roots of exactly 1. `standardize=False` is the published form,
    which depends on the units.
    """
    return fit("acca", **locals())


def cca2(
    y: Any,
    *,
    rank: int | None = None,
    deterministic: Deterministic = "constant",
    seasons: int | None = None,
    exog: Any = None,
    order: Order = "ba",
    past: int | None = None,
    future: int | None = None,
    max_lags: int | None = None,
    form: Form = "stacked",
) -> Fit:
    """CCA in two stages: the trends, and then what they leave. See `cca` for the shared options.

    `order` counts the states of both stages. `form` is "stacked" or "rotated": two bases for the
    same model.
    """
    return fit("cca2", **locals())


def ssats(
    y: Any,
    *,
    rank: int | None = None,
    deterministic: Deterministic = "constant",
    seasons: int | None = None,
    exog: Any = None,
    order: Order = "ba",
    past: int | None = None,
    future: int | None = None,
    max_lags: int | None = None,
    stages: int = 2,
    form: Form = "stacked",
    standardize: bool = True,
    beta_from: BetaFrom = "trends",
) -> Fit:
    """Aoki's method, in two stages or one. See `cca` and `cca2` for the shared options.

    Its β is good, but its impulse responses need not converge to the truth. `standardize=False`
    is the published form, which depends on the units.
    """
    return fit("ssats", **locals())


def ssecm(
    y: Any,
    *,
    rank: int | None = None,
    deterministic: Deterministic = "constant",
    seasons: int | None = None,
    exog: Any = None,
    order: Order = "ba",
    past: int | None = None,
    future: int | None = None,
    max_lags: int | None = None,
) -> Fit:
    """CCA, then one error-correction regression: the fast way to exact unit roots.

    `order` is at least m. `past` and `future` are by default a VAR's AIC order, and at least 2.
    """
    return fit("ssecm", **locals())
