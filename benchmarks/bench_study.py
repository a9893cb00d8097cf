"""The Monte Carlo engine: the cost of a replication, the gain from two workers, and memory."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial

import numpy as np
from statsmodels.tsa.vector_ar.vecm import VECM, select_order

import subspace_coint as sc
from benchmarks.harness import Row, seconds
from subspace_coint.evaluation import izquierdo
from subspace_coint.evaluation.tabulate import fields
from subspace_coint.vecm.lags import default_max_lags

FIVE = {name: izquierdo.PAPER[name] for name in ("johansen", "cca", "acca", "cca2", "ssats")}
STEPS = 12

# Full batches of the widest and longest cells, by every method. It prints its peak memory.
WORKER = """
import resource, sys
import subspace_coint as sc
from subspace_coint.evaluation import izquierdo
settings = izquierdo.settings(10)
names = [*settings["designs"]][0], [*settings["designs"]][-1]
settings["designs"] = {name: settings["designs"][name] for name in names}
settings["methods"] |= {name: how | {"replications": 10} for name, how in izquierdo.SLOW.items()}
sc.compare(**settings | {"sizes": 300}, replications=1000, batch_size=400, progress=False)
unit = 1 if sys.platform == "darwin" else 1024
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit)
"""


def johansen_by_statsmodels(samples: list[np.ndarray]) -> None:
    for y in samples:
        lags = select_order(y, default_max_lags(*y.shape) - 1, deterministic="ci").bic
        VECM(y, k_ar_diff=lags, coint_rank=1, deterministic="ci").fit().predict(STEPS)


def measure() -> Iterator[Row]:
    designs = sc.systems.dgp1()
    study = partial(sc.compare, designs, FIVE, deterministic="restricted-constant", progress=False)

    def tabled(size: int, replications: int, jobs: int = 1) -> object:
        return study(sizes=size, replications=replications, jobs=jobs).table

    for size in (50, 100, 300):
        samples = [
            design.model.simulate(200 + size, seed=seed)[200:] + np.array([0, 50])
            for seed, design in enumerate(designs.values())
        ]
        ours, peer = seconds(partial(tabled, size, 32), partial(johansen_by_statsmodels, samples))
        work = f"a replication of DGP1 by five methods, scored, T = {size}"
        name = "statsmodels' Johansen alone"
        yield Row(work, ours / (64 * 32), name, peer / 64, at_least=2)

    tabled(100, 4, jobs=2)  # starts the workers
    two, one = seconds(partial(tabled, 100, 125, jobs=2), partial(tabled, 100, 125), rounds=4)
    yield Row("8,000 replications on two workers", two, "one worker", one, at_least=1.7)

    # A process inherits its parent's peak, so a small one stands between.
    relay = "import subprocess, sys; subprocess.run(sys.argv[1:], check=True)"
    command = [sys.executable, "-c", relay, sys.executable, "-c", WORKER]
    worker = int(subprocess.check_output(command))
    scores = 630 * 1000 * len(izquierdo.PAPER | izquierdo.ADDED) * len(fields((1, 4, 12))) * 4
    work = "memory of the full study: a worker's peak, and all the scores"
    yield Row(work, worker + scores, "the limit", 1e9, at_most=1, unit="B")
