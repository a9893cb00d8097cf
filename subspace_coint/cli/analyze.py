"""`subspace-coint analyze`: its flags, and the order of its work."""

import argparse
from dataclasses import replace

from subspace_coint.api.methods import METHODS
from subspace_coint.cli.flags import as_flags, share, whole_number
from subspace_coint.cli.output import Output, add_output_flags
from subspace_coint.cli.sample_flags import add_sample_flags
from subspace_coint.report.blocks import Block, Detail, Note, flattened

# Spelt out, since the modules that define them load NumPy. A test keeps the two in step.
CASES = ("none", "restricted-constant", "constant", "restricted-trend", "trend")
SOLVERS = ("moments", "qr-pivoted", "qr-joint", "svd")
SPLITS = ("beveridge-nelson", "predicted")

_EXAMPLES = """examples:
  subspace-coint analyze --out us
  subspace-coint analyze data.csv --columns GDP UNRATE --log GDP --dummy 2020Q2:2020Q3
  subspace-coint analyze --rank 2 --restrict "alpha[realcons] = 0"
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [FILE ...] [flags]"
    parser.epilog, parser.formatter_class = _EXAMPLES, argparse.RawDescriptionHelpFormatter
    add_sample_flags(parser)
    _add_model_flags(parser)
    _add_result_flags(parser)
    _add_method_flags(parser)
    add_output_flags(parser)


def run(arguments: argparse.Namespace) -> Output:
    from subspace_coint.cli.analysis import cycle, outlook, rank, relations, residuals, sample
    from subspace_coint.cli.analysis.findings import investigate
    from subspace_coint.cli.analysis.job import Job

    job = Job.of(arguments)
    found = investigate(job)
    sections = [
        sample.section(job, found),
        rank.section(job, found),
        relations.section(job, found),
        cycle.section(job, found),
        outlook.forecasts(job, found),
        outlook.responses(job, found),
        residuals.section(job, found),
    ]
    blocks = [_with_flags(block, arguments) for section in sections for block in section.blocks]
    data = {key: value for section in sections for key, value in section.data.items()}
    data["warnings"] = [block.text for block in flattened(blocks) if isinstance(block, Note)]
    return Output(f"Cointegration analysis of {job.y.attrs['source']}", blocks, data)


def _with_flags(block: Block, arguments: argparse.Namespace) -> Block:
    if isinstance(block, Detail):
        return Detail([_with_flags(inner, arguments) for inner in block.blocks])
    if isinstance(block, Note):
        return replace(block, text=as_flags(block.text, arguments))
    return block


def _add_model_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the model").add_argument
    add(
        "--rank",
        type=whole_number(0),
        metavar="R",
        help="the number of cointegrating relations (default: by the trace test at 5%%)",
    )
    add(
        "--deterministic",
        choices=CASES,
        default="constant",
        metavar="CASE",
        help="none; restricted-constant (no drift); constant (drift; the default); "
        "restricted-trend (the relations may trend); or trend (the drift may change)",
    )
    add(
        "--seasons",
        type=whole_number(2),
        metavar="N",
        help="centred seasonal dummies: 4 for quarters, 12 for months",
    )
    add(
        "--lags",
        type=whole_number(1, "aic", "bic", "hq"),
        metavar="K",
        help="the VAR order in levels of Johansen's fit and tests; or aic, bic (the default), hq",
    )
    add("--max-lags", type=whole_number(1), metavar="K", help="the longest VAR that is tried")
    for flag, where in ("--exog", "outside"), ("--restricted-exog", "inside"):
        add(
            flag,
            nargs="+",
            action="extend",
            default=[],
            metavar="NAME",
            help=f"columns to take as regressors {where} the relations; there is then no forecast",
        )
    add(
        "--restrict",
        action="append",
        default=[],
        metavar="EQUATION",
        help="test and impose a restriction in Johansen's fit, which then leads: \"beta[a] + "
        'beta[b] = 0" in every relation, "beta[a, 1] = 1" in the first, or "alpha[a] = 0"; '
        "may be repeated",
    )


def _add_result_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the results").add_argument
    add(
        "--methods",
        nargs="+",
        action="extend",
        choices=list(METHODS),
        metavar="NAME",
        help=f"any of {', '.join(METHODS)}; the first leads (default: all, led by pooled, or by "
        "ssecm in a large system)",
    )
    add(
        "--steps",
        type=whole_number(1),
        metavar="H",
        help="periods to forecast (default: 8, or 12 months)",
    )
    add("--level", type=share, default=0.95, help="of the bands (default: 0.95)")
    add(
        "--split",
        choices=SPLITS,
        default=SPLITS[0],
        metavar="NAME",
        help="of trend and cycle: beveridge-nelson (the default), or predicted from the row before",
    )
    add(
        "--bootstrap",
        type=whole_number(0),
        default=0,
        metavar="DRAWS",
        help="for Johansen's rank tests and, with --out, impulse responses; 999 is usual",
    )
    add("--wild", action="store_true", help="the wild bootstrap, for a variance that changes")
    add("--seed", type=whole_number(0), default=0, help="of the bootstrap (default: 0)")


def _add_method_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("for the methods that have these options").add_argument
    add("--order", type=whole_number(1, "ba", "svc"), metavar="N", help="states; or ba, svc")
    add("--past", type=whole_number(1), metavar="P", help="rows in the past")
    add("--future", type=whole_number(1), metavar="F", help="rows in the future")
    add("--solver", choices=SOLVERS, metavar="NAME", help=f"for johansen: {', '.join(SOLVERS)}")
    add("--form", choices=("stacked", "rotated"), help="for ssats and cca2")
    add("--stages", type=int, choices=(1, 2), help="for ssats")
    for option, effect in (
        ("unit_roots", "acca leaves its roots free"),
        ("standardize", "acca, ssats and Bierens' vectors as published, which depend on the units"),
        ("penalty", "qml maximises the plain likelihood"),
    ):
        flag = "--no-" + option.replace("_", "-")
        add(flag, dest=option, action="store_false", default=None, help=effect)
