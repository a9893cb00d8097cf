"""The simulation tables and the figure of docs/which-method.md.

python -m benchmarks.evidence_pooled OUT_FOLDER [--figure FILE]
"""

import argparse
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.pooled_designs import METHODS, PAPER, SIZES, plans, run
from subspace_coint import CointWarning
from subspace_coint.evaluation.study import Study
from subspace_coint.report.figures import style

HORIZONS = (1, 4, 12)
# A relative MSPE above this is wild: ten times the true model's root mean squared error.
WILD = 100
_TICKS = (3, 10, 30, 100, 300)


class Cell:
    """One group of designs at one size. Each measure is [design, draw], and NaN if a fit failed."""

    def __init__(self, study: Study, designs: Iterable[str], size: int, draws: int) -> None:
        rows = pd.MultiIndex.from_product([METHODS, range(draws)])
        self._scores = [study.scores(design, size).reindex(rows) for design in designs]

    def measure(self, method: str, name: str, horizon: int = 0) -> np.ndarray:
        return np.array([scores[name, horizon][method] for scores in self._scores])

    def mspe(self, method: str, horizon: int = 1) -> np.ndarray:
        return self.measure(method, "relative_mspe", horizon)

    def best_of_paper(self, horizon: int = 1) -> str:
        return min(PAPER, key=lambda method: np.nanmean(self.mspe(method, horizon)))

    def margin(self, method: str, horizon: int = 1) -> str:
        """By how many per cent its MSPE is above that of `pooled`."""
        value, stderr = ratio(self.mspe(method, horizon), self.mspe("pooled", horizon))
        return shown(100 * (value - 1), 100 * stderr, "+z.1f")

    def angle_margin(self) -> str:
        gap = self.measure("johansen", "log_angle") - self.measure("pooled", "log_angle")
        return "" if np.isnan(gap).all() else shown(*mean(gap), "+z.2f")


Cells = dict[tuple[str, str, int], Cell]


def cells(folder: Path) -> Cells:
    """By plan, group and size. What the folder lacks is run first."""
    found = {}
    for name, plan in plans().items():
        with warnings.catch_warnings(action="ignore", category=CointWarning):
            study = run(name, out=folder / name)
        for group, designs in plan["groups"].items():
            for size in plan["sizes"]:
                found[name, group, size] = Cell(study, designs, size, plan["replications"])
    return found


def mean(values: np.ndarray) -> tuple[float, float]:
    """With its Monte Carlo standard error, given the designs."""
    variances = np.nanvar(values, axis=1, ddof=1) / np.isfinite(values).sum(axis=1)
    return np.nanmean(values, axis=1).mean(), np.sqrt(variances.sum()) / len(values)


def ratio(top: np.ndarray, bottom: np.ndarray) -> tuple[float, float]:
    """Of two means on the same draws, with its standard error by the delta method."""
    top, bottom = top + 0 * bottom, bottom + 0 * top
    value = mean(top)[0] / mean(bottom)[0]
    return value, mean(top - value * bottom)[1] / mean(bottom)[0]


def shown(value: float, stderr: float, form: str) -> str:
    return f"{value:{form}} ({stderr:{form.lstrip('+z')}})".replace("-", "−")


def print_table(title: str, rows: Iterable[dict[str, object]]) -> None:
    rows = list(rows)
    lines = [rows[0], ["---"] * len(rows[0]), *(row.values() for row in rows)]
    print(f"\n{title}\n", *(f"| {' | '.join(map(str, line))} |" for line in lines), sep="\n")


def dgp1(found: Cells) -> Iterator[dict[str, object]]:
    for size in SIZES:
        cell = found["dgp1", "DGP1", size]
        best = cell.best_of_paper()
        ours, theirs = cell.mspe("pooled") - 1, cell.mspe(best) - 1
        share, stderr = ratio(ours, theirs)
        wins = np.nanmean(cell.mspe("pooled") - cell.mspe("johansen"), axis=1) < 0
        yield {
            "T": size,
            "the paper's best": f"`{best}`",
            "its excess, %": shown(*mean(100 * theirs), ".1f"),
            "`pooled`'s excess, %": shown(*mean(100 * ours), ".1f"),
            "cut, %": shown(100 * (1 - share), 100 * stderr, ".1f"),
            "systems won from Johansen": f"{wins.sum()} of {len(wins)}",
            "angle": cell.angle_margin(),
        }


def margins(found: Cells, *names: str) -> Iterator[dict[str, object]]:
    for (name, group, size), cell in found.items():
        if name in names:
            yield {
                "systems": group.replace("-", "−") + ", drift" * name.endswith(("drift", "wide")),
                "T": size,
                "Johansen": cell.margin("johansen"),
                "`ssecm`": cell.margin("ssecm"),
                "`qml`": cell.margin("qml"),
                **{f"best, h = {h}": cell.margin(cell.best_of_paper(h), h) for h in HORIZONS},
                "angle": cell.angle_margin(),
            }


def against_johansen(found: Cells, *names: str) -> Iterator[dict[str, object]]:
    for (name, group, size), cell in found.items():
        if name in names:
            yield {
                "systems": group + ", drift" * name.endswith("drift"),
                "T": size,
                **{f"Johansen, h = {h}": cell.margin("johansen", h) for h in HORIZONS},
                "angle": cell.angle_margin(),
            }


def unknown_rank(found: Cells) -> Iterator[dict[str, object]]:
    for (name, group, _), cell in found.items():
        if name.endswith("unknown-rank"):
            hits = {m: mean(100 * cell.measure(m, "rank_found")) for m in ("johansen", "pooled")}
            yield {
                "systems": group,
                **{f"best, h = {h}": cell.margin(cell.best_of_paper(h), h) for h in HORIZONS},
                "trace test right, %": shown(*hits["johansen"], ".0f"),
                "heaviest rank right, %": shown(*hits["pooled"], ".0f"),
            }


def safety(found: Cells) -> Iterator[dict[str, object]]:
    """Over every draw at the least size."""
    short = [cell for (*_, size), cell in found.items() if size == SIZES[0]]
    for method in METHODS:
        worst = np.concatenate(
            [np.max([cell.mspe(method, h) for h in HORIZONS], axis=0).ravel() for cell in short]
        )
        yield {
            "method": f"`{method}`",
            "fits": f"{len(worst):,}",
            "failed": np.isnan(worst).sum(),
            "wild": (worst > WILD).sum(),
            "worst relative MSPE": f"{np.nanmax(worst):.3g}",
        }


def coverage(found: Cells) -> Iterator[dict[str, object]]:
    for size in SIZES:
        cell = found["dgp1", "DGP1", size]
        yield {"T": size} | {
            f"{title}, h = {h}": shown(*mean(100 * cell.measure(method, "coverage", h)), ".1f")
            for h in (1, 12)
            for method, title in (("johansen", "Johansen"), ("pooled", "`pooled`"))
        }


def draw(found: Cells, path: Path) -> None:
    def along(names: tuple[str, ...], size: int) -> dict[str, Cell]:
        chosen = (key for key in found if key[0] in names and key[2] == size)
        return {key[1].split()[-1].replace("-", "−"): found[key] for key in chosen}

    panels = {
        ("DGP1", "T"): {str(size): found["dgp1", "DGP1", size] for size in SIZES},
        ("State space with drift", "m"): along(("state-space-drift", "wide"), 100),
        ("Moving average", "θ"): along(("moving-average",), 100),
    }
    figure, grid = style.new_figure(1, len(panels), height=2.5, sharey=True)
    lines = {}
    for axes, ((title, across), points) in zip(grid.flat, panels.items(), strict=True):
        for place, method in enumerate(("pooled", "qml", "ssecm", "johansen", "acca", "cca")):
            excess = [100 * (mean(cell.mspe(method))[0] - 1) for cell in points.values()]
            (lines[method],) = axes.plot(
                list(points), excess, marker=".", **style.line_style(place)
            )
        axes.set_yscale("log")
        axes.set_yticks(_TICKS, map(str, _TICKS))
        axes.minorticks_off()
        style.title(axes, title)
        style.axis_labels(axes, across, "one-step excess MSPE, %" if axes is grid[0, 0] else "")
    style.legend(figure, lines)
    figure.savefig(path, dpi=130, metadata={"Software": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="where finished draws are kept")
    parser.add_argument("--figure", type=Path, help="the image to write")
    flags = parser.parse_args()
    found = cells(flags.out)
    print_table("DGP1", dgp1(found))
    print_table("State space", margins(found, "state-space", "state-space-drift", "wide"))
    print_table("Short VECMs", against_johansen(found, "vecm", "vecm-drift"))
    print_table("Two series", margins(found, "moving-average", "awkward"))
    print_table("Unknown rank", unknown_rank(found))
    print_table("Short samples", safety(found))
    print_table("Coverage", coverage(found))
    if flags.figure:
        draw(found, flags.figure)


if __name__ == "__main__":
    main()
