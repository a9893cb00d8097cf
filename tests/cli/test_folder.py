import json
from pathlib import Path

import pytest

from subspace_coint.cli.folder import RECORD, write_folder
from subspace_coint.errors import OptionError

FIRST = {"report.html": b"one", "tables/a.csv": b"a", "tables/b.csv": b"b"}
SECOND = {"report.html": b"two", "tables/a.csv": b"A"}


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != RECORD)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def test_our_earlier_output_is_replaced_and_the_users_files_stay(tmp_path):
    write_folder(tmp_path, FIRST | {"tables/edited.csv": b"ours"})
    (tmp_path / "tables/edited.csv").write_bytes(b"mine")
    (tmp_path / "notes.txt").write_bytes(b"mine")
    write_folder(tmp_path, SECOND)
    assert contents(tmp_path) == SECOND | {"tables/edited.csv": b"mine", "notes.txt": b"mine"}


@pytest.mark.parametrize("name", ["tables/a.csv", "report.html"])
def test_an_edited_file_stops_the_whole_run(tmp_path, name):
    write_folder(tmp_path, FIRST)
    (tmp_path / name).write_bytes(b"mine")
    with pytest.raises(OptionError, match="edited since"):
        write_folder(tmp_path, SECOND)
    assert contents(tmp_path) == FIRST | {name: b"mine"}


@pytest.mark.parametrize("record", ["", "[]", '{"version": 1, "files": 3}', '{"version": 9}'])
def test_a_damaged_record_vouches_for_nothing(tmp_path, record):
    write_folder(tmp_path, FIRST)
    (tmp_path / RECORD).write_text(record)
    with pytest.raises(OptionError, match="not written by this program"):
        write_folder(tmp_path, SECOND)


def test_a_record_cannot_reach_outside_its_folder(tmp_path):
    write_folder(tmp_path, FIRST)
    sums = json.loads((tmp_path / RECORD).read_text())["files"]["report.html"]
    inner = tmp_path / "inner"
    inner.mkdir()
    (inner / RECORD).write_text(json.dumps({"version": 1, "files": {"../report.html": sums}}))
    write_folder(inner, SECOND)
    assert (tmp_path / "report.html").read_bytes() == b"one"


def test_the_input_is_never_replaced(tmp_path):
    write_folder(tmp_path, FIRST)
    with pytest.raises(OptionError, match="input"):
        write_folder(tmp_path, SECOND, [tmp_path / "tables/b.csv"])
    assert contents(tmp_path) == FIRST


def test_a_file_is_not_a_folder(tmp_path):
    (tmp_path / "data.csv").write_bytes(b"mine")
    with pytest.raises(OptionError, match="is not a folder"):
        write_folder(tmp_path / "data.csv", FIRST)


@pytest.mark.parametrize("step", ["write_bytes", "replace"])
@pytest.mark.parametrize("allowed", range(4))
def test_a_run_that_stops_leaves_whole_files_and_can_be_repeated(
    tmp_path, monkeypatch, step, allowed
):
    write_folder(tmp_path, FIRST)
    real, calls = getattr(Path, step), []

    def failing(*arguments):
        calls.append(arguments)
        if len(calls) > allowed:
            raise KeyboardInterrupt
        return real(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(Path, step, failing)
        with pytest.raises(KeyboardInterrupt):
            write_folder(tmp_path, SECOND)
    left = contents(tmp_path)
    assert all(content in (FIRST[name], SECOND.get(name)) for name, content in left.items())
    assert step == "replace" or left == FIRST
    write_folder(tmp_path, SECOND)
    assert contents(tmp_path) == SECOND
