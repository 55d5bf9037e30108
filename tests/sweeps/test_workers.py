"""A cluster of one thread, inside this process."""

import threading

import numpy as np
import pytest

import sifgrid as sg
from sifgrid.sweeps import datasets, scheduling, versions

distributed = pytest.importorskip("distributed")
A = np.linspace(1, 100, 100)
PLATE = {"solution": "center_crack", "a": A, "W": np.inf, "tension": 10}


@pytest.fixture
def client(small_chunks):
    local = {"processes": False, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.Client(n_workers=1, threads_per_worker=1, **local) as client:
        yield client


def test_a_task_may_write_a_sweep(client, tmp_path):
    def task(name):
        return sg.sweep(**PLATE, output=tmp_path / name).K.values

    for future in client.map(task, ["x.zarr", "x.nc", "x.csv"]):
        np.testing.assert_allclose(future.result(timeout=120), 10 * np.sqrt(np.pi * A))


def test_a_worker_with_another_version_is_named_before_any_task(client, tmp_path, monkeypatch):
    monkeypatch.setattr("sifgrid.version.__version__", "0.0.1")
    with pytest.raises(sg.InputError, match=r"the worker at \S+ has sifgrid 0\.0\.1, and the client has"):
        sg.sweep(**PLATE, output=tmp_path / "x.zarr")
    assert not (tmp_path / "x.zarr" / "K" / "c").exists()


def test_each_task_checks_a_worker_that_joined_late(client, tmp_path, monkeypatch):
    monkeypatch.setattr(scheduling, "check_workers", lambda client: None)
    for sender in (scheduling, datasets):
        monkeypatch.setattr(sender, "__version__", "99")
    for route in ({"output": tmp_path / "x.zarr"}, {"chunks": "auto"}):
        with pytest.raises(sg.InputError, match=f"a worker has sifgrid {versions.__version__}, and the client has"):
            sg.sweep(**PLATE, **route).compute()


def test_each_job_is_reported_on_the_calling_thread():
    seen = {}
    jobs = [(n, lambda power, n=n: n**power) for n in range(5)]
    scheduling.run_all(jobs, 2, len(jobs), lambda n, square: seen.update({n: (square, threading.get_ident())}))
    assert seen == {n: (n * n, threading.get_ident()) for n in range(5)}
