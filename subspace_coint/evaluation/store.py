"""A study's folder: what the study is, and one file for each finished batch.

    study.json               the format, its version, and all that decides the results
    batches/CELL-FIRST.npz   plain arrays, named after the batch's first draw

A file appears whole or not at all, so a run can be killed at any moment. docs/studies.md describes
the format. To change it, raise VERSION and convert older folders as they are read: those in
tests/evaluation/saved must keep opening.
"""

import io
import json
import zipfile
import zlib
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from subspace_coint.data.whole_file import write_whole
from subspace_coint.errors import CointError, OptionError, warn
from subspace_coint.evaluation.batches import Failure, Ledger, Outcome, Piece

FORMAT = "subspace-coint study"
VERSION = 1

_DAMAGE = (OSError, ValueError, TypeError, KeyError, EOFError, zipfile.BadZipFile, zlib.error)


class Store:
    """Opening a folder claims it for a study, or checks that it holds that very study."""

    def __init__(self, folder: str | PathLike[str], record: Mapping[str, Any]) -> None:
        self._folder = Path(folder)
        self._batches = self._folder / "batches"
        manifest = self._folder / "study.json"
        text = json.dumps({"format": FORMAT, "version": VERSION, **record}, indent=1) + "\n"
        try:
            if manifest.exists():
                self._check(json.loads(text)["study"])
            elif self._batches.exists():
                raise self._refusal("holds batches, but no study.json to say whose they are")
            else:
                self._folder.mkdir(parents=True, exist_ok=True)
                write_whole(manifest, text.encode())
            self._batches.mkdir(exist_ok=True)
        except OSError as error:
            raise self._refusal(f"cannot be written to ({error.strerror})") from None

    def save(self, outcome: Outcome) -> None:
        buffer = io.BytesIO()
        np.savez(
            buffer,
            version=VERSION,
            pieces=np.array(outcome.pieces),
            scores=outcome.scores,
            seconds=np.array(outcome.seconds),
            failures=json.dumps(outcome.failures),
        )
        cell, first, _ = outcome.pieces[0]
        try:
            write_whole(self._batches / f"{cell:05d}-{first:07d}.npz", buffer.getvalue())
        except OSError as error:
            raise OptionError(
                f"A batch could not be saved in {self._folder} ({error.strerror}). "
                "Put that right and run the study again: it resumes."
            ) from None

    def fill(self, ledger: Ledger) -> None:
        read_batches(self._folder, ledger)

    def _check(self, study: dict[str, Any]) -> None:
        theirs = read_record(self._folder, OptionError, "Choose another output folder.")["study"]
        if (release := theirs.get("program version")) != study["program version"]:
            raise self._refusal(
                f"holds a study by release {release}, whose numbers must not mix with this one's. "
                "load_study still opens it"
            )
        if differing := [key for key in study if study[key] != theirs.get(key)]:
            raise self._refusal(f"holds another study: it differs in {', '.join(differing)}")

    def _refusal(self, cause: str) -> OptionError:
        return OptionError(f"The folder {self._folder} {cause}. Choose another output folder.")


def read_record(
    folder: Path, error: type[CointError], cure: str = "Give the folder that a study was saved in."
) -> dict[str, Any]:
    try:
        record = dict(json.loads((folder / "study.json").read_bytes()))
    except OSError as cause:
        raise error(f"Cannot read {folder / 'study.json'}: {cause.strerror}. {cure}") from None
    except (ValueError, TypeError, RecursionError):
        record = {}
    if record.get("format") != FORMAT or not isinstance(record.get("study"), dict):
        raise error(f"The folder {folder} has a study.json that is damaged, or is not ours. {cure}")
    if record.get("version") != VERSION:
        raise error(
            f"The folder {folder} is in version {record.get('version')} of the format, and this "
            f"release reads up to {VERSION}. Upgrade subspace-coint."
        )
    return record


def read_batches(folder: Path, ledger: Ledger) -> None:
    """Enter the saved batches. A damaged one counts as not done."""
    row = len(ledger.scores), ledger.scores[0].shape[-1]
    cells, replications = ledger.done.shape
    for path in sorted(folder.glob("batches/*.npz")):
        try:
            outcome = _read(path, cells, replications, row)
        except _DAMAGE:
            warn(f"{path} is damaged, so its draws count as not done.")
        else:
            ledger.add(outcome)


def _read(path: Path, cells: int, replications: int, row: tuple[int, int]) -> Outcome:
    with path.open("rb") as file, np.load(file, allow_pickle=False) as saved:
        pieces = tuple(Piece(*piece) for piece in saved["pieces"].tolist())
        failures = tuple(Failure(*failure) for failure in json.loads(str(saved["failures"])))
        outcome = Outcome(pieces, saved["scores"], tuple(saved["seconds"].tolist()), failures)
        version = int(saved["version"])
    inside = all(0 <= p.cell < cells and 0 <= p.first < p.stop <= replications for p in pieces)
    shape = (sum(piece.stop - piece.first for piece in pieces), *row)
    fits = outcome.scores.shape == shape and len(outcome.seconds) == row[0]
    if not (version == VERSION and inside and fits):
        raise ValueError(path)
    return outcome
