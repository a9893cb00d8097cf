"""The study of Izquierdo, Hernández and Pajares (2004): its settings, and its report."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd

from subspace_coint.api.methods import METHODS
from subspace_coint.evaluation import study_blocks, systems
from subspace_coint.evaluation.claims import Claim, claims
from subspace_coint.evaluation.contenders import BIERENS
from subspace_coint.evaluation.design import Design
from subspace_coint.evaluation.study import Study
from subspace_coint.report.blocks import Block, Heading, Paragraph, Picture, Table
from subspace_coint.report.figures.study import cells_figure

# As published: not standardised, and with β from the first states where the roots are free.
_FIRST_STATES = {"beta_from": "first-states"}
PAPER: dict[str, dict[str, Any]] = {
    "johansen": {},
    "cca": _FIRST_STATES,
    "acca, roots free": {"method": "acca", "unit_roots": False, "standardize": False}
    | _FIRST_STATES,
    "acca": {"standardize": False},
    "cca2": {},
    "ssats": {"standardize": False},
}
_OTHERS = {BIERENS: False} | {name: m.slow for name, m in METHODS.items() if not m.in_paper}
ADDED = {f"{name} (added)": {"method": name} for name, slow in _OTHERS.items() if not slow}
SLOW = {f"{name} (added)": {"method": name} for name, slow in _OTHERS.items() if slow}


def settings(slow_replications: int) -> dict[str, Any]:
    """The arguments of `compare`. The slow methods get the first draws of the Gaussian cells."""
    designs: dict[str, Design] = {}
    for noise in systems.DGP1_VARIANCES:
        designs |= systems.dgp1(noise)
    designs |= systems.three_series()
    fewer = {"replications": slow_replications, "designs": _gaussian(list(designs))}
    slow = {name: method | fewer for name, method in SLOW.items()} if slow_replications else {}
    return {
        "designs": designs,
        "methods": PAPER | ADDED | slow,
        "sizes": (50, 100, 300),
        "horizons": (1, 4, 12),
        "deterministic": "restricted-constant",
    }


def families(study: Study) -> tuple[list[str], list[str]]:
    """The names of DGP1's designs, and of the three-series stand-ins."""
    dgp1 = [name for name in study._designs if name.startswith("dgp1")]
    return dgp1, [name for name in study._designs if name not in dgp1]


def verdicts(study: Study) -> list[Claim]:
    return claims(study, *families(study))


def averages(study: Study) -> dict[str, pd.DataFrame]:
    """Each family's average. The slow methods are apart, beside the others on just their draws."""
    quota = next((each.replications for each in study._outline.methods if each.name in SLOW), 0)
    found = {}
    for stem, designs in zip(("dgp1", "three_series"), families(study), strict=True):
        average = study.average(designs)
        found[stem] = average[~average["method"].isin(SLOW)].reset_index(drop=True)
        if quota:
            found[f"{stem}_likelihood"] = study.average(_gaussian(designs), replications=quota)
    return found


def blocks(
    study: Study, judged: Sequence[Claim], averages: Mapping[str, pd.DataFrame]
) -> Iterator[Block]:
    dgp1, stand_ins = families(study)
    yield study._facts()
    yield Paragraph(
        "The methods are as published, with a restricted constant. Those marked (added) are not "
        "in the paper. Nor are the three-series systems, which stand in for those it does not give."
    )
    parts = {"dgp1": ("DGP1", dgp1), "three_series": ("Three-series stand-ins", stand_ins)}
    for stem, (title, designs) in parts.items():
        yield Heading(f"{title}: the average of {len(designs)} designs at each size")
        yield from study_blocks.measures(averages[stem], "johansen", stem)
        yield Picture(
            f"{stem}_cells",
            "A point for each cell. Those left of the line beat Johansen's method. "
            "Ratios past 0.4 or 2.5 are drawn at the edge.",
            partial(_cells_figure, study, designs),
        )
        if (slow := averages.get(f"{stem}_likelihood")) is not None:
            draws = slow.loc[slow["measure"] == "failed", "count"].iloc[0]
            yield Table(
                study_blocks.with_errors(slow[slow["method"].isin(SLOW)], "difference"),
                "Differences from johansen of the likelihood methods",
                f"They are far slower, so they had only {draws} of the same draws at each size: "
                "the first of each Gaussian cell.",
                name=f"{stem}_likelihood",
            )
    yield from study_blocks.upkeep(study.failures, study.timing)
    yield from _claim_blocks(judged)


def _claim_blocks(judged: Sequence[Claim]) -> Iterator[Block]:
    yield Heading("The paper's claims")
    yield Paragraph(
        "Each row counts cells, and is open while Monte Carlo error could change its outcome. "
        "More replications settle the open ones."
    )
    for number, claim in enumerate(judged, 1):
        title, note = f"{number}. {claim.text}", f"Verdict: {claim.verdict}."
        yield Table(claim.checks, title, note, name=f"claim_{number}", index=False)
    yield Heading("Verdicts")
    for number, claim in enumerate(judged, 1):
        tally = ", ".join(f"{count} {word}" for word, count in claim.tally.items())
        yield Paragraph(f"{number}. {claim.text} {claim.verdict.upper()}: {tally}.")


def _cells_figure(study: Study, designs: Sequence[str]) -> Any:
    table = study.table
    kept = table["design"].isin(designs) & ~table["method"].isin(SLOW)
    return cells_figure(table[kept], "johansen")


def _gaussian(designs: Sequence[str]) -> list[str]:
    return [name for name in designs if name.split()[1] not in ("t5", "uniform")]
