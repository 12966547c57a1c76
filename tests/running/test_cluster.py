"""A real Dask scheduler and workers on the loopback address."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest
from specimens import command

from mcrep.running.pools import cluster

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
# Each fit notes its process, and waits while the test holds the gate.
NOTED = """\
    import os, pathlib, time, helping
    pathlib.Path(helping.FOLDER, f"pid{os.getpid()}").touch()
    while pathlib.Path(helping.FOLDER, "gate").exists():
        time.sleep(0.02)
    before, after"""


@contextmanager
def dask(folder, *arguments):
    """In a folder of its own, so that it shares no file with the study."""
    line = [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK]
    with subprocess.Popen(line, cwd=folder, **QUIET) as process:
        try:
            yield process
        finally:
            process.kill()


def until(condition):
    for _ in range(1200):
        if found := condition():
            return found
        time.sleep(0.05)
    raise AssertionError("it never happened")


class Cluster:
    def __init__(self, folder, stack):
        self._folder, self._stack, file = folder, stack, folder / "scheduler.json"
        arguments = "scheduler", "--port", 0, "--scheduler-file", file
        self.scheduler = stack.enter_context(dask(folder, *arguments))
        until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def worker(self, *more):
        arguments = "worker", self.address, "--nthreads", 1, "--no-nanny", *more
        return self._stack.enter_context(dask(self._folder, *arguments))


@pytest.fixture
def farm(tmp_path_factory):
    with ExitStack() as stack:
        yield Cluster(tmp_path_factory.mktemp("cluster"), stack)


@pytest.fixture
def gated(ar1, edit):
    Path("helping.py").write_text(f"FOLDER = {os.getcwd()!r}\n")
    edit("    before, after", NOTED, "ar1.py")
    Path("gate").touch()
    return ar1


def test_a_cluster_gives_the_local_bytes_even_if_a_worker_is_killed(farm, gated, cli):
    workers = [farm.worker(), farm.worker()]
    line = command("run", *gated, "--scheduler", farm.address)
    with subprocess.Popen(line, stdout=subprocess.DEVNULL) as run:
        until(lambda: all(Path(f"pid{worker.pid}").exists() for worker in workers))
        workers[0].kill()
        Path("gate").unlink()
        assert run.wait(timeout=60) == 0
    cli("run", *gated, "--out", "local", "--cache", "other")
    assert Path("results/study.csv").read_bytes() == Path("local/study.csv").read_bytes()

    ours = ("run", "a_figarch_table1", "--replications", 2, "--only", "design=m2", "--only", "k=1")
    assert cli(*ours, "--scheduler", farm.address).exit_code == 0
    cli(*ours, "--out", "local", "--cache", "other")
    assert len({Path(f, "a_figarch_table1.csv").read_bytes() for f in ("results", "local")}) == 1


def test_a_worker_with_other_numerics_is_refused_early_or_late(farm, ar1, cli, tmp_path):
    other = tmp_path / "other_numerics.py"
    other.write_text(
        "from mcrep.running.pools.cluster import numerics\nnumerics()['numpy'] = '0.1'\n"
    )
    farm.worker("--preload", other)
    for _ in ("it joins after the run began", "it is there from the start"):
        result = cli("run", *ar1, "--scheduler", farm.address)
        assert (result.exit_code, "other numerics: numpy 0.1" in result.stderr) == (2, True)
    assert " 0 records" in cli("cache").stdout


def test_a_run_ends_without_workers_and_without_its_scheduler(farm, gated, cli, monkeypatch):
    monkeypatch.setattr(cluster, "_WORKER_WAIT", 0.1)
    result = cli("run", *gated, "--scheduler", farm.address)
    assert (result.exit_code, "no workers" in result.stderr) == (1, True)
    worker = farm.worker()
    line = command("run", *gated, "--scheduler", farm.address)
    with subprocess.Popen(line, stderr=subprocess.PIPE, text=True) as run:
        until(Path(f"pid{worker.pid}").exists)
        farm.scheduler.kill()
        errors = run.communicate(timeout=60)[1]
    assert (run.returncode, "lost the scheduler" in errors) == (1, True)
    assert "Traceback" not in errors


def test_an_address_that_nobody_answers_is_named(spec, cli, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_WAIT", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        result = cli("run", spec, "--scheduler", address)
    assert (result.exit_code, address in result.stderr) == (2, True)


def test_a_scheduler_that_falls_silent_ends_the_run(farm, monkeypatch):
    monkeypatch.setattr(cluster, "_ANSWER_WAIT", 0.3)
    monkeypatch.setattr(cluster, "_CLOSE_WAIT", 0.1)
    pool = cluster.DaskPool(farm.address)
    farm.scheduler.send_signal(signal.SIGSTOP)
    with pytest.raises(ConnectionError, match="has not answered"):
        until(lambda: not pool.capacity())  # each call returns, so the runner can see Ctrl-C
    pool.stop()
