"""`subspace-coint read`: the table as it was understood, as clean CSV."""

import argparse
import sys

from subspace_coint.cli.sample_flags import add_sample_flags, load_sample, sample_request
from subspace_coint.errors import OptionError, counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_sample_flags(parser)
    group = parser.add_argument_group("output")
    group.add_argument(
        "--list", action="store_true", help="only name the series, however many there are"
    )
    group.add_argument(
        "--keep-missing", action="store_true", help="keep ragged ends and missing values"
    )


def run(arguments: argparse.Namespace) -> None:
    from subspace_coint.data.dates import date_label
    from subspace_coint.data.reading.names import distinctly_named
    from subspace_coint.data.reading.series import survey

    request = sample_request(arguments)
    if not arguments.files:
        raise OptionError("There is no file to read. Try: subspace-coint read data.csv")
    if arguments.list:
        for series in distinctly_named(survey(arguments.files, request)):
            print(series.name)
        return
    table, dummies = load_sample(arguments)
    index, count = table.index, len(table.columns)
    if dummies is not None:
        table = table.join(dummies)
    table.to_csv(sys.stdout, index=index.name is not None, lineterminator="\n")
    span = f"{date_label(index, 0)} to {date_label(index, -1)}" if index.name else "without dates"
    sys.stdout.flush()
    print(f"Read {counted(len(index), 'row')} of {count} series, {span}.", file=sys.stderr)
