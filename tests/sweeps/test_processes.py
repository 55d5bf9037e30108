"""Real runs, killed and resumed; and a real scheduler, on loopback."""

import re
import subprocess
import sys
import time

import numpy as np
import psutil
import pytest
import xarray as xr

import sifgrid as sg
from tests.support import assert_same_bits, start_python
from tests.sweeps.kinds import KINDS

distributed = pytest.importorskip("distributed")

STUDY = """
solution = "surface_crack"
output = "result.zarr"
[inputs]
"a/c" = { start = 0.25, stop = 2.25, num = 65 }
"a/t" = { start = 0, stop = 1, num = 129 }
"c/W" = [0, 0.1]
phi_deg = { start = 0, stop = 90, step = 2 }
"""
# From inside, since Windows sends Ctrl-C only to a whole console.
CTRL_C_AFTER_10_CHUNKS = """
from sifgrid.sweeps.zarr_store import Journal
add = Journal.add
Journal.add = lambda *args: (add(*args), len(list(args[0].records())) == 10 and signal.raise_signal(signal.SIGINT))
"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "study.toml").write_text(STUDY)
    return tmp_path


def start(folder, *options, prelude=""):
    """The command, with chunks so small that there are 195."""
    arguments = ["sifgrid", "run", str(folder / "study.toml"), *options]
    code = f"""
import signal, sys, sifgrid.cli, sifgrid.sweeps.plan
signal.signal(signal.SIGINT, signal.default_int_handler)
sifgrid.sweeps.plan.Plan.cost = sifgrid.sweeps.plan.Cost(chunk=4096)
sys.argv = {arguments!r}
{prelude}
sifgrid.cli.main()
"""
    return start_python(code)


def wait_until(condition, *processes):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline and all(process.poll() is None for process in processes)
        time.sleep(0.002)


def chunks_done(folder):
    journal = folder / "result.zarr" / "status" / "journal.jsonl"
    return journal.read_bytes().count(b"\n") if journal.exists() else 0


def finish(folder, run):
    out, err = run.communicate(timeout=300)
    assert run.returncode == 0, err
    axes = {"a_over_c": np.linspace(0.25, 2.25, 65), "a_over_t": np.linspace(0, 1, 129), "c_over_W": [0, 0.1]}
    eager = sg.sweep("surface_crack", **axes, phi_deg=np.arange(0, 91, 2))
    found = xr.open_zarr(folder / "result.zarr", chunks=None)
    assert_same_bits(found, eager)
    assert found.state == "complete" and found.study == STUDY
    assert re.search(rf"^valid +{(eager.status == 1).sum().item():,} ", out, re.MULTILINE)
    return out


@pytest.mark.slow
def test_interrupted_then_killed_then_finished(folder):
    done = 0
    for is_killed in (False, True):
        run = start(folder, prelude="" if is_killed else CTRL_C_AFTER_10_CHUNKS)
        if is_killed:
            wait_until(lambda goal=done + 10: chunks_done(folder) >= goal, run)
            run.kill()
        err = run.communicate(timeout=120)[1]
        assert run.returncode and "Traceback" not in err
        assert xr.open_zarr(folder / "result.zarr").state == "unfinished"
        done = chunks_done(folder)
    reused = int(re.search(r"(\d+) of 195 chunks were already there", finish(folder, start(folder)))[1])
    assert done - 1 <= reused <= done


@pytest.mark.slow
def test_a_write_that_the_system_refuses(folder):
    pytest.importorskip("resource", reason="Windows cannot limit the size of a process's files")
    run = start(folder, prelude="import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (16_000, 16_000))")
    err = run.communicate(timeout=300)[1]
    assert run.returncode == 1 and "run the command again" in err and "Traceback" not in err
    finish(folder, start(folder))


@pytest.mark.slow
def test_two_runs_at_once(folder):
    first = start(folder)
    wait_until(lambda: chunks_done(folder), first)
    psutil.Process(first.pid).suspend()
    second = start(folder, "--overwrite")
    err = second.communicate(timeout=300)[1]
    psutil.Process(first.pid).resume()
    assert second.returncode == 2 and "another run is writing" in err
    finish(folder, first)


@pytest.mark.slow
@pytest.mark.cluster
def test_a_local_cluster(folder):
    finish(folder, start(folder, "--workers", "2"))


@pytest.mark.slow
@pytest.mark.cluster
def test_a_real_scheduler_loses_a_worker(folder):
    def dask(role, *arguments):
        common = [
            "--host",
            "127.0.0.1",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
            "--scheduler-file",
            file,
        ]
        return subprocess.Popen([sys.executable, "-m", "dask", role, *common, *arguments], stderr=subprocess.DEVNULL)

    file = folder / "scheduler.json"
    processes = [dask("scheduler", "--port", "0"), *(dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(2))]
    try:
        wait_until(file.exists, *processes)
        with distributed.Client(scheduler_file=file, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            processes.append(run := start(folder, "--scheduler", client.scheduler.address))
            wait_until(lambda: chunks_done(folder) >= 10, *processes)
            assert all(client.processing().values())
            processes[1].kill()
            finish(folder, run)
            assert len(client.nthreads()) == 1
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.slow
@pytest.mark.cluster
def test_an_active_client_is_used_and_gives_the_same_bits(tmp_path, small_chunks):
    small_chunks(400)
    with distributed.Client(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as client:
        for number, inputs in enumerate(KINDS.values()):
            eager = sg.sweep(**inputs)
            assert_same_bits(sg.sweep(**inputs, output=tmp_path / f"{number}.zarr").compute(), eager)
            assert_same_bits(sg.sweep(**inputs, chunks="auto").compute(), eager)
        before = client.run(lambda dask_worker: dask_worker.state.executed_count)
        sg.sweep(**KINDS["plain"], output=tmp_path / "last.nc")
        assert client.run(lambda dask_worker: dask_worker.state.executed_count) != before
