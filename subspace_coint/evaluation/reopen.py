"""A stored study, opened again."""

from os import PathLike
from pathlib import Path

from subspace_coint.errors import DataError, warn
from subspace_coint.evaluation.outline import Outline
from subspace_coint.evaluation.store import read_batches, read_record
from subspace_coint.evaluation.study import Study


def load_study(folder: str | PathLike[str]) -> Study:
    """The study that `compare(out=folder)` or `simulate --out` saved, in this or an older release.

    It needs neither the designs nor the methods, runs nothing and writes nothing. A study that is
    unfinished opens with a warning, and its tables have the draws done so far.
    """
    if not isinstance(folder, str | PathLike):
        raise DataError(f"folder must be a path, but it is {folder!r}.")
    folder = Path(folder)
    record = read_record(folder, DataError)
    try:
        outline = Outline.of(record)
        ledger = outline.empty_ledger()
    except (KeyError, TypeError, ValueError):
        raise DataError(f"{folder} has a damaged study.json. Restore it from a copy.") from None
    read_batches(folder, ledger)
    if not ledger.done.any():
        raise DataError(f"{folder} holds no finished batch. Run the study again to resume it.")
    study = Study(outline, ledger)
    if unfinished := study._unfinished():
        warn(unfinished)
    return study
