"""A target for the precision, and the commands that look inside a study."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mcrep


def exported(cli, *arguments):
    result = cli("export", *arguments)
    assert result.exit_code == 0, result.stderr
    return pd.read_csv(
        io.StringIO(result.stdout), converters={"estimate": lambda x: float(x or "nan")}
    )


def test_each_cell_ends_with_the_first_batch_that_meets_the_target(ar1, cli):
    run = ("run", *ar1, "--replications", 600, "--target-mcse", 0.004)
    assert "did not reach that in 600" in " ".join(cli(*run).stdout.split())
    fresh = Path("results/study.csv").read_bytes()
    cli("run", *ar1, "--replications", 650, "--out", "more")
    cli(*run)
    assert Path("results/study.csv").read_bytes() == fresh
    counts = pd.read_csv("results/study.csv").groupby(["T", "rho"]).n.first()
    assert counts.nunique() > 2
    for cell, rows in exported(cli, *ar1, "--replications", 600).groupby(["T", "rho"]):
        enough = (n for n in range(100, 600, 100) if np.std(rows.estimate[:n]) / n**0.5 <= 0.004)
        assert counts[cell] == next(enough, 600)


def test_a_target_needs_a_bias_or_a_mean(spec, edit, cli):
    assert cli("run", spec, "--target-mcse", 0).exit_code == 2
    edit("[bias, rmse, se]", "se")
    assert "biases and means" in cli("run", spec, "--target-mcse", 0.1).stderr


def test_the_export_is_what_the_table_summarises(spec, cli):
    assert "`mcrep run` it first" in cli("export", spec).stderr
    cli("run", spec, "--replications", 4)
    assert "16 more are not computed" in cli("export", spec, "--out", "all.csv").stderr
    rows = pd.read_csv("all.csv").query("parameter == 'd'")
    assert set(rows.replication) == {1, 2, 3, 4}
    biases = (rows.estimate - rows.true_value).groupby([rows["T"], rows.d, rows.k]).mean()
    table = pd.read_csv("results/study.csv").query("statistic == 'bias'")
    assert list(biases) == pytest.approx(list(table.value))


def test_a_replayed_series_gives_the_exported_fit(spec, cli):
    cli("run", spec)
    cell = ("--only", "T=400", "--only", "d=0.45", "--only", "k=1")
    assert "pick one" in cli("replay", spec, "--save", "series.csv").stderr
    result = cli("replay", spec, "--replication", 3, *cell, "--save", "series.csv")
    assert "as cached" in result.stdout
    series = np.loadtxt("series.csv", delimiter=",", skiprows=1)[:, 1]
    fit = mcrep.fit(series, "hyegarch", p=0, q=0, k=1)
    rows = exported(cli, spec, *cell).query("replication == 3").set_index("parameter")
    assert dict(rows.estimate[list(fit.params)]) == fit.params
    assert rows.std_error["nu"] == pytest.approx(fit.std_errors["nu"], rel=1e-4)
    assert set(rows.status) == {fit.status}


def test_a_failure_is_exported_with_its_message_and_replayed_with_its_traceback(ar1, edit, cli):
    edit("    before, after", "    assert series[0] > 0, 'no good'\n    before, after", "ar1.py")
    cli("run", *ar1)
    cell = ("--only", "T=50", "--only", "rho=0.5")
    failed = exported(cli, *ar1, *cell).query("status == 'failed'")
    assert failed.message.str.endswith("no good").all()
    shown = cli("replay", *ar1, *cell, "--replication", failed.replication.iloc[0]).stdout
    assert "failed, as cached" in shown
    assert "line 17, in ols" in shown


def test_pruning_removes_what_older_numerics_made_and_only_on_request(spec, cli, monkeypatch):
    with monkeypatch.context() as older:
        older.setattr("mcrep.estimation.likelihood.estimator.REVISION", 0)
        cli("run", spec, "--replications", 1)
        cli("export", spec)
    with monkeypatch.context() as newer:
        newer.setattr("mcrep.estimation.likelihood.estimator.REVISION", 99)
        cli("run", spec, "--replications", 1)
    cli("run", spec, "--replications", 2)
    for _ in range(2):
        assert "40 records, 16 outdated" in cli("cache").stdout
    cli("cache", "--prune")
    assert "24 records, 0 outdated" in cli("cache").stdout
    assert "study: 16 of 48" in cli("status", spec).stdout


def test_a_plugins_fits_are_outdated_only_beside_its_new_version(ar1, edit, cli):
    cli("run", *ar1)
    edit("import mcrep", "import mcrep  # edited", "ar1.py")
    assert "120 records, 0 outdated" in cli("cache").stdout
    assert "120 outdated" in cli("cache", *ar1[1:]).stdout


@pytest.mark.parametrize(("search", "stale"), [("slsqp", 4), ("local", 0)])
def test_scipys_searches_are_not_mixed_between_its_versions(spec, cli, monkeypatch, search, stale):
    spec.write_text(
        "seed: 1\nreplications: 2\ngrid: {T: 300}\ntable: {show: {beta: [rmse, coverage]}}\n"
        "dgp: {model: garch, dist: normal, params: {omega: 0.1, alpha: 0.1, beta: 0.8}}\n"
        f"fit: {{model: garch, dist: normal, search: {search}, max_steps: 3}}\n"
    )

    def run(version):
        monkeypatch.setattr("scipy.__version__", version)
        cli("run", spec)
        return json.loads(Path("results/study.json").read_text())

    with monkeypatch.context() as unrecorded:  # as earlier releases stored them
        unrecorded.setattr("mcrep.running.steps.OF_SCIPY", ())
        first = run("1.9.0")
    assert f" {stale} outdated" in cli("cache").stdout
    for version in ("1.9.0", "1.17.0"):
        again = run(version)
        assert again["fits"]["computed"] == stale // 2
        assert again["fingerprint"] == first["fingerprint"]
    assert f"{2 * stale} outdated" in cli("cache").stdout
    assert run("1.9.0")["fits"]["computed"] == 0
    assert f" {stale} outdated" in cli("cache").stdout  # a later SciPy's are kept
