"""From a spec to its table, in this process."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mcrep
from mcrep.cache.record import Record
from mcrep.cache.store import Store, Task
from mcrep.estimation.likelihood.estimator import Estimator
from mcrep.running.samples import Series
from mcrep.spec.source import SpecFile
from mcrep.spec.study import load_study

SWITCHING = """\
seed: 1
replications: 4
grid: {T: 600}
dgp: {model: mrs-garch, params: {omega1: 0.1, omega2: 2, alpha1: 0.1, alpha2: 0.1, beta1: 0.6,
      beta2: 0.6, p11: 0.98, p22: 0.98, nu: 6}}
fit: {model: 2s-figarch, derived: {gap: omega2 - omega1}}
table: {show: {nu: [coverage], gap: [bias], bds3: [mean], li_mak: [mean]}}
"""


def table(folder="results", stem="study"):
    return Path(folder, f"{stem}.csv").read_bytes()


def computed(stem="study"):
    return json.loads(Path("results", f"{stem}.json").read_text())["fits"]["computed"]


def drawn(spec, cell, count):
    series = Series(SpecFile(spec).default.seed, cell.process)
    return [cell.process.draw(series.generator(i)).returns for i in range(count)]


def test_the_table_summarises_fits_that_can_be_made_by_hand(spec):
    frame = mcrep.run(spec, jobs=1, only={"T": 400, "d": 0.45, "k": 1})
    cell = load_study(SpecFile(spec)).cells[-1]
    d = np.array(
        [mcrep.fit(r, "hyegarch", p=0, q=0, k=1).params["d"] for r in drawn(spec, cell, 6)]
    )
    assert list(frame.value) == pytest.approx(
        [d.mean() - 0.45, np.sqrt(np.mean((d - 0.45) ** 2)), d.std()]
    )
    assert (
        ",".join(frame) == "T,design,d,k,model,parameter,statistic,value,mcse,n,published,z,verdict"
    )
    assert not Path("results").exists()


def test_tests_errors_and_formulas_come_from_the_same_fits(spec):
    spec.write_text(SWITCHING)
    values = mcrep.run(spec, jobs=1).set_index("parameter").value
    series = drawn(spec, load_study(SpecFile(spec)).cells[0], 4)
    fits = [mcrep.fit(returns, "2s-figarch") for returns in series]
    bds = [
        mcrep.diagnostics.bds(r / np.sqrt(f.variance), 3).statistic
        for r, f in zip(series, fits, strict=True)
    ]
    assert values["bds3"] == pytest.approx(np.mean(bds))
    assert values["gap"] == pytest.approx(
        np.mean([f.params["omega2"] - f.params["omega1"] - 1.9 for f in fits])
    )
    assert values["nu"] == np.mean(
        [abs(f.params["nu"] - 6) <= 1.96 * f.std_errors["nu"] for f in fits]
    )


def test_a_first_stage_is_fitted_once_for_all_tables(spec, cli):
    spec.write_text(SWITCHING)
    cli("run", spec, "--out", "fresh", "--cache", "other")
    Path("first.yaml").write_text(SWITCHING.replace("2s-figarch", "mrs-garch"))
    cli("run", "first.yaml")
    cli("run", spec)
    assert (computed("first"), computed()) == (8, 8)  # garch, mrs-garch; then figarch, 2s-figarch
    assert table() == table("fresh")


def test_a_top_up_computes_only_the_new_replications(spec, cli):
    cli("run", spec, "--out", "fresh", "--cache", "other")
    cli("run", spec, "--replications", 4)
    assert "study: 32 of 48 fits done (66%)" in cli("status", spec).stdout
    cli("run", spec)
    assert (computed(), table()) == (16, table("fresh"))


def test_a_cached_rerun_fits_nothing_whatever_the_specs_name(spec, cli, monkeypatch):
    cli("run", spec)
    monkeypatch.setattr(Estimator, "fit", None)
    cli("run", spec.rename("renamed.yaml"))
    assert (computed("renamed"), table(stem="renamed")) == (0, table())


@pytest.mark.parametrize(
    ("old", "new", "fits"),
    [
        ("seed: 7", "seed: 8", 48),
        ("[0.25, 0.45]", "[0.45, 0.3]", 24),
        ("tau: 0.5,", "tau: 0.6,", 48),
    ],
)
def test_an_edited_spec_gives_the_table_of_a_fresh_run(spec, edit, cli, old, new, fits):
    cli("run", spec)
    edit(old, new)
    cli("run", spec)
    cli("run", spec, "--out", "fresh", "--cache", "other")
    assert (computed(), table()) == (fits, table("fresh"))


def test_a_new_revision_does_not_reuse_old_fits(spec, cli, monkeypatch):
    cli("run", spec)
    monkeypatch.setattr("mcrep.estimation.likelihood.estimator.REVISION", 999)
    assert "study: 0 of 48" in cli("status", spec).stdout


def test_every_estimator_sees_the_same_series_and_other_designs_do_not(spec):
    first, same, other = (drawn(spec, cell, 2) for cell in load_study(SpecFile(spec)).cells[:3])
    assert np.array_equal(first, same)
    assert abs(np.corrcoef(np.sign([*first, other[0]]))[0, 1:]).max() < 0.25


@pytest.mark.parametrize("reduction", [("--replications", 2), ("--only", "T=300")])
def test_a_reduced_run_says_so_and_leaves_a_fuller_table_alone(spec, cli, reduction):
    assert "educed" not in cli("run", spec).stdout
    full, result = table(), cli("run", spec, *reduction)
    assert "Reduced run" in result.stdout
    assert "Left the fuller table" in result.stderr
    assert table() == full
    cli("run", spec, *reduction, "--out", "results")
    assert table() != full
    assert "Reduced run" in Path("results/study.tex").read_text(encoding="utf-8")


def test_a_full_run_of_a_spec_made_smaller_replaces_the_old_table(spec, edit, cli):
    cli("run", spec)
    edit("replications: 6", "replications: 3")
    cli("run", spec)
    assert set(pd.read_csv("results/study.csv").n) == {3}


def test_each_reading_has_its_own_files(spec, cli):
    cli("run", spec, "--reading", "all", "--replications", 2)
    names = {
        f"study{reading}.{kind}"
        for reading in ("", ".known")
        for kind in ("csv", "md", "tex", "json")
    }
    assert {path.name for path in Path("results").iterdir()} == names


def test_without_a_layout_every_estimate_with_a_truth_is_shown(spec, edit):
    edit("table:\n  panels: T\n  rows: k\n  columns: d\n  show: {d: [bias, rmse, se]}\n", "")
    frame = mcrep.run(spec, jobs=1, replications=2, reading="known")
    assert set(frame.parameter) == {"d", "theta", "gamma", "nu"}


def test_series_that_explode_are_failed_fits_and_are_not_redrawn(spec, cli):
    spec.write_text(
        "seed: 1\nreplications: 3\ngrid: {T: 200}\nfit: {model: garch}\n"
        "dgp: {model: garch, params: {omega: 1, alpha: 9, beta: 0.9, nu: 5}}"
    )
    result = cli("run", spec)
    assert "3 failed" in result.stdout
    assert "NaN, infinite" in " ".join(result.stdout.split())
    assert set(pd.read_csv("results/study.csv").n) == {0}


def test_status_does_not_create_a_cache(spec, cli):
    assert "study.known: 0 of 48" in cli("status", spec).stdout
    assert not Path(".mcrep-cache").exists()


@pytest.mark.parametrize("option", ["--out", "--cache"])
def test_an_unusable_folder_is_found_before_the_work(spec, cli, monkeypatch, option):
    monkeypatch.setattr(Estimator, "fit", None)
    result = cli("run", spec, option, spec / "below")
    assert (result.exit_code, option in result.stderr) == (2, True)


@pytest.mark.parametrize("fault", ["damaged", "format 99", "locked"])
def test_an_unusable_cache_is_named_and_left_alone(spec, cli, monkeypatch, fault):
    cli("run", spec, "--replications", 4)
    path = Path(".mcrep-cache/fits.sqlite")
    monkeypatch.setattr("mcrep.cache.store._LOCK_WAIT", 0.01)
    with closing(sqlite3.connect(path, isolation_level=None)) as other:
        if fault == "damaged":
            path.write_bytes(path.read_bytes()[:5000])
        elif fault == "format 99":
            other.execute("PRAGMA user_version = 99")
        before = path.read_bytes()
        if fault == "locked":
            other.execute("BEGIN EXCLUSIVE")
        result = cli("run", spec)
    assert result.exit_code == 2
    assert str(path) in result.stderr
    assert fault in result.stderr
    assert path.read_bytes() == before


def test_a_cache_of_format_1_opens(tmp_path):
    with closing(sqlite3.connect(tmp_path / "fits.sqlite")) as database:
        database.executescript(
            (Path(__file__).parents[1] / "reference" / "cache_format_1.sql").read_text()
        )
    with Store(tmp_path) as store:
        assert dict(store.read(Task("abc", "{}"), 0, 9)) == {
            0: Record("converged", {"d": 0.25, "nu": 3.0}, "", 0.5),
            2: Record("failed", {}, "it exploded", 0.25),
        }
