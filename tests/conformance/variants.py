"""Every method of the table, and the options that change how it works."""

from dataclasses import dataclass, field

import pytest

import subspace_coint as sc
from subspace_coint.api.fitting import fit
from subspace_coint.api.methods import METHODS


@dataclass(frozen=True)
class Variant:
    method: str
    options: dict = field(default_factory=dict)

    def __str__(self):
        return "-".join([self.method, *(f"{key}={value}" for key, value in self.options.items())])

    def fit(self, y, **options):
        return fit(self.method, y, **self.options | options)

    def fit_many(self, stack, **options):
        return sc.fit_many(stack, self.method, **self.options | options)

    @property
    def searches(self):
        """A search is slow, and its answers agree only as far as it converges."""
        return self.method in ("qml", "pooled")


DEFAULTS = [Variant(method) for method in METHODS]
VARIANTS = [
    *DEFAULTS,
    *(Variant("johansen", {"solver": name}) for name in ("moments", "qr-pivoted", "qr-joint")),
    Variant("johansen", {"lags": "aic"}),
    Variant("cca", {"order": "svc"}),
    Variant("cca", {"beta_from": "first-states"}),
    Variant("acca", {"unit_roots": False}),
    Variant("acca", {"standardize": False}),
    Variant("cca2", {"form": "rotated"}),
    Variant("ssats", {"stages": 1}),
    Variant("ssats", {"form": "rotated"}),
    Variant("ssats", {"standardize": False}),
    Variant("ssecm", {"order": 5, "past": 4, "future": 3}),
    Variant("qml", {"penalty": False, "order": 4}),
]

each_method = pytest.mark.parametrize("variant", DEFAULTS, ids=str)
each_variant = pytest.mark.parametrize("variant", VARIANTS, ids=str)


def models_of(result):
    """The estimates behind a fit: its own, or each member's in an average of models."""
    estimate = result._estimate
    return [model.fit for model in getattr(estimate, "models", ())] or [estimate]
