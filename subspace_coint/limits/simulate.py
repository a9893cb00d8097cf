"""Make the table of quantiles: `python -m subspace_coint.limits.simulate [FILE]`."""

import json
import sys
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from subspace_coint.limits.brownian import Array, Integrals
from subspace_coint.limits.tables import FORMAT

SEED = 1999
# Upper-tail probabilities.
LEVELS = (
    *(0.999, 0.995, 0.99, 0.975, 0.95, 0.9, 0.85, 0.8, 0.7, 0.6, 0.5, 0.4),
    *(0.3, 0.25, 0.2, 0.15, 0.1, 0.075, 0.05, 0.025, 0.01, 0.005, 0.0025, 0.001),
)
_TERMS_PER_TREND = 24
# The unsymmetric eigenvalue problems cost the most, so they get one batch in this many.
_ROOT_BATCHES = 4


class Tier(NamedTuple):
    """Numbers of trends that share their draws."""

    trends: Sequence[int]
    batches: int
    batch_size: int


# Past 12 trends the quantiles are so smooth in c that the look-up interpolates them.
TIERS = (
    Tier(range(1, 5), 1000, 2000),
    Tier(range(5, 13), 1000, 400),
    Tier((14, 17, 20, 25, 32, 40, 50), 2000, 25),
)


def quantiles(tier: Tier, rng: np.random.Generator) -> dict[tuple[str, str, int], Array]:
    """The quantiles at `LEVELS`, by statistic, law and number of trends."""
    widest = max(tier.trends)
    draws = defaultdict(list)
    for batch in range(tier.batches):
        integrals = Integrals(rng, tier.batch_size, widest, _TERMS_PER_TREND * widest)
        found = list(integrals.likelihood_ratios(tier.trends))
        if batch % _ROOT_BATCHES == 0:
            found += integrals.root_statistics(tier.trends)
        for statistic, law, trends, values in found:
            draws[statistic, law, trends].append(values.astype(np.float32))
    below = 1 - np.array(LEVELS)
    return {key: np.quantile(np.concatenate(parts), below) for key, parts in draws.items()}


def table_text(tiers: Sequence[Tier] = TIERS) -> str:
    """The table as JSON, with a line for each statistic, law and number of trends."""
    rows = defaultdict(list)
    for tier, rng in zip(tiers, np.random.default_rng(SEED).spawn(len(tiers)), strict=True):
        for (statistic, law, _), values in quantiles(tier, rng).items():
            rows[f"{statistic} {law}"].append("[" + ",".join(f"{v:.5g}" for v in values) + "]")
    head = {
        "format": FORMAT,
        "levels": LEVELS,
        "trends": [c for tier in tiers for c in tier.trends],
        "draws": [tier.batches * tier.batch_size for tier in tiers for _ in tier.trends],
    }
    lines = [f'"{key}": {json.dumps(value)}' for key, value in head.items()]
    lines += [f'"{key}": [\n' + ",\n".join(value) + "]" for key, value in rows.items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


if __name__ == "__main__":
    target = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).with_name("quantiles.json")
    target.write_text(table_text(), encoding="utf-8")
