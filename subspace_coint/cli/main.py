"""The `subspace-coint` program.

A command is a module of this folder and a line of `COMMANDS`. It has `add_arguments(parser)`, and
`run(arguments)`, which returns an `Output` or prints for itself. It imports NumPy and pandas only
inside `run`, so that help is instant.
"""

import argparse
import importlib
import io
import os
import sys
import warnings
from collections.abc import Sequence

from subspace_coint import __version__
from subspace_coint.cli.flags import as_flags
from subspace_coint.cli.output import check_output, deliver
from subspace_coint.errors import CointError, CointWarning

COMMANDS = {
    "analyze": "rank, relations, trend, cycle and forecast; with no file, of the US economy",
    "read": "show a file as it was understood, as clean CSV",
    "backtest": "compare the methods' forecasts out of sample",
    "simulate": "run a Monte Carlo study: izquierdo, or your own TOML file",
}
BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 2, 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return the exit status."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        status = _run(sys.argv[1:] if argv is None else list(argv))
        sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more on its way out, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    return status


def _run(argv: list[str]) -> int:
    parser = _parser(next((word for word in argv if word in COMMANDS), None))
    try:
        arguments = parser.parse_args(argv or ["--help"])
    except SystemExit as stop:
        return int(stop.code or 0)
    notes: list[str] = []

    def note(message: Warning | str, *_: object, **__: object) -> None:
        if (text := as_flags(str(message), arguments)) not in notes:
            notes.append(text)
            print(f"note: {text}", file=sys.stderr)

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", CointWarning)
            warnings.showwarning = note
            check_output(arguments)
            if (output := arguments.run(arguments)) is not None:
                deliver(output, arguments, argv, notes)
        return 0
    except BrokenPipeError:
        raise
    except CointError as error:
        problem = as_flags(str(error), arguments)
    except OSError as error:
        problem = f"{error.filename}: {error.strerror}." if error.filename else str(error)
    except MemoryError:
        problem = "This needs more memory than the machine has. Take fewer series, lags or steps."
    print(f"error: {problem}", file=sys.stderr)
    return BAD_INPUT


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="subspace-coint",
        description="Cointegration analysis by subspace, likelihood and nonparametric methods.",
        epilog="Begin with: subspace-coint analyze. Every command has its own --help.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, purpose in COMMANDS.items():
        command = commands.add_parser(name, help=purpose, allow_abbrev=False)
        if name == chosen:
            module = importlib.import_module(f"subspace_coint.cli.{name}")
            command.description = f"{purpose[0].upper()}{purpose[1:]}."
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser
