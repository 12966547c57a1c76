"""Real processes and real signals."""

import json
import os
import signal
import sqlite3
import subprocess
import sys
import time
import zipfile
from contextlib import closing, suppress
from pathlib import Path

import psutil
import pytest
from specimens import SPEC, command, in_a_process

import mcrep
from mcrep import shipped
from mcrep.running.pools.local import default_jobs

ROOT = Path(__file__).parents[2]
REPLICATIONS = 100
# Saves at once, so that a short run can be stopped halfway.
EAGER = "import mcrep.cache.store as s, mcrep.cli.main as m; s._SAVE_EVERY = 0; m.main()"


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("undisturbed")
    (folder / "study.yaml").write_text(SPEC, encoding="utf-8")
    mcrep.run(folder / "study.yaml", replications=REPLICATIONS, jobs=1, out=folder, cache=folder)
    return (folder / "study.csv").read_bytes()


def stored():
    with (
        suppress(sqlite3.Error),
        closing(sqlite3.connect("file:.mcrep-cache/fits.sqlite?mode=ro", uri=True)) as cache,
    ):
        return cache.execute("SELECT count(*) FROM records").fetchone()[0]
    return 0


@pytest.fixture
def halfway(spec):
    """A run on two workers that has saved some of their fits, and its child processes."""
    arguments = ["run", str(spec), "--replications", str(REPLICATIONS), "--jobs", "2"]
    pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        [sys.executable, "-c", EAGER, *arguments], start_new_session=True, **pipes
    ) as run:
        while stored() < 50:
            assert run.poll() is None, run.stderr.read()
            time.sleep(0.02)
        yield run, psutil.Process(run.pid).children(recursive=True)
        with suppress(ProcessLookupError):
            os.killpg(run.pid, signal.SIGKILL)


def workers(children):
    return [child for child in children if "LokyProcess" in " ".join(child.cmdline())]


def all_end(processes):
    for _ in range(600):
        with suppress(psutil.NoSuchProcess):
            if not any(p.is_running() and p.status() != psutil.STATUS_ZOMBIE for p in processes):
                return True
        time.sleep(0.05)
    return False


def resumed(spec, cli):
    assert cli("run", spec, "--replications", REPLICATIONS).exit_code == 0
    fits = json.loads(Path("results/study.json").read_text())["fits"]
    assert 0 < fits["computed"] <= fits["needed"] - 50
    return Path("results/study.csv").read_bytes()


def test_two_workers_give_the_bytes_of_one(spec, undisturbed):
    result = in_a_process("run", spec, "--replications", REPLICATIONS, "--jobs", 2)
    assert result.returncode == 0
    assert Path("results/study.csv").read_bytes() == undisturbed


def test_kill_9_leaves_no_worker_and_the_run_resumes(spec, cli, halfway, undisturbed):
    run, children = halfway
    run.kill()
    assert all_end(children)
    assert resumed(spec, cli) == undisturbed


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_of_the_whole_group_saves_and_exits_130(
    spec, cli, halfway, undisturbed, number
):
    run, children = halfway
    os.killpg(run.pid, number)
    _, errors = run.communicate(timeout=60)
    assert (run.returncode, "Traceback" in errors) == (130, False)
    assert all_end(children)
    assert not Path("results/study.csv").exists()
    assert resumed(spec, cli) == undisturbed


def test_a_killed_workers_share_is_redone(halfway, undisturbed):
    run, children = halfway
    workers(children)[0].kill()
    assert run.wait(timeout=120) == 0
    assert Path("results/study.csv").read_bytes() == undisturbed


def test_slurm_caps_the_default_number_of_workers(monkeypatch):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "1")
    assert default_jobs() == 1


def test_help_imports_neither_numba_nor_pandas():
    python, *arguments = command("--help")
    result = subprocess.run(
        [python, "-X", "importtime", *arguments], capture_output=True, text=True
    )
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert (result.returncode, "typer" in imported) == (0, True)
    assert not imported & {"numba", "pandas", "numpy"}


def test_kernels_run_where_no_cache_can_be_written():
    script = (
        "import numba.core.caching as c; c.CacheImpl._locator_classes = []\n"
        "import numpy; from mcrep.estimation.likelihood.step import dot\n"
        "print(dot(numpy.ones(3), numpy.ones(3)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "3.0\n"


def test_the_wheel_carries_the_specs_and_the_published_values(tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path)
    script = "from mcrep.shipped import *; print(*specs().values(), *published_tables().values())"
    found = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True).split()
    assert len(found) == len(shipped.specs()) + 36
    assert all(Path(path).is_relative_to(tmp_path) for path in found)
