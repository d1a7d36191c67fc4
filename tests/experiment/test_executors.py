"""Dask, with a real scheduler and real worker processes on loopback."""

import shutil
import subprocess
from contextlib import closing

import pytest

from eldlab import load_system, solve
from eldlab.algorithms import AAA
from eldlab.errors import ClusterError
from eldlab.experiment.executors import Dask
from eldlab.experiment.job import Job, Settings
from support import ROOT, assert_refused, free_port, listening, wait_until

pytestmark = pytest.mark.slow


@pytest.fixture
def cluster(spawn, tmp_path_factory):
    """The scheduler's address, and the scheduler and two workers, run in a folder of their own."""
    port = free_port()
    options = {"cwd": tmp_path_factory.mktemp("remote")}
    address = f"tcp://127.0.0.1:{port}"
    options["stdout"] = subprocess.DEVNULL
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    scheduler = spawn("-m", "dask", "scheduler", "--port", port, *local, **options)
    worker = ["-m", "dask", "worker", address, "--nthreads", 1, "--no-nanny", *local]
    workers = [spawn(*worker, **options) for _ in range(2)]
    wait_until(lambda: listening(port))
    return address, scheduler, workers


def test_a_users_own_files_reach_the_workers(cluster, command, write):
    address, _, _ = cluster
    write("units.csv", (ROOT / "src/eldlab/data/systems/ieee13/units.csv").read_text())
    write("mine.py", (ROOT / "examples/my_de.py").read_text())
    own_files = "system=file system.units=units.csv demand=1800 algo=mine.py trials=4 budget=999"
    local = command(own_files).result
    remote = command(f"{own_files} executor=dask executor.address={address}").result
    assert [t["dispatch"] for t in remote["trials"]] == [t["dispatch"] for t in local["trials"]]


def test_costs_equal_the_threads_while_workers_die(cluster):
    address, scheduler, workers = cluster
    job = Job(load_system("ieee40"), AAA(), Settings(trials=12, budget=200_000))
    with closing(Dask(address, None, patience=60)) as executor:
        executor._client.wait_for_workers(2, timeout=60)
        endless = Job(job.system, job.method, Settings(budget=10**15))
        with executor.running(endless, range(2)):  # leaving must free the workers for what follows
            wait_until(lambda: all(executor._client.processing().values()))
        with executor.running(job, range(12)) as finishing:
            trials = [next(finishing)]
            workers[0].kill()
            trials += finishing
        costs = [trial.cost for trial in sorted(trials, key=lambda trial: trial.index)]
        assert costs == solve(job.system, job.method, trials=12, budget=200_000).values.tolist()

        workers[1].kill()
        executor._patience = 1  # only now: on a busy machine, connecting can take longer
        with pytest.raises(ClusterError, match="no workers"), executor.running(job, [0]) as stuck:
            list(stuck)
        scheduler.kill()
        with pytest.raises(ClusterError, match="scheduler"), executor.running(job, [0]) as stuck:
            list(stuck)


def test_a_client_that_fails_to_close_does_not_hide_the_cause(cluster, monkeypatch):
    address, _, _ = cluster
    executor = Dask(address, None, patience=10)
    really_close = executor._client.close

    def close_as_when_already_closing():
        really_close()
        raise RuntimeError("Cannot change state of expiring Timeout")

    with monkeypatch.context() as patch:
        patch.setattr(executor._client, "close", close_as_when_already_closing)
        with pytest.raises(ClusterError, match="the cause"), closing(executor):
            raise ClusterError("the cause")


def test_a_local_cluster(command):
    line = "system=ieee6 trials=40 budget=500"  # more than are queued at once
    on_dask = command(f"{line} executor=dask workers=1").result
    assert len(on_dask["trials"]) == 40
    assert on_dask["best"]["dispatch"] == command(line).result["best"]["dispatch"]


@pytest.mark.skipif(not shutil.which("octave"), reason="Octave is not installed")
def test_a_matlab_file_on_a_cluster(command):
    line = f"system=ieee6 trials=2 budget=200 algo={ROOT}/examples/jaya.m"
    on_dask = command(f"{line} executor=dask workers=1").result
    assert on_dask["best"]["dispatch"] == command(line).result["best"]["dispatch"]


def test_a_scheduler_that_is_not_there(command):
    address = f"tcp://127.0.0.1:{free_port()}"
    outcome = command(f"executor=dask executor.address={address} executor.patience=0.2")
    assert_refused(outcome, "Cannot reach the Dask scheduler")
