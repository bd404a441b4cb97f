"""The same results in one process, in several, and on a Dask cluster that loses a worker."""

import os
import signal
from functools import partial

import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster

import tocsin
from tests.simulated_regions import as_counts, region_means

DAYS = pd.date_range("2018-01-01", periods=800)
COUNTS = as_counts(np.random.default_rng(1).poisson(region_means(np.arange(1, 25), DAYS)), DAYS)
monitor = partial(tocsin.monitor_groups, COUNTS, arl0=20)  # frequent false alarms are quick to set


@pytest.fixture(scope="module")
def alone():
    return monitor(workers=1).to_dict()


def test_two_processes(alone):
    assert monitor(workers=2).to_dict() == alone


def test_dask_also_when_a_worker_is_killed_midway(alone):
    settings = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **settings) as cluster, Client(cluster) as client:
        address, victims = cluster.scheduler_address, list(client.run(os.getpid).values())[:1]
        assert monitor(scheduler=address).to_dict() == alone

        def kill_one(done, message):
            if done > 0.3 and victims:
                os.kill(victims.pop(), signal.SIGKILL)

        assert monitor(scheduler=address, progress=kill_one).to_dict() == alone
        assert not victims


def test_a_scheduler_with_no_workers_is_not_waited_for(monkeypatch):
    monkeypatch.setattr("tocsin.regions.workers._CONNECT_SECONDS", 2)
    with (
        LocalCluster(host="127.0.0.1", n_workers=0, dashboard_address=None) as cluster,
        pytest.raises(tocsin.InputError, match="has no workers"),
    ):
        monitor(scheduler=cluster.scheduler_address)
