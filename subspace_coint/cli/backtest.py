"""`subspace-coint backtest`: the methods' forecasts out of sample, compared."""

import argparse
import sys
from typing import TYPE_CHECKING, Any

from subspace_coint.api.methods import METHODS
from subspace_coint.cli.analyze import CASES
from subspace_coint.cli.flags import whole_number
from subspace_coint.cli.output import Output, add_output_flags
from subspace_coint.cli.sample_flags import add_sample_flags, load_sample
from subspace_coint.errors import OptionError, warn
from subspace_coint.report.blocks import Paragraph, Table

if TYPE_CHECKING:
    import pandas as pd

_SLOW = [name for name, method in METHODS.items() if method.slow]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Rank, lags and order are chosen afresh at each origin, from the past alone. The baselines "
        "are a random walk with drift and a VAR in differences. With no file it takes US data."
    )
    add_sample_flags(parser)
    add = parser.add_argument_group("the forecasts").add_argument
    count = whole_number(1)
    add("--horizons", nargs="+", type=count, default=[1, 4, 8], metavar="H", help="default: 1 4 8")
    add("--window", type=count, metavar="N", help="fit the last N rows (default: all so far)")
    add(
        "--first-origin",
        metavar="DATE",
        help="the last date of the first fit (default: where the window ends, or halfway)",
    )
    add("--step", type=count, default=1, metavar="N", help="rows between origins (default: 1)")
    add("--baseline", default="random walk", metavar="METHOD", help="default: 'random walk'")
    add("--jobs", type=int, default=1, metavar="N", help="cores to use; -1 is all (default: 1)")
    add = parser.add_argument_group("the models").add_argument
    add("--methods", nargs="+", choices=METHODS, metavar="NAME", help=f"of {', '.join(METHODS)}")
    add("--rank", type=whole_number(0), metavar="R", help="default: chosen at each origin")
    add("--deterministic", choices=CASES, default="constant", help="default: constant")
    add("--seasons", type=whole_number(2), metavar="S", help="centred dummies for S seasons")
    add(
        "--lags",
        type=whole_number(1, "aic", "bic", "hq"),
        metavar="K",
        help="Johansen's VAR order in levels, or aic, bic (default) or hq",
    )
    add(
        "--order",
        type=whole_number(1, "ba", "svc"),
        metavar="N",
        help="the number of states, or ba (default) or svc",
    )
    add("--max-lags", type=count, metavar="K", help="the longest VAR that any choice tries")
    add_output_flags(parser)


def run(arguments: argparse.Namespace) -> Output:
    from subspace_coint.data.dates import is_dated
    from subspace_coint.evaluation.backtest import backtest

    y, dummies = load_sample(arguments)
    first = arguments.first_origin
    if first is not None and first.isdecimal() and not is_dated(y.index):
        first = int((y.index <= int(first)).sum())
    flags = ["horizons", "window", "step", "baseline", "jobs"]
    flags += ["rank", "deterministic", "seasons", "max_lags"]
    methods = _methods(arguments, y)
    back = backtest(
        y, methods, first_origin=first, exog=dummies, **{f: getattr(arguments, f) for f in flags}
    )
    tidy = {name: getattr(back, name) for name in ("table", "errors", "choices", "failures")}
    blocks = [*back._blocks()]
    if added := [name for name in methods if not METHODS[name].in_paper]:
        blocks.insert(1, Paragraph(f"Added to those of Izquierdo et al.: {', '.join(added)}."))
    blocks += [Table(frame, name=name, index=False, shown=False) for name, frame in tidy.items()]
    data = {"baseline": arguments.baseline, "average": back.average(), **tidy}
    return Output(f"Backtest on {y.attrs['source']}", blocks, data)


def _methods(arguments: argparse.Namespace, y: "pd.DataFrame") -> dict[str, dict[str, Any]]:
    """Each method, with those of --lags and --order that it takes."""
    from subspace_coint.api.estimation import option_names
    from subspace_coint.likelihood.size import is_quick

    names = arguments.methods or list(METHODS)
    rows, all_ranks = arguments.window or len(y), arguments.rank is None
    if not arguments.methods and not is_quick(rows, y.shape[1], all_ranks=all_ranks):
        warn(f"{' and '.join(_SLOW)} would be slow here, and are left out. --methods adds them.")
        names = [name for name in names if name not in _SLOW]
    elif not arguments.methods:
        hint = "--methods, --step and --jobs shorten the wait"
        print(f"{' and '.join(_SLOW)} take most of the time: {hint}.", file=sys.stderr)
    methods: dict[str, dict[str, Any]] = {name: {} for name in names}
    for option in ("lags", "order"):
        if (value := getattr(arguments, option)) is None:
            continue
        takers = [name for name in names if option in option_names(name)]
        if not takers:
            raise OptionError(f"None of the methods chosen takes --{option}. Leave it out.")
        for name in takers:
            # qml chooses its order by a criterion of its own.
            if name not in _SLOW or isinstance(value, int):
                methods[name][option] = value
    return methods
