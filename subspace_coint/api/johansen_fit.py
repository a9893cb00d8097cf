"""Johansen's fit, with the inference that only a VECM has."""

from dataclasses import dataclass

from subspace_coint.api.fit import Fit


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class JohansenFit(Fit):
    """A `Fit` by Johansen's maximum likelihood."""
