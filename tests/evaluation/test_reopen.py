"""A stored study opens without its designs and methods, in this release and in every later one."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import subspace_coint as sc
from tests.evaluation.examples import assert_same, small_study

# Written by earlier releases, each beside the tables that it gave then. Never remake them.
SAVED = sorted(path.parent for path in Path(__file__).parent.glob("saved/*/study.json"))


@pytest.mark.parametrize("folder", SAVED, ids=lambda folder: folder.name)
def test_a_frozen_study_gives_the_tables_that_it_gave(folder):
    study = sc.load_study(folder)
    for name in ("table", "failures"):
        frozen = pd.read_csv(folder / f"{name}.csv")
        assert len(frozen) > 0
        found = getattr(study, name)[frozen.columns]
        pd.testing.assert_frame_equal(found, frozen, check_dtype=False, rtol=1e-10)
    assert "Differences from acca" in study.summary()
    assert study.plot()


def test_every_version_of_the_format_has_a_frozen_study(tmp_path):
    small_study(out=tmp_path, replications=1)
    *frozen, now = (json.loads((f / "study.json").read_text()) for f in [*SAVED, tmp_path])
    assert {record["version"] for record in frozen} == set(range(1, now["version"] + 1))


def test_a_reopened_study_is_the_one_that_ran(tmp_path):
    methods = {"johansen": {"rank": None}, "cca": {"replications": 5, "designs": ["pair"]}}
    ran = small_study(methods, out=tmp_path, sizes=[50, 60], baseline="cca", batch_size=7)
    files = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*")}
    opened = sc.load_study(str(tmp_path))
    assert_same(opened, ran)
    assert opened.summary() == ran.summary()
    pd.testing.assert_frame_equal(opened.scores("heavy", 50), ran.scores("heavy", 50))
    assert {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*")} == files


def test_an_unfinished_study_opens_and_says_so(tmp_path):
    whole = small_study(out=tmp_path, sizes=[50, 60], batch_size=8)
    for path in sorted(tmp_path.glob("batches/*"))[1:]:
        path.unlink()
    with pytest.warns(sc.CointWarning, match="8 of 48 draws"):
        part = sc.load_study(tmp_path)
    assert "unfinished" in part.summary()
    assert set(part.table["count"]) == {8}
    scores = part.scores("pair", 50)
    pd.testing.assert_frame_equal(scores, whole.scores("pair", 50).loc[scores.index])


def test_a_study_by_another_release_opens_but_does_not_resume(tmp_path):
    ran = small_study(out=tmp_path)
    manifest = tmp_path / "study.json"
    manifest.write_text(manifest.read_text().replace(f'"{sc.__version__}"', '"0.0.1"'))
    assert_same(sc.load_study(tmp_path), ran)
    with pytest.raises(sc.OptionError, match=r"release 0\.0\.1.*load_study"):
        small_study(out=tmp_path)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:200], "damaged"),
        (lambda text: text.replace('"true_mspe"', '"other"'), "damaged"),
        (lambda text: text.replace('"baseline": "acca"', '"baseline": "x"'), "damaged"),
        (lambda text: text.replace('"version": 1', '"version": 99'), "Upgrade"),
    ],
)
def test_a_bad_manifest_is_explained(tmp_path, change, message):
    shutil.copytree(SAVED[0], tmp_path, dirs_exist_ok=True)
    (tmp_path / "study.json").write_text(change((tmp_path / "study.json").read_text()))
    with pytest.raises(sc.DataError, match=message):
        sc.load_study(tmp_path)


def test_a_folder_with_no_results_is_explained(tmp_path):
    with pytest.raises(sc.DataError, match="Give the folder that a study was saved in"):
        sc.load_study(tmp_path)
    shutil.copy(SAVED[0] / "study.json", tmp_path)
    with pytest.raises(sc.DataError, match="no finished batch"):
        sc.load_study(tmp_path)
