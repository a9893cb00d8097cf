"""Cores and clusters give the results of one process."""

import os
import socket
import threading
import tracemalloc

import pandas as pd
import pytest

import subspace_coint as sc
from subspace_coint.evaluation import workers
from tests.evaluation.examples import assert_same, pair, small_study


def test_cores_change_nothing():
    methods = {"acca": "acca", "mine": lambda y, rank: sc.cca(y, rank=rank, order=2).model}
    assert_same(small_study(methods, jobs=2, batch_size=5), small_study(methods))
    y = sc.datasets.us_macro()
    one, two = (sc.backtest(y, methods, step=20, jobs=jobs).errors for jobs in (1, 2))
    pd.testing.assert_frame_equal(one, two, check_exact=True)


def test_a_method_that_cannot_be_sent_is_named():
    lock = threading.Lock()
    with pytest.raises(sc.OptionError, match="cannot be sent"):
        small_study([lambda y, rank: lock], jobs=2)


def test_a_cluster_that_loses_a_worker_changes_nothing(tmp_path):
    distributed = pytest.importorskip("distributed")
    marker, parent = str(tmp_path / "lost"), os.getpid()

    def fatal_once(y, rank):
        if os.getpid() != parent and y[0, 0] > 0:
            try:
                os.close(os.open(marker, os.O_CREAT | os.O_EXCL))
                os._exit(1)
            except FileExistsError:
                pass
        return sc.cca(y, rank=rank)

    methods = ["johansen", fatal_once]
    local = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster:
        address = cluster.scheduler_address
        study = small_study(methods, scheduler=address, batch_size=2, out=tmp_path / "out")
        with distributed.Client(cluster, set_as_default=False) as client:
            assert_same(small_study(scheduler=client, batch_size=5), small_study())
    assert (tmp_path / "lost").exists()
    assert_same(study, small_study(methods))


def test_a_silent_scheduler_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "_CONNECT_SECONDS", 0.2)
    # Bound and never listening, so the port is ours and nothing can answer.
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(sc.OptionError, match="No Dask scheduler answers"):
            small_study(scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")


def test_memory_grows_by_the_scores_alone():
    def peak(replications):
        tracemalloc.start()
        small_study(["johansen"], {"pair": pair()}, replications=replications, batch_size=100)
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(100)
    # A draw's scores take 44 bytes, and its data over 4,000.
    assert peak(2200) - peak(200) < 2000 * 200
