"""`subspace-coint simulate`: the Izquierdo study, or a user's own."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from subspace_coint.cli.flags import whole_number
from subspace_coint.cli.output import Output, add_output_flags
from subspace_coint.errors import OptionError
from subspace_coint.report.blocks import Block, Table

if TYPE_CHECKING:
    import pandas as pd

    from subspace_coint.evaluation.study import Study

IZQUIERDO = "izquierdo"

_QUICK_REPLICATIONS = 10
_SLOW_SHARE = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "With --out, finished work is saved as it comes, and the same command resumes a run that "
        "was stopped. The results never depend on --jobs, --scheduler or --batch-size."
    )
    parser.add_argument(
        "study",
        metavar="STUDY",
        help=f"{IZQUIERDO}, for that of Izquierdo, Hernández and Pajares (2004); or a TOML file",
    )
    add = parser.add_argument_group("the draws").add_argument
    add(
        "--replications",
        type=whole_number(1),
        metavar="N",
        help=f"draws in each cell (default: the file's; {_QUICK_REPLICATIONS} for {IZQUIERDO})",
    )
    add(
        "--slow-replications",
        type=whole_number(0),
        metavar="N",
        help=f"for {IZQUIERDO}: the draws of each Gaussian cell that qml and pooled are run on "
        f"(default: one in {_SLOW_SHARE}, and at least one; 0 leaves them out)",
    )
    add("--seed", type=whole_number(0), metavar="N", help="default: the file's, or 0")
    add = parser.add_argument_group("the work").add_argument
    add("--jobs", type=int, default=1, metavar="N", help="cores to use; -1 is all (default: 1)")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")
    add("--batch-size", type=whole_number(1), metavar="N", help="draws fitted and saved together")
    add_output_flags(parser)


def run(arguments: argparse.Namespace) -> Output:
    if arguments.study == IZQUIERDO:
        return _izquierdo(arguments)
    from subspace_coint.evaluation.study_file import read_study

    path = Path(arguments.study)
    if not path.is_file():
        raise OptionError(f"There is no file {path}. The study must be {IZQUIERDO} or a TOML file.")
    if arguments.slow_replications is not None:
        raise OptionError(
            f"--slow-replications is for {IZQUIERDO}. In a file, each method has its own."
        )
    study = _compare(read_study(path), arguments)
    data = {"average": study.average()}
    return _output(f"The study {path.name}", study, [*study._blocks(), *_files(data)], data)


def _izquierdo(arguments: argparse.Namespace) -> Output:
    from subspace_coint.evaluation import izquierdo

    replications = arguments.replications or _QUICK_REPLICATIONS
    slow = arguments.slow_replications
    settings = izquierdo.settings(max(replications // _SLOW_SHARE, 1) if slow is None else slow)
    study = _compare(settings | {"replications": replications}, arguments)
    claims = izquierdo.verdicts(study)
    averages = izquierdo.averages(study)
    data = {
        "claims": [{"claim": c.text, "verdict": c.verdict, "checks": c.checks} for c in claims],
        "average": averages,
    }
    title = "The study of Izquierdo, Hernández and Pajares (2004)"
    files = _files({f"{name}_average": frame for name, frame in averages.items()})
    return _output(title, study, [*izquierdo.blocks(study, claims, averages), *files], data)


def _compare(settings: dict[str, Any], arguments: argparse.Namespace) -> "Study":
    from subspace_coint.evaluation.compare import compare

    flags = ("replications", "seed", "out", "jobs", "scheduler", "batch_size")
    given = {name: value for name in flags if (value := getattr(arguments, name)) is not None}
    return compare(**settings | given)


def _output(title: str, study: "Study", blocks: list[Block], data: dict[str, Any]) -> Output:
    tidy = {"table": study.table, "failures": study.failures}
    blocks += _files(tidy)
    settings = {name: getattr(study._outline, name) for name in ("replications", "seed", "origins")}
    return Output(title, blocks, {**settings, **data, **tidy, "timing": study.timing})


def _files(frames: dict[str, "pd.DataFrame"]) -> list[Block]:
    """Tidy tables, for the folder alone."""
    return [Table(frame, name=name, index=False, shown=False) for name, frame in frames.items()]
