"""The output folder. Files are written whole or not at all, and never over a user's own.

A record in the folder holds the checksum of every file written. A file is ours only while it
matches, so one that the user has edited is theirs.
"""

import hashlib
import json
import os
import re
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from subspace_coint.errors import OptionError

RECORD = ".subspace-coint.json"
_VERSION = 1
_OUR_KIND = re.compile(r"((tables|figures)/)?\w[\w.-]*")


def check_folder(folder: Path, names: Iterable[str]) -> None:
    """Refuse a folder that cannot be written, or in which these names are the user's files."""
    record = _read_record(folder)
    for name in names:
        path = folder / name
        nearest = next(parent for parent in path.parents if os.path.lexists(parent))
        if not nearest.is_dir():
            raise OptionError(f"{nearest} is not a folder. Give --out another place.")
        if not os.access(nearest, os.W_OK | os.X_OK):
            raise OptionError(f"{nearest} is not writable. Give --out another folder.")
        if os.path.lexists(path) and not _is_ours(path, record.get(name, [])):
            raise OptionError(
                f"{path} was not written by this program, or has been edited since, so nothing "
                "was written. Move it, or give --out another folder."
            )


def write_folder(folder: Path, files: Mapping[str, bytes], inputs: Iterable[Path] = ()) -> None:
    """Replace our earlier output with these files, but never one of this run's `inputs`."""
    check_folder(folder, files)
    earlier = _read_record(folder)
    for path in {path.resolve() for path in inputs} & {(folder / n).resolve() for n in earlier}:
        raise OptionError(f"{path} is this run's input. Give --out another folder.")
    record = {name: [_checksum(content)] for name, content in files.items()}
    both = {name: earlier.get(name, []) + record.get(name, []) for name in earlier | record}
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".writing-", dir=folder) as scratch:
        # Everything is on the disk before anything is replaced, and the record goes first with
        # both versions, so that a run stopped halfway leaves files that the next one knows.
        steps = [(RECORD, _record_bytes(both)), *files.items(), (RECORD, _record_bytes(record))]
        for step, (_, content) in enumerate(steps):
            Path(scratch, str(step)).write_bytes(content)
        for step, (name, _) in enumerate(steps):
            if step == len(steps) - 1:
                _remove(folder, {old: earlier[old] for old in earlier.keys() - record.keys()})
            (folder / name).parent.mkdir(exist_ok=True)
            Path(scratch, str(step)).replace(folder / name)


def _remove(folder: Path, stale: Mapping[str, list[str]]) -> None:
    """Tables left by an earlier run would pass for results of this one."""
    for name, checksums in stale.items():
        if _is_ours(folder / name, checksums):
            (folder / name).unlink()


def _is_ours(path: Path, checksums: list[str]) -> bool:
    if not checksums or path.is_symlink() or not path.is_file():
        return False
    return _checksum(path.read_bytes()) in checksums


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _record_bytes(files: Mapping[str, list[str]]) -> bytes:
    return json.dumps({"version": _VERSION, "files": files}, indent=1).encode()


def _read_record(folder: Path) -> dict[str, list[str]]:
    """The checksums by name. A damaged record vouches for nothing."""
    try:
        record = json.loads((folder / RECORD).read_bytes())
        files = record["files"] if record["version"] == _VERSION else {}
        return {name: list(sums) for name, sums in files.items() if _OUR_KIND.fullmatch(name)}
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return {}
