"""The size and power of every rank test: the tables of docs/rank-tests.md and docs/bierens.md."""

import argparse
from collections.abc import Iterable, Iterator, Mapping

import numpy as np
from scipy.signal import lfilter

from subspace_coint.api.rank_methods import RANK_METHODS, chosen_ranks
from subspace_coint.data.sample import Sample
from subspace_coint.data.terms import Terms
from subspace_coint.evaluation.systems import dgp1, three_series
from subspace_coint.linalg.spaces import largest_angle
from subspace_coint.nonparametric.bierens import critical_values, weighted_means
from subspace_coint.vecm import bootstrap
from subspace_coint.vecm.factor import factor
from subspace_coint.vecm.lags import choose_lags
from subspace_coint.vecm.rank import likelihood_ratios

SAMPLES, BOOTSTRAP_SAMPLES, DRAWS = 4000, 1000, 199
SIZES = (50, 100, 300)
DRIFT, NO_DRIFT = Terms("constant"), Terms("restricted-constant")


def noise(rows: int, series: int, count: int = SAMPLES) -> np.ndarray:
    return np.random.default_rng([rows, series]).standard_normal((count, rows, series))


def walks(rows: int, series: int, drift: float = 0.0, ma: float = 0.0) -> np.ndarray:
    return (lfilter([1, ma], [1], noise(rows, series), axis=1) + drift).cumsum(axis=1)


def pair(rows: int, root: float) -> np.ndarray:
    """A walk, and the same plus an AR(1) gap."""
    shocks = noise(rows, 2)
    walk = shocks[..., 0].cumsum(axis=1)
    return np.stack([walk, walk + lfilter([1], [1, -root], shocks[..., 1], axis=1)], axis=-1)


def bootstrap_rejections(sample: Sample, lags: int | str, wild: bool) -> float:
    rng, rejected = np.random.default_rng(0), []
    for member in range(BOOTSTRAP_SAMPLES):
        one = sample.take(np.array([member]))
        order = int(choose_lags(one, lags, None)[0][0])
        data = factor(one, order)
        statistic = likelihood_ratios(data.canonical().correlations, data.rows)[0, 0]
        draws = bootstrap.null_model(one, order, 0).statistics("trace", DRAWS, rng, wild)[:, 0]
        rejected.append(bootstrap.decision(statistic, draws[np.isfinite(draws)], 0.05)[0] <= 0.05)
    return float(np.mean(rejected))


def rejections(sample: Sample, methods: Iterable[str], lags: int | None = None) -> dict[str, str]:
    """How often each test rejects rank 0. A failure stops the run."""
    shares = {}
    for method in methods:
        ranks = chosen_ranks(method, sample, **({"lags": lags} if lags else {}))
        assert ranks.min() >= 0, method
        shares[f"`{method}`"] = np.mean(ranks > 0)
    shares["`trace`, bootstrap"] = bootstrap_rejections(sample, lags or "bic", wild=False)
    if lags:
        shares["`trace`, wild bootstrap"] = bootstrap_rejections(sample, lags, wild=True)
    return {name: f"{100 * share:.1f}" for name, share in shares.items()}


def table(columns: Mapping[str, Mapping[str, str]]) -> Iterator[str]:
    yield "| | " + " | ".join(columns) + " |"
    yield "|---" + "|--:" * len(columns) + "|"
    for row in next(iter(columns.values())):
        yield f"| {row} | " + " | ".join(column[row] for column in columns.values()) + " |"


def size() -> Iterator[str]:
    samples = {
        "2 walks, T = 100": Sample(walks(100, 2), NO_DRIFT),
        "2 walks, T = 300": Sample(walks(300, 2), NO_DRIFT),
        "3 drifting walks, T = 100": Sample(walks(100, 3, drift=0.5), DRIFT),
        "3 drifting walks, T = 300": Sample(walks(300, 3, drift=0.5), DRIFT),
        "2 walks with MA root 0.5, T = 300": Sample(walks(300, 2, ma=-0.5), NO_DRIFT),
    }
    return table({name: rejections(sample, RANK_METHODS) for name, sample in samples.items()})


def power() -> Iterator[str]:
    return table(
        {
            f"ρ = {root}, T = {rows}": rejections(Sample(pair(rows, root), NO_DRIFT), RANK_METHODS)
            for root, rows in ((0.5, 50), (0.8, 100), (0.5, 300), (0.9, 300))
        }
    )


def hard() -> Iterator[str]:
    step = Terms("constant", exog=("step",)), 1.0 * (np.arange(100)[:, None] >= 50)
    volatile = noise(100, 2) * np.where(np.arange(100) < 80, 1, 4)[:, None]
    cases = {
        "4 walks, T = 60, lags = 3": (Sample(walks(60, 4), DRIFT), 3),
        "the same, drifting": (Sample(walks(60, 4, drift=0.5), DRIFT), 3),
        "6 walks, T = 60, lags = 4": (Sample(walks(60, 6), DRIFT), 4),
        "step dummy, drift": (Sample(walks(100, 2, drift=0.5), *step), 1),
        "step dummy, no drift": (Sample(walks(100, 2), *step), 1),
        "variance break": (Sample(volatile.cumsum(axis=1), NO_DRIFT), 1),
    }
    return table({name: rejections(each, ["trace"], lags) for name, (each, lags) in cases.items()})


def found() -> Iterator[str]:
    """How often the whole sequence of tests ends at the true rank."""
    varma = three_series()
    families = {
        "DGP1": list(dgp1().values()),
        "3 series, rank 1": [varma["varma m=3 r=1"]],
        "3 series, rank 2": [varma["varma m=3 r=2"]],
    }
    columns = {}
    for name, designs in families.items():
        cells: dict[str, list[str]] = {f"`{method}`": [] for method in RANK_METHODS}
        for rows in SIZES:
            seeds = np.random.SeedSequence(rows).spawn(len(designs))
            stacks = [
                design._draw(seed.spawn(2048 // len(designs)), rows, 1, 1).y[:, :rows]
                for design, seed in zip(designs, seeds, strict=True)
            ]
            for method in RANK_METHODS:
                ranks = chosen_ranks(method, Sample(np.concatenate(stacks), NO_DRIFT))
                cells[f"`{method}`"].append(f"{100 * np.mean(ranks == designs[0].rank):.0f}")
        columns[name] = {method: " / ".join(shares) for method, shares in cells.items()}
    return table(columns)


def bierens() -> Iterator[str]:
    def integrated(z: np.ndarray, d: int) -> np.ndarray:
        return z if d == 1 else integrated(z.cumsum(axis=1), d - 1)

    def rejected(y: np.ndarray, d: int, standardize: bool) -> str:
        statistics = weighted_means(y, d=d, standardize=standardize).statistics()
        return f"{100 * np.mean(statistics[:, 0] < critical_values(y.shape[-1], 0.05)[0]):.1f}"

    columns = {}
    for d in 1, 2, 3:
        y = integrated(walks(300 + d, 2), d)
        column = {
            f"{form}, steps of {name}": rejected(y * units, d, form == "default")
            for form in ("default", "published")
            for name, units in (("1", 1), ("0.01", 0.01), ("100", 100))
        }
        column["default, steps of 10⁻⁹ and 10⁹"] = rejected(y * [1e-9, 1e9], d, True)
        for rows in 100, 400, 1600:
            beta = weighted_means(integrated(pair(rows + d, 0.5), d), d=d).relations(1)
            angles = largest_angle(beta, np.array([[1.0], [-1.0]]))
            column[f"median angle, T = {rows}"] = f"{np.median(angles):.4f}"
        columns[f"I({d})"] = column
    return table(columns)


if __name__ == "__main__":
    makers = {maker.__name__: maker for maker in (size, power, hard, found, bierens)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", choices=makers, help="all of them by default")
    wanted = parser.parse_args().table
    for name in [wanted] if wanted else makers:
        print(f"\n{name}\n", *makers[name](), sep="\n", flush=True)
