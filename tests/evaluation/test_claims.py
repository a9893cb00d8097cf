"""The paper's claims get their verdicts from the results, and from nothing else."""

import numpy as np
import pytest

import subspace_coint as sc
from subspace_coint.evaluation import izquierdo
from subspace_coint.evaluation.claims import COMPARED, claims
from tests.evaluation.examples import pair, row

DGP1, STAND_INS = [f"two {n}" for n in range(12)], [f"three {n}" for n in range(12)]


def verdicts(advantage):
    """On invented scores: noise, less `advantage(method, cell, horizon)`."""
    designs = dict.fromkeys(DGP1 + STAND_INS, pair())
    methods = dict.fromkeys(COMPARED, "bierens")
    study = sc.compare(designs, methods, sizes=20, replications=20, horizons=[1, 4])
    rng = np.random.default_rng(0)
    horizons = [h for _, h in study._book.measures[:-1]]
    for method, scores in zip(COMPARED, study._book.scores, strict=True):
        gains = [[advantage(method, cell, h) for h in horizons] for cell in range(24)]
        scores[:] = rng.normal(size=scores.shape) - np.array(gains)[:, None]
    return [claim.verdict for claim in claims(study, DGP1, STAND_INS)]


def test_results_like_the_papers_uphold_every_claim():
    order = {"cca": (9, 3), "acca": (6, 6), "acca, roots free": (6, 6), "johansen": (3, 9)}
    assert verdicts(lambda method, cell, h: order.get(method, (0, 0))[cell >= 12]) == ["holds"] * 6


def test_a_method_that_always_wins_refutes_the_claims_against_it():
    found = verdicts(lambda method, cell, h: 5 * (method == "johansen") + 2 * (method == "cca2"))
    assert found[:4] == ["does not hold", "does not hold", "holds", "does not hold"]


def test_a_claim_that_turns_with_the_horizon_holds_in_part():
    found = verdicts(lambda method, cell, h: (method == "johansen") * (3 if h == 4 else -3))
    assert found[1:3] == ["holds in part"] * 2


def test_noise_alone_decides_nothing_about_who_wins_most():
    assert verdicts(lambda *_: 0)[:5] == ["undecided"] * 5


def test_the_study_has_576_cells_and_the_stand_ins():
    settings = izquierdo.settings(2)
    assert sum(name.startswith("dgp1") for name in settings["designs"]) * 3 == 576
    assert len(settings["designs"]) == 192 + 18
    assert len(settings["methods"]["pooled (added)"]["designs"]) == 64 + 18


def test_dgp1_agrees_with_an_independent_implementation():
    """Its figures are from 16 draws of each system at T = 100: log angle, and MSPE at h = 1."""
    theirs = {
        "johansen": (-2.34, 1.31),
        "cca": (-1.88, 1.21),
        "acca, roots free": (-2.08, 1.24),
        "acca": (-2.31, 1.22),
        "cca2": (-1.92, 1.26),
        "ssats": (-2.41, 1.82),
    }
    changes = {"designs": sc.systems.dgp1(), "methods": izquierdo.PAPER, "sizes": 100}
    average = sc.compare(**izquierdo.settings(0) | changes, replications=64).average()
    for method, figures in theirs.items():
        for measure, horizon, figure in zip(
            ("log_angle", "relative_mspe"), (0, 1), figures, strict=True
        ):
            ours = row(average, method=method, measure=measure, horizon=horizon)
            # Theirs has twice our standard error, and is rounded.
            assert ours["mean"] == pytest.approx(figure, abs=3 * 5**0.5 * ours["stderr"] + 0.005)
