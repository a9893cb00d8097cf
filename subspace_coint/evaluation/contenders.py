"""The methods under comparison: ours by name, with options, or a user's own function."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from subspace_coint.api.estimation import option_names
from subspace_coint.api.fit import Fit
from subspace_coint.api.methods import METHODS
from subspace_coint.api.state_space import StateSpace
from subspace_coint.data.options import choice
from subspace_coint.data.sample import Sample
from subspace_coint.data.terms import Terms
from subspace_coint.errors import CointError, ModelError, OptionError
from subspace_coint.evaluation.fingerprint import fingerprint
from subspace_coint.linalg.stacks import Array
from subspace_coint.model.estimate import Estimate

OwnMethod = Callable[[Array, int], StateSpace | Fit]
Methods = Iterable[str | OwnMethod] | Mapping[str, str | OwnMethod | Mapping[str, Any]]

BIERENS = "bierens"
_BIERENS_OPTIONS = ("d", "standardize")
_LONGEST_REASON = 300


@dataclass(frozen=True)
class Contender:
    """`options` are the method's own. `overrides` replace settings of the study or the backtest."""

    name: str
    method: str | OwnMethod
    options: dict[str, Any] = field(default_factory=dict)
    overrides: dict[str, Any] = field(default_factory=dict)

    @property
    def is_slow(self) -> bool:
        """A user's function takes one draw at a time, and a slow method of ours searches."""
        return callable(self.method) or (self.method in METHODS and METHODS[self.method].slow)

    def description(self) -> dict[str, Any]:
        """What a study's folder keeps of it."""
        method = self.method if isinstance(self.method, str) else fingerprint(self.method)
        settings = sorted((self.options | self.overrides).items())
        legible = {key: value for key, value in settings if isinstance(value, str | int)}
        digest = fingerprint(settings)
        return {"name": self.name, "method": method, "options": legible, "settings": digest}


class Adopted(NamedTuple):
    """A user's model of the rows from `first` on, as one of our estimates."""

    estimate: Estimate
    terms: Terms
    first: int


def contenders(methods: Methods, shared: tuple[str, ...]) -> list[Contender]:
    """`shared` names the settings that a method may give for itself."""
    if isinstance(methods, str) or callable(methods):
        methods = [methods]
    if isinstance(methods, Mapping):
        named = list(methods.items())
    elif isinstance(methods, Iterable):
        named = [(_name_of(method), method) for method in methods]
    else:
        named = []
    names = [str(name) for name, _ in named]
    if not names:
        raise OptionError('methods must list at least one, as ["johansen", "acca"] does.')
    if twice := [name for name in names if names.count(name) > 1]:
        raise OptionError(f"Two methods are called {twice[0]}. Name them apart, in a dict.")
    return [_contender(str(name), given, shared) for name, given in named]


def adopt(function: OwnMethod, y: Array, rank: int) -> Adopted:
    """Call a user's function on its own copy of the data, and check what comes back."""
    result = function(y.copy(), rank)
    if not isinstance(result, StateSpace | Fit):
        raise ModelError(f"It must return a StateSpace or a fit, not a {type(result).__name__}.")
    model = result.model if isinstance(result, Fit) else result
    if model._system.series != y.shape[1] or model._terms.regressors:
        raise ModelError(f"It must return a model of all {y.shape[1]} series, with no regressors.")
    if isinstance(result, Fit):
        first = len(y) - result._sample.rows
        if first < 0 or not np.array_equal(result._sample.y[0], y[first:]):
            raise ModelError("It must return a fit of the data given, or of their last rows.")
        return Adopted(result._estimate, model._terms, first)
    counts_rows = model._terms.has_trend or model._terms.seasons
    if counts_rows and model._labels is not None and len(model._labels.index) != len(y):
        raise ModelError(
            "Its model has a trend or seasons, and was fitted to some of the rows, but does not "
            "say which. Return the fit itself, and not its model."
        )
    trends, fitted = y.shape[1] - rank, model._beta is not None
    if not fitted and model.trends == 0 and 0 < trends <= model._system.order:
        # Its roots were estimated freely, so those nearest 1 are the trends.
        model = model._with(_trends=trends, _rule="nearest")
    estimate = model._estimate(Sample(y[None], model._terms))
    if fitted:
        estimate = replace(estimate, beta=model._relations()[None])
    return Adopted(estimate, model._terms, 0)


def reason(error: Exception) -> str:
    text = str(error) if isinstance(error, CointError) else f"{type(error).__name__}: {error}"
    return text[:_LONGEST_REASON]


def _as_named(method: Any) -> tuple[Any, dict[str, Any]]:
    """One of our own functions, or a `partial` of it, stands for its name and options."""
    inner, options = method, {}
    if isinstance(method, partial) and not method.args:
        inner, options = method.func, method.keywords
    ours = str(getattr(inner, "__module__", "")).startswith("subspace_coint.api.")
    name = getattr(inner, "__name__", None)
    return (name, options) if ours and name in (*METHODS, BIERENS) else (method, {})


def _name_of(method: Any) -> str:
    method = _as_named(method.get("method") if isinstance(method, Mapping) else method)[0]
    return method if isinstance(method, str) else getattr(method, "__name__", "own")


def _contender(name: str, given: Any, shared: tuple[str, ...]) -> Contender:
    options = dict(given) if isinstance(given, Mapping) else {"method": given}
    method, bound = _as_named(options.pop("method", name))
    options = bound | options
    if not isinstance(method, str) and not callable(method):
        raise OptionError(
            f"The method {name} must be a name, a function (y, rank), or a dict such as "
            f'{{"method": "acca", "order": 3}}, but it is {method!r}.'
        )
    if callable(method):
        own: tuple[str, ...] = ()
        shared = tuple(key for key in shared if key not in ("deterministic", "seasons"))
    elif choice("method", method, [*METHODS, BIERENS]) == BIERENS:
        own = _BIERENS_OPTIONS
    else:
        own = option_names(method)
    if unknown := [key for key in options if key not in own + shared]:
        raise OptionError(f"{name} has no option {unknown[0]}. It has {', '.join(own + shared)}.")
    overrides = {key: options.pop(key) for key in shared if key in options}
    return Contender(name, method, options, overrides)
