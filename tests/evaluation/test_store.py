"""A study's folder: saving, resuming, and refusing what is not the same study."""

import functools
import json
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import subspace_coint as sc
from subspace_coint.evaluation.batches import remaining
from subspace_coint.evaluation.fingerprint import fingerprint
from tests.evaluation.examples import assert_same, pair, small_study


@given(st.lists(st.lists(st.booleans(), min_size=6, max_size=6), min_size=1), st.integers(1, 9))
def test_batches_cover_each_missing_draw_once(done, size):
    done = np.array(done)
    covered = np.zeros(done.shape, int)
    for batch in remaining(done, [cell % 2 for cell in range(len(done))], [size] * len(done)):
        assert len({piece.cell % 2 for piece in batch}) == 1
        assert 0 < sum(piece.stop - piece.first for piece in batch) <= size
        for cell, first, stop in batch:
            covered[cell, first:stop] += 1
    assert np.array_equal(covered, ~done)


def test_an_interrupted_study_resumes_and_repeats_no_saved_work(tmp_path):
    calls = []

    def mine(y, rank):
        calls.append(y)
        if len(calls) == 13:
            raise KeyboardInterrupt
        if y[0, 0] > 0:
            raise ValueError("a failure, which must be stored too")
        return sc.cca(y, rank=rank)

    with pytest.raises(KeyboardInterrupt):
        small_study(["johansen", mine], out=tmp_path, batch_size=5)
    resumed = small_study(["johansen", mine], out=tmp_path, batch_size=3)
    assert len(calls) == 13 + 24 - 10
    assert_same(resumed, small_study(["johansen", mine]))
    assert_same(resumed, small_study(["johansen", mine], out=tmp_path))


def test_a_killed_process_resumes(tmp_path):
    code = (
        "import sys; from tests.evaluation.examples import small_study; "
        "small_study(out=sys.argv[1], replications=400, batch_size=1)"
    )
    root = Path(__file__).parents[2]
    with subprocess.Popen([sys.executable, "-c", code, str(tmp_path)], cwd=root) as process:
        while len(list(tmp_path.glob("batches/*.npz"))) < 5 and process.poll() is None:
            time.sleep(0.01)
        process.kill()
    assert 5 <= len(list(tmp_path.glob("batches/*.npz"))) < 800
    assert_same(small_study(out=tmp_path, replications=400), small_study(replications=400))


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"seed": 2}, "seed"),
        ({"replications": 13}, "replications"),
        ({"sizes": [61]}, "sizes"),
        ({"horizons": [1]}, "horizons"),
        ({"rank": None}, "rank"),
        ({"methods": {"johansen": {"lags": 2}, "acca": {}}}, "methods"),
        ({"designs": {"pair": pair(), "heavy": pair()}}, "designs"),
        ({"designs": {"pair": pair(1.01), "heavy": sc.Design(pair(), noise="t5")}}, "designs"),
    ],
)
def test_another_study_is_refused(tmp_path, changes, named):
    small_study(out=tmp_path)
    with pytest.raises(sc.OptionError, match=f"another study: it differs in {named}"):
        small_study(out=tmp_path, **changes)


def test_functions_are_told_apart_by_code_and_settings():
    def with_order(order):
        return lambda y, rank: sc.cca(y, rank=rank, order=order)

    functions = [
        with_order(2),
        with_order(3),
        lambda y, rank: sc.cca(y, rank=rank),
        lambda y, rank: sc.acca(y, rank=rank),
        lambda y, rank, order=2: sc.acca(y, rank=rank, order=order),
        lambda y, rank, order=3: sc.acca(y, rank=rank, order=order),
        functools.partial(with_order, 2),
        functools.partial(with_order, 3),
    ]
    assert len(set(map(fingerprint, functions))) == len(functions)
    assert fingerprint(with_order(2)) == fingerprint(functions[0])


def test_a_setting_counts_wherever_it_is_kept_and_a_counter_does_not():
    options, state = {"order": 2}, {"calls": 0}

    def mine(y, rank):
        state["calls"] += 1
        return next(sc.cca(y, rank=rank, **options) for _ in range(1))

    before = fingerprint(mine)
    state["calls"] = 5
    assert fingerprint(mine) == before
    options["order"] = 3
    assert fingerprint(mine) != before


def test_the_format_is_versioned_and_needs_no_pickle(tmp_path):
    small_study(out=tmp_path)
    assert json.loads((tmp_path / "study.json").read_text())["version"] == 1
    (path,) = tmp_path.glob("batches/*")
    with np.load(path, allow_pickle=False) as saved:
        arrays = dict(saved)
    assert arrays["version"] == 1
    assert arrays["scores"].shape == (24, 2, 11)


@pytest.mark.parametrize(
    "damage", [lambda b: b[:100], lambda b: b"", lambda b: b[:700] + bytes(20) + b[720:]]
)
def test_a_damaged_batch_is_run_again(tmp_path, damage):
    whole = small_study(out=tmp_path, batch_size=8)
    path = sorted(tmp_path.glob("batches/*"))[1]
    path.write_bytes(damage(path.read_bytes()))
    with pytest.warns(sc.CointWarning, match="damaged"):
        assert_same(small_study(out=tmp_path), whole)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("my notes", "not ours"),
        ("[1]", "not ours"),
        ('{"format": "subspace-coint study", "version": 2, "study": {}}', "version 2"),
    ],
)
def test_a_foreign_manifest_is_refused_and_kept(tmp_path, text, cause):
    (tmp_path / "study.json").write_text(text)
    with pytest.raises(sc.OptionError, match=cause):
        small_study(out=tmp_path)
    assert (tmp_path / "study.json").read_text() == text


def test_a_file_is_no_folder(tmp_path):
    (tmp_path / "taken").write_text("")
    with pytest.raises(sc.OptionError, match="cannot be written"):
        small_study(out=tmp_path / "taken")
