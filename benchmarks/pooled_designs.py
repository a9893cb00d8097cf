"""The simulations on which `pooled` is judged. Neither their systems nor their seed tuned it."""

from collections.abc import Callable
from typing import Any

import numpy as np

import subspace_coint as sc
from subspace_coint.evaluation.izquierdo import PAPER

SEED = 2004
SIZES = [50, 100, 300]
ADDED = ("ssecm", "qml", "pooled")
METHODS = PAPER | {name: {} for name in ADDED}
DRIFTLESS = "restricted-constant"


def family(make: Callable[..., Any], series: int, count: int, *, drift: bool) -> dict[str, Any]:
    """`count` systems, spread evenly over the ranks from 1 to m − 1."""
    designs = {}
    for rank in range(1, series):
        designs |= make(count // (series - 1), series=series, rank=rank, drift=drift, seed=SEED)
    return designs


def families(make: Callable[..., Any], *, drift: bool) -> dict[str, dict[str, Any]]:
    return {f"m = {m}": family(make, m, 12, drift=drift) for m in (2, 3, 4)}


def pair(speed: float = 0.3, theta: float = 0.0, fourth: float = 0.0) -> dict[str, Any]:
    """Δy(t) = −speed·(⅔, −⅓)'(y₁ − y₂)(t−1) + fourth·Δy(t−4) + e(t) + θ e(t−1)."""
    identity = np.eye(2)
    ar = [identity - speed * np.outer([2, -1], [1, -1]) / 3]
    if fourth:
        ar += [0 * identity, 0 * identity, fourth * identity, -fourth * identity]
    model = sc.StateSpace.from_varma(ar, [theta * identity], Omega=0.6 * identity + 0.4)
    return {f"speed={speed} theta={theta} fourth={fourth}": sc.Design(model)}


def plan(groups: dict[str, Any], sizes: list[int], draws: int, **settings: Any) -> dict[str, Any]:
    common = {"sizes": sizes, "replications": draws, "deterministic": DRIFTLESS}
    return {"groups": groups} | common | settings


def plans() -> dict[str, dict[str, Any]]:
    """Arguments of `compare`, with the designs in `groups`, each of which is a row of a table."""
    dgp1, drifting = {"DGP1": sc.systems.dgp1()}, {"deterministic": "constant"}
    state_space, vecm = sc.systems.random_state_space, sc.systems.random_vecm
    unknown = {
        "state space, m = 3": family(state_space, 3, 12, drift=True),
        "VECM, m = 3": family(vecm, 3, 12, drift=True),
    }
    awkward = {
        "slow adjustment": pair(speed=0.05),
        "fourth lag": pair(fourth=0.5),
        "two walks": pair(speed=0.0),
    }
    thetas = (-0.9, -0.6, -0.3, 0.0, 0.3, 0.6, 0.9)
    return {
        "dgp1": plan(dgp1, SIZES, 100),
        "state-space": plan(families(state_space, drift=False), SIZES, 16),
        "state-space-drift": plan(families(state_space, drift=True), SIZES, 16, **drifting),
        "vecm": plan(families(vecm, drift=False), SIZES, 16),
        "vecm-drift": plan(families(vecm, drift=True), SIZES, 16, **drifting),
        "moving-average": plan({f"θ = {theta}": pair(theta=theta) for theta in thetas}, [100], 300),
        "awkward": plan(awkward, [100, 300], 200),
        "unknown-rank": plan(unknown, [100], 16, rank=None, **drifting),
        "dgp1-unknown-rank": plan(dgp1, [100], 16, rank=None),
        "wide": plan({"m = 6": family(state_space, 6, 10, drift=True)}, [100, 300], 6, **drifting),
    }


def run(name: str, **options: Any) -> Any:
    settings = plans()[name]
    groups = settings.pop("groups").values()
    designs = {key: design for group in groups for key, design in group.items()}
    return sc.compare(designs, METHODS, seed=SEED, baseline="pooled", **settings, **options)
