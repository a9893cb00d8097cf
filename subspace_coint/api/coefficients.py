"""A VECM's coefficients by name, with their standard errors and Wald tests."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy.special import ndtr

from subspace_coint.api.hypothesis_tests import HypothesisTest
from subspace_coint.data.options import require_room
from subspace_coint.errors import ModelError, OptionError
from subspace_coint.linalg.stacks import Array, svd
from subspace_coint.vecm.restrictions.hypothesis import Hypothesis
from subspace_coint.vecm.restrictions.normalise import normalised
from subspace_coint.vecm.restrictions.parse import Block, parse
from subspace_coint.vecm.restrictions.problem import Problem
from subspace_coint.vecm.standard_errors import Covariance, covariance

if TYPE_CHECKING:
    from subspace_coint.api.johansen_fit import JohansenFit

GAP_CURE = "Replace a series by its gap from the others, and subtract any very large level."
# The most that rounding α and β may add to log det Ω, if standard errors are to rest on them.
_ROUNDING_MISFIT = 1e-3


@dataclass(frozen=True, eq=False)
class Coefficients:
    """Arrays under the names that restrictions use. The lag is the last axis of gamma."""

    blocks: dict[str, Block]
    values: dict[str, Array]
    stderr: dict[str, Array]
    covariance: Covariance

    def frame(self) -> pd.DataFrame:
        names = []
        for name, block in self.blocks.items():
            counts = [] if block.count is None else [map(str, range(1, block.count + 1))]
            names += [f"{name}[{', '.join(place)}]" for place in product(*block.axes, *counts)]
        estimate, stderr = (
            np.concatenate([part[name].ravel() for name in self.blocks])
            for part in (self.values, self.stderr)
        )
        z = estimate / np.where(stderr == 0, np.nan, stderr)
        columns = {"estimate": estimate, "stderr": stderr, "z": z, "pvalue": 2 * ndtr(-np.abs(z))}
        return pd.DataFrame(columns | {"fixed": stderr == 0}, index=pd.Index(names))

    def wald(self, texts: Sequence[str]) -> HypothesisTest:
        if not (equations := parse(texts, self.blocks)):
            raise OptionError('Give at least one equation to test, such as "alpha[x] = 0".')
        size = sum(values.size for values in self.values.values())
        require_room(4 * len(equations) * size, "So many equations", "Test fewer at once.")
        on = {name: np.zeros((len(equations), *part.shape)) for name, part in self.values.items()}
        for k, equation in enumerate(equations):
            for (name, place), weight in equation.weights.items():
                on[name][(k, *place)] = weight

        def total(weights: dict[str, Array], parts: dict[str, Array]) -> Array:
            return np.sum([np.tensordot(weights[n], parts[n], parts[n].ndim) for n in parts], 0)

        gaps = total(on, self.values) - [equation.value for equation in equations]
        scales = total({name: np.abs(weights) for name, weights in on.items()}, self.stderr)
        # An equation among fixed entries alone has no error, and must simply hold.
        exact = np.abs([equation.value for equation in equations]) + np.abs(gaps) + 1e-300
        scales = np.where(scales > 0, scales, exact)
        on_psi = _joined(on["phi"], on["gamma"])
        loadings = self.covariance.loadings(on["alpha"], on["beta"], on_psi) / scales[:, None]
        axes, values, _ = svd(loadings)
        axes, values = axes[:, values > 1e-10], values[values > 1e-10]
        scores = axes.T @ (gaps / scales)
        if np.abs(gaps / scales - axes @ scores).max() > 1e-6 + 1e-12 * np.linalg.norm(scores):
            raise OptionError(
                "The equations contradict one another, or the entries that are fixed. Normalise "
                "on other series, or test by restrict(), which needs no normalisation."
            )
        return HypothesisTest(
            hypothesis=tuple(texts),
            statistic=float(np.sum((scores / values) ** 2)),
            df=len(values),
            _title="Wald test",
        )


def coefficients(fit: JohansenFit) -> Coefficients:
    (alpha, beta), vecm, terms = fit._relations, fit._estimate.detail, fit._sample.terms
    hypothesis = _identifying(fit)
    if not hypothesis.identified:
        raise ModelError(
            "The restrictions do not identify β, and no normalisation completes them, so it has "
            "no standard errors. Restrict the relations further."
        )
    with np.errstate(all="ignore"):
        found = covariance(fit._factor, alpha, beta, hypothesis)
        of_alpha, of_beta, of_psi = found.stderr()
    if _spoilt(fit) or not all(np.isfinite(part).all() for part in (of_alpha, of_beta, of_psi)):
        raise ModelError(f"The series are too nearly collinear for standard errors. {GAP_CURE}")
    m, q, lags = len(alpha), len(terms.unrestricted), vecm.gamma.shape[1]
    series = fit._row_names[:m]
    blocks = {
        "beta": Block((fit._row_names,), fit.rank),
        "alpha": Block((series,), fit.rank),
        "gamma": Block((series, series), lags, "lag"),
        "phi": Block((series, [terms.names[column] for column in terms.unrestricted])),
    }
    values = beta, alpha, vecm.gamma[0].transpose(1, 2, 0), vecm.phi[0]
    stderr = of_beta, of_alpha, of_psi[:, q:].reshape(m, lags, m).mT, of_psi[:, :q]
    return Coefficients(
        blocks,
        dict(zip(blocks, values, strict=True)),
        dict(zip(blocks, stderr, strict=True)),
        found,
    )


def _spoilt(fit: JohansenFit) -> bool:
    """Whether α and β, as doubles, miss the maximum. A restricted fit is checked as it is made."""
    if fit._restrictions:
        return False
    problem = Problem.of(fit._factor)
    reached = problem.deviance(*(matrix[None] for matrix in fit._relations))
    return not (reached - problem.least_deviance(fit.rank))[0] < _ROUNDING_MISFIT * problem.rows


def _identifying(fit: JohansenFit) -> Hypothesis:
    """The restrictions, with the normalisation."""
    if fit._restrictions:
        return fit._restrictions.whole
    pivots = fit._pivots
    identity = [(row, j, float(row == pivots[j])) for row in pivots for j in range(fit.rank)]
    return normalised(fit._hypothesis, identity)


def _joined(phi: Array, gamma: Array) -> Array:
    """Weights on Φ and Γ, as weights on Ψ', whose columns are those of Z."""
    count, series, _, lags = gamma.shape
    return np.concatenate([phi, gamma.mT.reshape(count, series, lags * series)], axis=-1)
