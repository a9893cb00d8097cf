"""Run every benchmark, or those named, and print a Markdown table."""

import argparse
import importlib
import pkgutil
import warnings
from pathlib import Path

from benchmarks.harness import Row
from subspace_coint import CointWarning

PREFIX = "bench_"


def quantity(value: float, unit: str) -> str:
    if unit == "B":
        return f"{value / 1e6:,.0f} MB" if value >= 1e6 else f"{value:.0f} B"
    if unit != "s":
        return f"{value:.3g} {unit}"
    size, name = (1.0, "s") if value >= 1 else (1e-3, "ms") if value >= 1e-3 else (1e-6, "µs")
    return f"{value / size:.3g} {name}"


def line(row: Row) -> str:
    if row.at_least is not None:
        ratio, target = f"{row.ratio:.3g}× faster", f"≥ {row.at_least:g}" if row.at_least else ""
    else:
        ratio, target = f"{row.ratio:.3g}× as much", f"≤ {row.at_most:g}" if row.at_most else ""
    verdict = {True: "met", False: "**missed**", None: ""}[row.met]
    ours, peer = quantity(row.ours, row.unit), quantity(row.peer, row.unit)
    return f"| {row.work} | {ours} | {row.peer_name} | {peer} | {ratio} | {target} | {verdict} |"


def main() -> None:
    modules = pkgutil.iter_modules([str(Path(__file__).parent)])
    known = [m.name.removeprefix(PREFIX) for m in modules if m.name.startswith(PREFIX)]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of: {', '.join(known)}")
    names = parser.parse_args().names or known
    if unknown := set(names) - set(known):
        parser.error(f"no benchmark is called {', '.join(sorted(unknown))}")
    print("| work | ours | against | theirs | ratio | target | |\n|---|---|---|---|---|---|---|")
    warnings.simplefilter("ignore", CointWarning)
    for name in names:
        for row in importlib.import_module(f"benchmarks.{PREFIX}{name}").measure():
            print(line(row), flush=True)


if __name__ == "__main__":
    main()
