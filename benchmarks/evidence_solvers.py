"""Table 1 of Doornik and O'Brien (2002), remade against exact arithmetic."""

import warnings

import mpmath
import numpy as np

import subspace_coint as sc
from subspace_coint.linalg.canonical import SOLVERS


def collinear_pair(digits: int) -> np.ndarray:
    """(y, y + u·10⁻ᵈ), with y a random walk near 890, as the paper's consumption series is."""
    steps, u = np.random.default_rng(2002).normal(size=(2, 159))
    y = 890 + 2 * steps.cumsum()
    return np.column_stack([y, y + u * 10.0**-digits])


def exact_eigenvalue(y: np.ndarray) -> float:
    """The largest eigenvalue of a VAR(2) with no terms, for these very doubles, in 80 digits."""
    with mpmath.workdps(80):
        levels = mpmath.matrix(y.tolist())
        changes = levels[1:, :] - levels[: len(y) - 1, :]
        Z, X, Y = changes[: len(y) - 2, :], levels[1 : len(y) - 1, :], changes[1:, :]
        X, Y = (block - Z * ((Z.T * Z) ** -1 * (Z.T * block)) for block in (X, Y))
        product = (X.T * X) ** -1 * (X.T * Y) * (Y.T * Y) ** -1 * (Y.T * X)
        return float(max(root.real for root in mpmath.eig(product, right=False)))


def cell(y: np.ndarray, solver: str, exact: float) -> str:
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        try:
            fit = sc.johansen(y, rank=1, lags=2, deterministic="none", solver=solver)
        except sc.CointError:
            return "refused"
    value = fit.canonical_correlations[0] ** 2
    digits = -np.log10(max(abs(value / exact - 1), 1e-16))
    return f"{value:.11f} ({digits:.1f}){' w' if said else ''}"


def main() -> None:
    print(f"| d | exact | {' | '.join(SOLVERS)} |\n{'|---' * 6}|")
    for digits in (1, 3, 5, 7, 10, 12):
        y = collinear_pair(digits)
        exact = exact_eigenvalue(y)
        print(f"| {digits} | {exact:.11f} | {' | '.join(cell(y, s, exact) for s in SOLVERS)} |")


if __name__ == "__main__":
    main()
