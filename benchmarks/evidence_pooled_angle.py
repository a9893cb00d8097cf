"""DGP1's angle margin at T = 100, from five times the draws of `evidence_pooled`.

python -m benchmarks.evidence_pooled_angle OUT_FOLDER
"""

import argparse
from pathlib import Path

import numpy as np

import subspace_coint as sc
from benchmarks.evidence_pooled import mean, shown
from benchmarks.pooled_designs import DRIFTLESS, SEED

SIZE, DRAWS = 100, 500


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="where finished draws are kept")
    designs = sc.systems.dgp1()
    study = sc.compare(
        designs,
        ["johansen", "pooled"],
        sizes=[SIZE],
        replications=DRAWS,
        deterministic=DRIFTLESS,
        seed=SEED,
        out=parser.parse_args().out,
    )
    angles = [study.scores(design, SIZE)["log_angle", 0] for design in designs]
    gaps = np.array([each["johansen"] - each["pooled"] for each in angles])
    for draws in (100, DRAWS):
        print(f"the first {draws} draws: {shown(*mean(gaps[:, :draws]), '+z.3f')}")


if __name__ == "__main__":
    main()
