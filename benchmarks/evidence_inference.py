"""The coverage of bootstrap bands and the size of residual tests: tables of docs/inference.md."""

import argparse
import warnings
from collections.abc import Callable

import numpy as np

import subspace_coint as sc

# Two draws more than the fewest allowed, so that a failed one does not leave too few.
ROWS, STEPS, DRAWS = 200, 12, 41
FAMILIES = {"VECM": sc.systems.random_vecm, "state space": sc.systems.random_state_space}
# Each method, with the number of systems that it is tried on: one sample from each.
METHODS: dict[str, tuple[Callable[..., sc.Fit], int]] = {
    "`johansen`, BIC": (sc.johansen, 300),
    "`johansen`, AIC": (lambda y, rank: sc.johansen(y, rank=rank, lags="aic"), 300),
    **{f"`{name}`": (getattr(sc, name), 150) for name in ("cca", "acca", "cca2", "ssats", "ssecm")},
    "`qml`": (sc.qml, 80),
    "`pooled`": (sc.pooled, 50),
}


def outcomes(fit: sc.Fit, model: sc.StateSpace, future: np.ndarray, seed: int) -> list[float]:
    """The share of entries covered, for each target; and the share of draws that failed."""
    bands = fit.bootstrap(draws=DRAWS, steps=STEPS, seed=seed + 10**6)

    def inside(part: object, truth: np.ndarray) -> np.ndarray:
        return (np.asarray(part.lower) <= truth) & (truth <= np.asarray(part.upper))

    responses = inside(bands.impulse_response, model.impulse_response(STEPS).values)
    forecasts, normal = inside(bands.forecast, future), inside(fit.forecast(STEPS), future)
    pivot = fit.beta[1].to_numpy() == 1
    beta = inside(bands.beta, model.beta / model.beta[pivot])[~pivot]
    parts = responses[1], responses[STEPS], beta, forecasts[0], forecasts[-1], normal[-1]
    return [*(float(part.mean()) for part in parts), bands.failed / bands.draws]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--times", type=float, default=1, help="multiply the numbers of systems")
    times = parser.parse_args().times
    warnings.simplefilter("ignore", sc.CointWarning)
    print(
        "truth | method | samples | response 1 | response 12 | β | forecast 1 | forecast 12 | "
        "normal 12 | failed draws | largest s.e. | refused | autocorrelation | normality | ARCH"
    )
    for family, systems in FAMILIES.items():
        for name, (method, count) in METHODS.items():
            covered, rejected, count = [], [], round(count * times)
            for seed, design in enumerate(systems(count, drift=True, seed=4).values()):
                y = design.model.simulate(ROWS + STEPS, seed=seed)
                fit = method(y[:ROWS], rank=1)
                rejected.append(fit.diagnostics().table.xs("system", level=1)["pvalue"] < 0.05)
                try:
                    covered.append(outcomes(fit, design.model, y[ROWS:], seed))
                except sc.ModelError:
                    continue
            shares, errors = np.mean(covered, axis=0), np.std(covered, axis=0) / len(covered) ** 0.5
            cells = [f"{100 * share:.0f}" for share in shares[:-1]]
            cells += [f"{100 * shares[-1]:.1f}", f"{100 * errors.max():.1f}", count - len(covered)]
            cells += [f"{100 * share:.0f}" for share in np.mean(rejected, axis=0)]
            print(family, name, count, *cells, sep=" | ", flush=True)


if __name__ == "__main__":
    main()
