"""What a user wrote for a release keeps working, and what they stored with it opens whole.

Commit 8b3f45f made or ran everything in `released`, and commit 07ff538 everything in
`released_07ff538`, by its `commands.txt`. Never regenerate them.
"""

import json
import runpy
import shutil
import sqlite3
import struct
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

import mcrep
from mcrep.cache.store import Store
from mcrep.plugins import marks

RELEASES = {
    "8b3f45f": Path(__file__).parent / "released",
    "07ff538": Path(__file__).parent / "released_07ff538",
}
SERIES = [case for at in RELEASES.values() for case in json.loads((at / "series.json").read_text())]
PLUGINS = ("--plugin", "plugin.py", "--plugin", "wrapper.py")


of_each = pytest.mark.parametrize("release", RELEASES)
of_07ff538 = pytest.mark.parametrize("release", ["07ff538"])


@pytest.fixture
def release():
    return "8b3f45f"


@pytest.fixture(autouse=True)
def released(release, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RELEASES[release], tmp_path / "released"))
    before = dict(marks.FROM_PYTHON)
    yield
    marks.FROM_PYTHON.clear()
    marks.FROM_PYTHON.update(before)


@of_each
def test_the_cache_opens_whole():
    with closing(sqlite3.connect("cache/fits.sqlite")) as database:
        rows = database.execute(
            "SELECT key, replication, status, names, numbers, message FROM records"
            " JOIN tasks ON tasks.id = task JOIN layouts ON layouts.id = layout"
        ).fetchall()
    with Store(Path("cache")) as store:
        read = {(t.key, i): record for t in store.tasks() for i, record in store.read(t, 0, 999)}
    assert len(read) == len(rows) > 30
    for key, replication, status, names, numbers, message in rows:
        record = read[key, replication]
        assert (record.status, record.message) == (status, message)
        assert list(record.values) == json.loads(names)
        assert struct.pack(f"<{len(record.values)}d", *record.values.values()) == numbers


@pytest.mark.parametrize(("cache", "computed"), [("cache", 0), ("empty", 20)])
def test_a_plugins_fits_are_reused_and_are_what_it_would_compute_now(cli, cache, computed):
    cli("cache", "--cache", "cache", "--prune", *PLUGINS)
    result = cli("run", "own.yaml", *PLUGINS, "--cache", cache, "--out", "now")
    assert f"{computed} fits computed, {20 - computed} from the cache" in result.stderr
    then = pd.read_csv("results/own.csv")
    pd.testing.assert_frame_equal(pd.read_csv("now/own.csv")[then.columns], then, rtol=1e-9)


def test_the_fits_of_a_plugin_that_calls_ours_are_outdated(cli):
    def stale(*plugins):
        return int(cli("cache", "--cache", "cache", *plugins).stdout.split(", ")[2].split()[0])

    assert stale(*PLUGINS) == stale() + 3


@pytest.mark.parametrize("name", ["ours", "real"])
def test_the_specs_run_on_that_cache_and_keep_their_columns(cli, name):
    assert cli("run", f"{name}.yaml", *PLUGINS, "--cache", "cache", "--out", "now").exit_code == 0
    then, now = (pd.read_csv(f"{folder}/{name}.csv") for folder in ("results", "now"))
    assert list(now)[: len(then.columns)] == list(then)
    assert list(now.statistic) == list(then.statistic)


@of_each
def test_the_results_folder_is_reported_whole(cli):
    stored = {path: path.read_bytes() for path in Path("results").rglob("*.*")}
    assert cli("report", "--out", "results").exit_code == 0
    assert {path: path.read_bytes() for path in stored} == stored
    pages = " ".join(page.read_text(encoding="utf-8") for page in Path("results").rglob("*.md"))
    for path in stored:
        if path.parent.name == "explained":
            assert f"explained/{path.stem}.md" in pages
        elif path.suffix == ".json":
            report = json.loads(stored[path])["report"]
            assert path.stem in pages
            assert all(f"{path.stem}.{chart['name']}.png" in pages for chart in report["charts"])


@of_07ff538
def test_the_commands_run_on_that_cache_and_give_the_tables_that_they_gave(cli):
    then = {path: pd.read_csv(path) for path in Path("results").rglob("*.csv")}
    typed, _ = Path("paper.yaml").read_bytes().split(b"readings:")
    for command in Path("commands.txt").read_text().splitlines():
        assert cli(*command.split()).exit_code == 0, command
    assert Path("paper.yaml").read_bytes().startswith(typed)
    for path, old in then.items():
        new = pd.read_csv(path)
        assert list(new)[: len(old.columns)] == list(old), path
        if path.parent.name != "explained":
            assert list(new.statistic) == list(old.statistic), path
        if path.stem == "own":
            assert list(new.value) == pytest.approx(list(old.value), rel=1e-9, nan_ok=True)


@of_07ff538
def test_a_recorded_reading_gives_its_table_from_that_cache(cli):
    result = cli("run", "paper.yaml", *PLUGINS[:2], "--cache", "cache", "--reading", "searched")
    assert "0 fits computed, 400 from the cache" in result.stderr
    then = pd.read_csv(RELEASES["07ff538"] / "results/paper.searched.csv")
    now = pd.read_csv("results/paper.searched.csv")
    pd.testing.assert_frame_equal(now[then.columns], then, rtol=1e-9)


@of_each
def test_the_script_finds_what_it_found(capsys):
    runpy.run_path("script.py", run_name="__main__")
    now, then = json.loads(capsys.readouterr().out), json.loads(Path("script.json").read_text())
    for new, old in zip(tables(now["columns"]), tables(then["columns"]), strict=True):
        assert new[: len(old)] == old
    for name, numbers in then["numbers"].items():
        searched = name in ("fit", "paths")  # a better search may end a little elsewhere
        assert now["numbers"][name] == pytest.approx(numbers, rel=1e-2 if searched else 1e-7), name


def tables(columns):
    return columns.values() if isinstance(columns, dict) else [columns]


def ends(x):
    return {"first": x[0], "last": x[-1], "size": abs(x).sum()}


@pytest.mark.parametrize("case", SERIES, ids=lambda case: f"{case['model']} {case['settings']}")
def test_a_seed_gives_the_series_that_it_gave(case):
    model, settings, params, design = (case[k] for k in ("model", "settings", "params", "design"))
    drawn = mcrep.simulate(model, 200, params, design=design, seed=1, **settings)
    assert list(ends(drawn.returns).values()) == pytest.approx(case["simulate"], rel=1e-8)

    spec = {"seed": 1, "replications": 2, "grid": {"T": 200}, "fit": {"model": "ends"}}
    spec["dgp"] = {"model": model, "params": params, **settings}
    spec["table"] = {"show": {"first": "mean", "last": "mean", "size": "mean"}}
    if design:
        spec["grid"]["design"], spec["designs"] = "m", {"m": design}
    Path("series.yaml").write_text(json.dumps(spec))
    mcrep.estimator(ends)
    assert list(mcrep.run("series.yaml", jobs=1).value) == pytest.approx(case["study"], rel=1e-8)
