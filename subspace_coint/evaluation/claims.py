"""The claims of Izquierdo, Hernández and Pajares (2004), each with a verdict from the results.

Most claims say that one method beats another in most cells. A *check* counts the cells in which
the paired mean difference has the claimed sign, for one pair of methods and one measure. It is
settled if the count is more than three Monte Carlo standard errors from the claimed share.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtr

from subspace_coint.evaluation.study import Study
from subspace_coint.linalg.stacks import Array

# The paper does not say whether its ACCA had the unit roots imposed, so both forms are judged.
ACCA = ("acca", "acca, roots free")
COMPARED = ("johansen", "cca", *ACCA, "cca2")

FOR, AGAINST, OPEN = "for", "against", "open"
_SIGNIFICANCE = 0.05


@dataclass(frozen=True, eq=False)
class Claim:
    """`checks` has a row for each piece of evidence, with its `outcome`.

    A `strict` claim needs every check. Others stand or fall once most checks are settled.
    """

    text: str
    checks: pd.DataFrame
    strict: bool = False

    @property
    def tally(self) -> dict[str, int]:
        return {word: int((self.checks["outcome"] == word).sum()) for word in (FOR, AGAINST, OPEN)}

    @property
    def verdict(self) -> str:
        support, against, unsettled = self.tally.values()
        if self.strict:
            return "does not hold" if against else "undecided" if unsettled else "holds"
        if support and against:
            return "holds in part"
        if support + against <= unsettled:
            return "undecided"
        return "holds" if support else "does not hold"


def claims(study: Study, dgp1: Sequence[str], stand_ins: Sequence[str]) -> list[Claim]:
    forecasts = [("relative_mspe", h) for h in study._book.horizons]
    both = [("log_angle", 0), *forecasts]
    subspace, every = ("cca", *ACCA), [*dgp1, *stand_ins]
    evidence = {
        "Subspace methods forecast better than Johansen's in most cells of DGP1.": (
            _contest(study, dgp1, subspace, ["johansen"], forecasts)
        ),
        "Johansen's method forecasts better in most three-series systems.": (
            _contest(study, stand_ins, ["johansen"], subspace, forecasts)
        ),
        "CCA and ACCA forecast better than CCA2 in general.": (
            _contest(study, every, subspace, ["cca2"], forecasts)
        ),
        "CCA beats ACCA on DGP1, in forecasts and in the angle.": (
            _contest(study, dgp1, ["cca"], ACCA, both)
        ),
        "ACCA beats CCA in many other cases (here: over a third of the three-series cells).": (
            _contest(study, stand_ins, ACCA, ["cca"], both, share=1 / 3)
        ),
    }
    beaten = pd.DataFrame(_no_champion(study, (dgp1, stand_ins), both))
    first = Claim("No method is uniformly best.", beaten, strict=True)
    return [first, *(Claim(text, pd.DataFrame(checks)) for text, checks in evidence.items())]


def _contest(
    study: Study,
    designs: Sequence[str],
    winners: Sequence[str],
    losers: Sequence[str],
    measures: Sequence[tuple[str, int]],
    share: float = 0.5,
) -> Iterator[dict[str, Any]]:
    for winner, loser in itertools.product(winners, losers):
        chances = _chance_of_winning(_paired(study, designs, winner, loser, measures))
        for measure, chance in zip(measures, chances, strict=True):
            wins = (chance > 0.5).sum(axis=1)
            margin = wins.sum() - share * chance.size
            # In a tie p is uniform, and p (1 − p) averages 1/6 where a win's variance is 1/4.
            settled = abs(margin) > 3 * np.sqrt(1.5 * (chance * (1 - chance)).sum())
            yield {
                "better": winner,
                "than": loser,
                "in": _label(measure),
                **{f"T = {size}": won for size, won in zip(study._sizes, wins, strict=True)},
                "cells won": wins.sum(),
                "of": chance.size,
                "outcome": OPEN if not settled else FOR if margin > 0 else AGAINST,
            }


def _no_champion(
    study: Study, families: Sequence[Sequence[str]], measures: Sequence[tuple[str, int]]
) -> Iterator[dict[str, Any]]:
    """A method is out if another beats it somewhere, at 5% after Bonferroni's correction.

    To lose on a family's average is to lose in one of its cells, and shows with far fewer draws.
    """
    chances = {}
    for one, other in itertools.combinations(COMPARED, 2):
        paired = [_paired(study, designs, one, other, measures) for designs in families]
        pooled = [
            np.stack([mean.sum(-1), np.hypot.reduce(stderr, -1), count.sum(-1)])[..., None]
            for mean, stderr, count in paired
        ]
        chances[one, other] = _chance_of_winning(np.concatenate(paired + pooled, axis=-1))
        chances[other, one] = 1 - chances[one, other]
    # [method, measure, size, design or family]: the chance against its strongest rival there.
    worst = np.array([np.min([chances[a, b] for b in COMPARED if b != a], 0) for a in COMPARED])
    level = _SIGNIFICANCE / (worst[0].size * (len(COMPARED) - 1))
    for method, chance in zip(COMPARED, worst, strict=True):
        best = (chance[..., : -len(families)] > 0.5).sum(axis=(1, 2))
        beaten, champion = (chance < level).any(), (chance > 1 - level).all()
        yield {
            "cells won by": method,
            **dict(zip(map(_label, measures), best, strict=True)),
            "of": len(study._sizes) * sum(map(len, families)),
            "outcome": FOR if beaten else AGAINST if champion else OPEN,
        }


def _paired(
    study: Study, designs: Sequence[str], one: str, other: str, measures: Sequence[tuple[str, int]]
) -> Array:
    """The mean of `one` less `other`, its error and its count, each [measure, size, design]."""
    book, methods = study._book, study._methods
    cells = [cell for size in study._sizes for cell in study._cells(designs, size)]
    paired = book.differences(methods.index(one), methods.index(other), cells)
    chosen = paired[..., [book.measures.index(measure) for measure in measures]]
    return chosen.mT.reshape(3, len(measures), len(study._sizes), len(designs))


def _chance_of_winning(paired: Array) -> Array:
    """Student's probability that the difference is negative."""
    mean, stderr, count = paired
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.nan_to_num(stdtr(count - 1, -mean / stderr), nan=0.5)


def _label(measure: tuple[str, int]) -> str:
    return f"MSPE, h = {measure[1]}" if measure[1] else "log angle"
