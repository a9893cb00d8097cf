"""How fast each estimator nears the truth, and how often its bands cover: docs/subspace.md."""

import warnings

import numpy as np

import subspace_coint as sc
from tests.conformance.measures import coverage, errors
from tests.conformance.variants import Variant

VARIANTS = [
    Variant("johansen"),
    Variant("cca"),
    Variant("acca"),
    Variant("acca", {"unit_roots": False}),
    Variant("cca2"),
    Variant("ssats"),
    Variant("ssats", {"stages": 1}),
    Variant("ssecm"),
]
SIZES = (200, 2000, 20_000)


def dgp1_error(variant: Variant, rows: int) -> float:
    """The worst error of the impulse responses, as a median over the 64 systems of DGP1."""
    models = [design.model.minimum_phase() for design in sc.systems.dgp1().values()]
    stack = np.stack([model.simulate(rows, seed=seed) for seed, model in enumerate(models)])
    fits = variant.fit_many(stack, rank=1, deterministic="restricted-constant")
    gaps = [
        np.abs(fit.impulse_response(8).values - model.impulse_response(8).values).max()
        for fit, model in zip(fits, models, strict=True)
    ]
    return float(np.median(gaps))


def row(variant: Variant) -> str:
    angles, gaps = np.transpose([errors(variant, 1, False, rows, size=100) for rows in SIZES])
    shares = [100 * coverage(variant, drift, 400)[0][[0, 3, 11]] for drift in (False, True)]
    columns = [(1000 * angles, ".2g"), (gaps, ".2f")]
    columns += [([dgp1_error(variant, rows) for rows in SIZES], ".2f")]
    columns += [(share, ".1f") for share in shares]
    cells = [" / ".join(f"{value:{form}}" for value in values) for values, form in columns]
    options = "".join(f", `{name}={value}`" for name, value in variant.options.items())
    return f"| `{variant.method}`{options} | {' | '.join(cells)} |"


def main() -> None:
    warnings.simplefilter("ignore")
    print("| method | angle | responses | responses, DGP1 | coverage | coverage, drift |")
    print("|---|---|---|---|---|---|")
    for variant in VARIANTS:
        print(row(variant), flush=True)


if __name__ == "__main__":
    main()
