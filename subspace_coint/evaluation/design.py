"""A known truth from which a study draws its data."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from numbers import Real
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from subspace_coint.api import model_input
from subspace_coint.api.fit import Fit
from subspace_coint.api.state_space import StateSpace
from subspace_coint.data.options import choice
from subspace_coint.data.terms import Terms
from subspace_coint.errors import ModelError, OptionError
from subspace_coint.evaluation.fingerprint import fingerprint
from subspace_coint.linalg.stacks import Array
from subspace_coint.model.filter import generate
from subspace_coint.model.forecast import predict
from subspace_coint.model.responses import forecast_variances
from subspace_coint.model.structure import minimal_order

Noise = Callable[[np.random.Generator, tuple[int, int]], ArrayLike]

# Each has mean 0 and variance 1.
NOISE_LAWS: dict[str, Noise] = {
    "gaussian": lambda rng, shape: rng.standard_normal(shape),
    "t5": lambda rng, shape: rng.standard_t(5, shape) * 0.6**0.5,
    "uniform": lambda rng, shape: rng.uniform(-(3**0.5), 3**0.5, shape),
}
BURN_IN = 200


class Draws(NamedTuple):
    """The data (R, rows, m), and the true model's forecasts (R, origins, steps, m)."""

    y: Array
    best: Array


class Design:
    """A model and a noise law. The model is a `StateSpace`, or a fit, which stands for its model.

    `noise` is "gaussian", "t5", "uniform", or a function (rng, shape) of independent draws with
    mean 0 and variance 1. Either way the innovations are scaled to the model's Omega. `mean` is
    added to every row. The model need not be minimum phase: it is simulated as it stands, and its
    forecasts come from its minimum-phase form.
    """

    def __init__(
        self,
        model: StateSpace | Fit,
        *,
        noise: str | Noise = "gaussian",
        mean: ArrayLike | None = None,
    ) -> None:
        self._model = model = model.model if isinstance(model, Fit) else model
        if not isinstance(model, StateSpace):
            raise OptionError(
                f"A design needs a StateSpace or a fit, but it was given a {type(model).__name__}. "
                "StateSpace.from_vecm and StateSpace.from_varma take other forms."
            )
        if regressors := model._terms.regressors:
            raise ModelError(
                f"A design cannot simulate the regressors {', '.join(regressors)}. "
                "Use a model without them."
            )
        system = model._system
        self._noise = noise if callable(noise) else choice("noise", noise, NOISE_LAWS)
        if mean is None or isinstance(mean, Real):
            mean = [float(mean or 0)] * system.series
        model_input.require_one_order(model._names, mean=mean)
        self._mean = model_input.matrix("mean", mean, 1, system.series)[0]
        self._stable = model_input.stable(system)
        self._beta = model._relations()
        self._order = minimal_order(system)

    @property
    def model(self) -> StateSpace:
        return self._model

    @property
    def rank(self) -> int:
        """The true number of relations."""
        return self._beta.shape[1]

    def __repr__(self) -> str:
        noise = getattr(self._noise, "__name__", self._noise)
        return f"<Design: {len(self._beta)} series, rank {self.rank}, order {self._order}, {noise}>"

    @property
    def _usual_terms(self) -> Terms:
        """The methods' default constant, with whatever more the model has."""
        own = self._model._terms
        return own if "trend" in own.names else replace(own, deterministic="constant")

    def _true_mspe(self, horizons: Sequence[int]) -> Array:
        """trace V(h)."""
        totals = forecast_variances(self._stable, max(horizons))[0].sum(axis=-1)
        return totals[np.subtract(horizons, 1)]

    def _draw(
        self, seeds: Sequence[np.random.SeedSequence], size: int, origins: int, steps: int
    ) -> Draws:
        """The sample, and then the rows to forecast. The first origin is the sample's last row."""
        system, start = self._model._system, self._model._start
        known = BURN_IN + size + origins - 1
        noise = np.stack([self._shocks(seed, (known + steps, system.series)) for seed in seeds])
        # The model's clock starts with the sample, as that of every method does.
        w = self._model._terms.matrix(known + steps, after=-BURN_IN)
        y = generate(system, noise @ system.root.mT, w, start)
        best = predict(self._stable, y[:, :known], w, start, origins).mean
        return Draws(y[:, BURN_IN:] + self._mean, best + self._mean)

    def _shocks(self, seed: np.random.SeedSequence, shape: tuple[int, int]) -> Array:
        law = NOISE_LAWS[self._noise] if isinstance(self._noise, str) else self._noise
        shocks = np.asarray(law(np.random.default_rng(seed), shape), float)
        if shocks.shape != shape or not np.isfinite(shocks).all():
            raise OptionError(f"noise must return finite numbers of the shape asked, here {shape}.")
        return shocks

    def _fingerprint(self) -> str:
        model = self._model
        parts = model._system, model._start, model._terms, self._mean, self.rank
        return fingerprint([*parts, fingerprint(self._noise)])
