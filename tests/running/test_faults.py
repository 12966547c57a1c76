"""Full disks, damaged files, rival runs and code that crashes or hangs, in real processes."""

import os
import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest
from specimens import command, in_a_process

CACHE = Path(".mcrep-cache/fits.sqlite")
MANY = ("--replications", 1500)


def table(folder="results"):
    return Path(folder, "study.csv").read_bytes()


def undisturbed(cli, *arguments):
    cli("run", *arguments, "--out", "fresh", "--cache", "other")
    return table("fresh")


def on_a_disk_of(size, *arguments):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    return in_a_process("run", *arguments, "--jobs", 1, preexec_fn=limit)


def test_a_full_disk_loses_no_saved_fit_and_no_table(ar1, cli):
    cli("run", *ar1)
    before = table()
    result = on_a_disk_of(CACHE.stat().st_size + 8192, *ar1, *MANY)
    assert (result.returncode, result.stderr.count("\n")) == (1, 1)
    assert f"{CACHE}: " in result.stderr
    assert "120 of 120" in cli("status", *ar1).stdout

    result = on_a_disk_of(300, *ar1, "--replications", 20, "--out", "results")
    assert (result.returncode, "make room" in result.stderr) == (1, True)
    assert table() == before
    assert not list(Path("results").glob(".*"))

    cli("run", *ar1, *MANY)
    assert table() == undisturbed(cli, *ar1, *MANY)


@pytest.mark.parametrize("lost", [1, 100, 4096, -100])
@pytest.mark.parametrize("arguments", [("run",), ("status",), ("cache", "--prune")])
def test_a_cache_that_is_cut_short_is_named_and_kept(ar1, cli, lost, arguments):
    cli("run", *ar1)
    CACHE.write_bytes(short := CACHE.read_bytes()[:-lost])
    result = cli(*arguments, *ar1 * (arguments[0] != "cache"))
    assert (result.exit_code, f"{CACHE}: the cache is damaged" in result.stderr) == (2, True)
    assert CACHE.read_bytes() == short


def test_two_runs_can_share_a_cache(ar1, cli):
    lines = [command("run", *ar1, *MANY, "--jobs", 1, "--out", out) for out in "ab"]
    runs = [subprocess.Popen(line, stdout=subprocess.DEVNULL) for line in lines]
    assert [run.wait(timeout=120) for run in runs] == [0, 0]
    assert table("a") == table("b") == undisturbed(cli, *ar1, *MANY)


def test_code_that_always_crashes_is_retried_a_few_times(ar1, edit):
    edit("    before, after", "    import os\n    os._exit(9)\n    before, after", "ar1.py")
    result = in_a_process("run", *ar1, "--jobs", 2)
    assert (result.returncode, "workers died 3 times" in result.stderr) == (1, True)
    assert "Traceback" not in result.stderr


@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_does_not_wait_for_a_fit_that_hangs(ar1, edit, jobs):
    hang = "    import time\n    open('begun', 'w').close()\n    time.sleep(999)\n"
    edit("    before, after", f"{hang}    before, after", "ar1.py")
    with subprocess.Popen(command("run", *ar1, "--jobs", jobs), start_new_session=True) as run:
        while not Path("begun").exists():
            assert run.poll() is None
            time.sleep(0.05)
        os.killpg(run.pid, signal.SIGINT)
        assert run.wait(timeout=60) == 130


def test_a_fit_that_swallowed_ctrl_c_is_not_kept(ar1, edit, cli):
    swallow = """\
    import os, signal
    if os.path.exists("armed"):
        os.remove("armed")
        try:
            signal.raise_signal(signal.SIGINT)
        except BaseException:
            return {"rho": 99}
"""
    edit("    before, after", f"{swallow}    before, after", "ar1.py")
    Path("armed").touch()
    assert cli("run", *ar1).exit_code == 130
    cli("run", *ar1)
    assert table() == undisturbed(cli, *ar1)


def test_a_plugin_that_does_not_load_in_a_worker_is_named(ar1, edit):
    edit("import mcrep", "import mcrep; open('once', 'x').close()", "ar1.py")
    result = in_a_process("run", *ar1, "--jobs", 2)
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert "did not load in a worker: ar1.py, line 3: FileExistsError" in result.stderr
