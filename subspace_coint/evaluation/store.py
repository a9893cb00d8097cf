"""A study's folder: what the study is, and one file for each finished batch.

    study.json               the format, its version, and all that decides the results
    batches/CELL-FIRST.npz   plain arrays, named after the batch's first draw

A file appears whole or not at all, so a run can be killed at any moment.
"""

import io
import json
import uuid
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from subspace_coint.errors import OptionError, warn
from subspace_coint.evaluation.batches import Failure, Outcome, Piece

FORMAT = "subspace-coint study"
VERSION = 1

_DAMAGE = (OSError, ValueError, TypeError, KeyError, EOFError, zipfile.BadZipFile, zlib.error)


class Store:
    """Opening a folder claims it for a study, or checks that it holds that very study."""

    def __init__(self, folder: str | Path, study: Mapping[str, Any]) -> None:
        self._folder = Path(folder)
        self._batches = self._folder / "batches"
        manifest = self._folder / "study.json"
        wanted = {"format": FORMAT, "version": VERSION, "study": study}
        text = json.dumps(wanted, indent=1)
        try:
            if manifest.exists():
                self._check(manifest, json.loads(text)["study"])
            elif self._batches.exists():
                raise self._refusal("holds batches, but no study.json to say whose they are")
            else:
                self._folder.mkdir(parents=True, exist_ok=True)
                _write_whole(manifest, text.encode())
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
            _write_whole(self._batches / f"{cell:05d}-{first:07d}.npz", buffer.getvalue())
        except OSError as error:
            raise OptionError(
                f"A batch could not be saved in {self._folder} ({error.strerror}). "
                "Put that right and run the study again: it resumes."
            ) from None

    def outcomes(self, cells: int, replications: int, row: tuple[int, int]) -> Iterator[Outcome]:
        """The saved batches of a study of this shape. A damaged one is left to be run again."""
        for path in sorted(self._batches.glob("*.npz")):
            try:
                yield _read(path, cells, replications, row)
            except _DAMAGE:
                warn(f"{path} is damaged, so its draws are run again.")

    def _check(self, manifest: Path, study: dict[str, Any]) -> None:
        try:
            found = json.loads(manifest.read_text(encoding="utf-8"))
            kind, version, theirs = found["format"], found["version"], dict(found["study"])
        except (ValueError, TypeError, KeyError):
            kind = None
        if kind != FORMAT:
            raise self._refusal("has a study.json that is damaged, or is not ours")
        if version != VERSION:
            raise self._refusal(f"is in version {version} of the format, and we read {VERSION}")
        if differing := [key for key in study if study[key] != theirs.get(key)]:
            raise self._refusal(f"holds another study: it differs in {', '.join(differing)}")

    def _refusal(self, cause: str) -> OptionError:
        return OptionError(f"The folder {self._folder} {cause}. Choose another output folder.")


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


def _write_whole(path: Path, content: bytes) -> None:
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
