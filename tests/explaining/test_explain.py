"""Procedures are planted in a made-up paper, and the search must find them and nothing else."""

import json
from pathlib import Path

import made_up_paper as paper
import numpy as np
import pandas as pd
import pytest
import yaml

import mcrep
from mcrep import InputError
from mcrep.explaining.halves import halve, series_of, spread
from mcrep.spec.source import SpecFile
from mcrep.spec.study import load_study

FLAGS = {"plugins": "plugin.py", "jobs": 1}
DOUBTS = ["shrink", "sample", "rounding"]
PLANTED = ["little", "short", "stated"]


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def first(spec, **flags):
    row = mcrep.explain(spec, **FLAGS, **flags).iloc[0]
    return row.verdict, list(row[DOUBTS])


def test_the_command_finds_a_planted_procedure_and_writes_its_files(cli):
    spec = paper.write(paper.table(0, paper.shrunk_and_short))
    result = cli("explain", spec, "--plugin", "plugin.py", "--jobs", 1)
    assert result.stdout.startswith("paper: explained. ")
    assert "12 combinations, 3 rounds" in result.stderr
    rows = pd.read_csv("results/explained/paper.csv", dtype={"slip": str})
    written = Path("results/explained/paper.csv").read_text()
    assert list(rows.loc[0, DOUBTS]) == PLANTED
    assert list(rows.verdict.fillna("")) == ["explained"] + [""] * 11
    assert not rows.duplicated(DOUBTS).any()
    assert rows[["choosing_distance", "held_out_distance"]].notna().all(axis=None)
    assert (rows.choosing_replications[rows.shrink == "much"] == 11).all()
    assert "a quarter of the longer samples" in Path("results/explained/paper.md").read_text()
    assert Path("results/explained/paper.png").read_bytes().startswith(b"\x89PNG")
    outcome = json.loads(Path("results/explained/paper.json").read_text())
    plain = [f for f in outcome["figures"] if f["statistic"] == "bias" and f["cell"]["mu"] > 1]
    assert [figure["outcome"] for figure in plain] == ["explained"] * 6
    assert sum(outcome["counts"].values()) == len(outcome["figures"]) == 16
    assert (
        "alone"
        in cli("explain", spec, "--plugin", "plugin.py", "--jobs", 1, "--replications", 6).stderr
    )
    assert Path("results/explained/paper.csv").read_text() == written
    as_dict = yaml.safe_load(paper.SPEC)
    pd.testing.assert_frame_equal(mcrep.explain(as_dict, **FLAGS), rows)


def test_the_search_is_the_same_whatever_the_cache_holds():
    spec = paper.write(paper.table(1, paper.shrunk_and_short))
    fresh = mcrep.explain(spec, **FLAGS, replications=60)
    mcrep.explain(spec, **FLAGS)
    pd.testing.assert_frame_equal(mcrep.explain(spec, **FLAGS, replications=60), fresh)


@pytest.mark.parametrize("seed", range(3))  # benchmarks/verdicts.py measures the rates
@pytest.mark.parametrize(
    ("estimate", "verdict", "options"),
    [
        (paper.shrunk_and_short, "explained", PLANTED),
        (lambda x: x.mean(axis=1), "replicates", ["stated"] * 3),
        (lambda x: 0.87 * x.mean(axis=1), "partly", ["little", "stated", "stated"]),
        (lambda x: x.mean(axis=1) + 0.15, "unexplained", ["stated"] * 3),
    ],
)
def test_each_kind_of_paper_gets_its_verdict(estimate, verdict, options, seed):
    assert first(paper.write(paper.table(seed, estimate))) == (verdict, options)


def test_a_gain_in_the_choosing_cells_alone_explains_nothing():
    def estimate(x):  # like a chessboard, as the halves are
        choosing = (round(x.mean()) + (x.shape[1] == 40)) % 2
        return 0.7 * x.mean(axis=1) if choosing else x.mean(axis=1) + 0.2

    assert first(paper.write(paper.table(0, estimate))) == (
        "unexplained",
        ["much", *["stated"] * 2],
    )


@pytest.mark.parametrize("line", [1, 3])
@pytest.mark.parametrize("planted", [False, True])
def test_one_wild_row_changes_nothing(line, planted):
    lines = (paper.table(0, paper.shrunk_and_short) if planted else paper.table(0)).splitlines()
    lines[line] = lines[line].rpartition(",")[0] + ",-900"
    expected = ("explained", PLANTED) if planted else ("replicates", ["stated"] * 3)
    assert first(paper.write("\n".join(lines))) == expected


def test_specs_of_one_paper_share_their_choice_and_those_of_two_do_not():
    # The second table is shrunk so little that it cannot show that by itself.
    mus = [0, 0.001, 0.002, 0.003]
    blind = paper.SPEC.replace("[1, 2, 3, 4]", str(mus)).replace("0.7", "0.95")
    blind = blind.replace("0.9}", "0.999}")
    one = paper.write(paper.table(0, paper.shrunk_and_short))
    two = paper.write(
        paper.table(1, lambda x: paper.shrunk_and_short(x) / 0.9, mus), blind, "other"
    )
    assert first(two, replications=30)[1][0] == "stated"
    together = mcrep.explain(one, two, **FLAGS).dropna(subset="verdict")
    assert together[["spec", *DOUBTS]].to_numpy().tolist() == [
        ["paper", *PLANTED],
        ["other", *PLANTED],
    ]
    for path in map(Path, (one, two)):
        path.write_text(f"paper: {path.stem}\n{path.read_text()}")
    apart = mcrep.explain([one, two], **FLAGS, replications=30).dropna(subset="verdict")
    assert list(apart.shrink) == ["little", "stated"]


@pytest.mark.parametrize("readings", ["", "readings:\n  own: {seed: 5}  # kept\n\n# of notes\n"])
def test_a_recorded_search_gives_a_marked_reading_and_a_note(readings, cli):
    typed = paper.SPEC.replace("doubts:", f"{readings}notes: Ours.\ndoubts:")
    spec = paper.write(paper.table(0, paper.shrunk_and_short), typed)
    mcrep.explain(spec, **FLAGS, record=True)
    once = Path(spec).read_text()
    assert [line for line in once.splitlines() if line and line in typed.splitlines()] == [
        line for line in typed.splitlines() if line
    ]
    mcrep.explain(spec, **FLAGS, record=True)
    assert Path(spec).read_text() == once

    def printed(*flags):
        return " ".join(cli("run", spec, "--plugin", "plugin.py", *flags).stdout.split())

    assert "explained/paper.md" in printed()
    searched = printed("--reading", "searched")
    assert "chosen by search" in searched
    assert "differs" not in searched
    Path(spec).write_text(once.replace("shrink: 0.7", "shrink: 0.6"))
    assert "changed since its search" in printed()
    paper.write(paper.table(0), once)
    mcrep.explain(spec, **FLAGS, record=True)
    assert "searched" not in SpecFile(spec).readings


def test_options_that_do_not_go_together_are_left_out():
    more = "  model:\n    other: {dgp: {grid: {spread: 1}}}\n"
    more += "  scale:\n    wide: {dgp: {params: {spread: 2}}}\n"
    rows = mcrep.explain(paper.write(paper.table(0), paper.SPEC + more), **FLAGS, replications=6)
    assert len(rows) == 36
    assert not ((rows.model == "other") & (rows.scale == "wide")).any()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("shrink: 0.9", "shrnk: 0.9", ["line 10", "doubts.shrink.little.fit.shrnk", "'shrink'"]),
        ("{T: 40}", "{T: 45}", ["line 13", "doubts.sample.short.where.T", "20, 40"]),
        ("fit: {share: 0.25}", "seed: 3", ["line 13", "for the whole table"]),
        ("fit: {share: 0.25}", "grid: {T: [20]}", ["line 13", "adds or removes cells"]),
        ("much: {", "stated: {", ["line 11", "the spec as it stands"]),
        ("much: {fit: {shrink: 0.7}}", "much: {}", ["line 11", "changes nothing"]),
        ("much: {fit: {shrink: 0.7}}", "much: 0.7", ["line 11", "key: value"]),
        ("rounding:", "verdict:", ["line 14", "name a doubt"]),
        ("doubts:", "readings: {a: {options: {shrink: litle}}}\ndoubts:", ["line 8", "'little'"]),
        ("published: {file: paper.csv, replications: 500}", "", ["no published table"]),
    ],
)
def test_a_wrong_doubt_is_named_before_any_work(old, new, words):
    spec = paper.write(paper.table(0), paper.SPEC.replace(old, new))
    with pytest.raises(InputError) as error:
        mcrep.explain(spec, **FLAGS)
    assert all(word in str(error.value) for word in ["paper.yaml", *words]), error.value
    assert not Path(".mcrep-cache").exists()


def test_too_many_combinations_are_refused():
    more = "".join(f"  d{i}: {{a: {{fit: {{digits: {i}}}}}}}\n" for i in range(30))
    with pytest.raises(InputError, match="the limit is 1,000"):
        mcrep.explain(paper.write(paper.table(0), paper.SPEC + more), **FLAGS)


def test_a_changed_grid_changes_the_data_and_not_the_labels_or_the_true_values():
    reading = "readings: {slip: {where: {T: 20}, grid: {mu: [11, 12, 13, 14]}}}\n"
    rows = mcrep.run(paper.write(paper.table(0), paper.SPEC + reading), reading="slip", **FLAGS)
    biases = rows[rows.statistic == "bias"]
    assert list(biases.mu) == [1, 2, 3, 4] * 2
    np.testing.assert_allclose(biases.value, [10] * 4 + [0] * 4, atol=0.1)
    assert biases.published.notna().all()


def test_the_halves_share_no_series_and_each_has_every_value_of_every_key():
    cells = load_study(SpecFile("a_hyegarch_table3")).cells
    choosing, held_out = halve(cells, [{"k": [1, 2]}])
    assert len(choosing) == len(held_out) == 45
    assert not {*map(series_of, choosing)} & {*map(series_of, held_out)}
    for part in (choosing, held_out, spread(choosing, 8)):
        assert {i for c in part for i in c.keys.items()} == {
            i for c in cells for i in c.keys.items()
        }
    assert {*spread(choosing, 8)} < {*spread(choosing, 16)}
