"""What a command returns, and how it reaches the terminal, a program or a folder."""

import argparse
import shlex
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from subspace_coint import __version__
from subspace_coint.cli.folder import check_folder, write_folder
from subspace_coint.report.blocks import Block, Detail, Heading, Lines, Note

FORMAT_VERSION = 1
_PAGE, _RESULTS = "report.html", "results.json"


@dataclass(frozen=True)
class Output:
    """`blocks` are for people. `data` is for programs, and may hold frames and arrays."""

    title: str
    blocks: Sequence[Block]
    data: Mapping[str, Any]


def add_output_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("output")
    group.add_argument("--json", action="store_true", help="print JSON instead of text")
    group.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="also write an HTML report there, with tables as CSV and LaTeX, and figures",
    )


def check_output(arguments: argparse.Namespace) -> None:
    """Refuse a folder before the work is done, not after."""
    if getattr(arguments, "out", None) is not None:
        check_folder(arguments.out, [_PAGE, _RESULTS])


def deliver(
    output: Output, arguments: argparse.Namespace, argv: Sequence[str], notes: Sequence[str]
) -> None:
    from subspace_coint.report.files import report_files
    from subspace_coint.report.json import render_json
    from subspace_coint.report.text import render_text

    command = shlex.join(["subspace-coint", *argv])
    data = {
        "format": f"subspace-coint {arguments.command}",
        "version": FORMAT_VERSION,
        "program_version": __version__,
        "command": command,
        "notes": list(notes),
        **output.data,
    }
    as_json = render_json(data) if arguments.json or arguments.out is not None else ""
    # The folder comes first, so that a reader who closes the pipe does not lose it.
    if arguments.out is not None:
        remake = Detail([Heading("To remake this report"), Lines([command])])
        files = report_files(output.title, [*map(Note, notes), *output.blocks, remake])
        files[_RESULTS] = as_json.encode()
        write_folder(arguments.out, files, map(Path, getattr(arguments, "files", ())))
    if arguments.json:
        sys.stdout.write(as_json)
    else:
        print(f"{output.title}\n\n{render_text(output.blocks)}")
    if arguments.out is not None:
        sys.stdout.flush()
        print(f"Wrote {arguments.out / _PAGE}, with its tables and figures.", file=sys.stderr)
