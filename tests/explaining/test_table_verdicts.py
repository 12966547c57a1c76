"""What a search may say of a made-up paper, and what it must not."""

import io
import json
import re
from pathlib import Path

import made_up_paper as paper
import pandas as pd
import pytest

import mcrep
from mcrep import InputError
from mcrep.spec.source import SpecFile

FLAGS = {"plugins": "plugin.py", "jobs": 1}
NO_DOUBTS = paper.SPEC.partition("doubts:")[0]


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def search(table, spec=paper.SPEC, **flags):
    """The outcome as it is stored, with the page and the rows beside it."""
    rows = mcrep.explain(paper.write(table, spec), **FLAGS, **flags, out="out")
    page = Path("out/explained/paper.md").read_text(encoding="utf-8")
    return json.loads(Path("out/explained/paper.json").read_text()) | {"page": page, "rows": rows}


def misprinted(table, where, change):
    rows = pd.read_csv(io.StringIO(table))
    chosen = rows.eval(where)
    rows.loc[chosen, "value"] = change(rows[chosen])
    return rows.to_csv(index=False, float_format="%.4f")


def shrunk(by):
    return lambda x: by * x.mean(axis=1)


def test_a_cause_that_only_pushes_the_same_way_stands_in_however_few_the_replications():
    found = search(paper.table(0, shrunk(0.885)), replications=6)
    assert (found["verdict"], found["replications"]) == ("partly", 500)
    assert "not on the list" in found["summary"]
    assert "only stand in" in found["summary"]
    large = [f for f in found["figures"] if f["statistic"] == "bias" and f["cell"]["mu"] == 4]
    assert [figure["outcome"] for figure in large] == ["nearer"] * 2


def test_a_pass_says_what_could_go_unseen_and_names_the_rivals():
    twin = "  twin:\n    same: {says: a twin, fit: {shrink: 0.9001}}\n"
    found = search(paper.table(0, shrunk(0.9)), paper.SPEC + twin)
    assert found["verdict"] == "explained"
    named = [*found["choice"], *found["rivals"]]
    assert "a twin" in named
    assert any("little" in words for words in named)
    assert not any("much" in words and "twin" not in words for words in named)
    assert f"{found['unseen']:.1f} standard errors" in found["summary"]
    # Every figure moved by that much is indeed seen. A bias has an error of 1 / sqrt(500 T).
    off = misprinted(
        paper.table(0),
        "value == value",
        lambda rows: rows.value + found["unseen"] / (500 * rows["T"]) ** 0.5,
    )
    assert search(off, NO_DOUBTS)["verdict"] == "unexplained"


@pytest.mark.parametrize(
    ("where", "change", "words"),
    [
        ("statistic == 'bias'", lambda rows: 100 * rows.value, "bias printed times 100"),
        ("statistic == 'bias'", lambda rows: -rows.value, "opposite sign"),
        ("statistic == 'bias'", lambda rows: rows.value + rows.mu, "mean printed as the bias"),
        ("statistic == 'se'", lambda rows: rows.value**2, "variance printed as the SE"),
        ("statistic == 'se'", lambda rows: rows.value * rows["T"] ** 0.5, "times the root"),
        ("value == value", lambda rows: [*rows.value[8:], *rows.value[:8]], "(T = 20) and (T = 40"),
    ],
)
def test_a_slip_of_printing_is_found_with_no_doubts_listed(where, change, words):
    spec = NO_DOUBTS.replace("model: average", "model: average, shrink: 0.9")
    found = search(misprinted(paper.table(0, shrunk(0.9)), where, change), spec)
    assert found["verdict"] == "explained"
    assert words in found["rows"].slip[0]


def test_a_slip_is_found_on_top_of_an_option_and_is_no_part_of_the_reading():
    table = paper.table(0, shrunk(0.9))
    found = search(misprinted(table, "statistic == 'se'", lambda r: r.value**2), record=True)
    assert (found["verdict"], found["slips"]) == ("explained", ["the variance printed as the SE"])
    assert SpecFile("paper.yaml").default.readings["searched"]["options"] == {"shrink": "little"}


def test_a_doubt_may_still_be_named_slip():
    rows = search(paper.table(0, shrunk(0.9)), paper.SPEC.replace("  shrink:", "  slip:"))["rows"]
    assert (rows.verdict[0], rows.slip[0]) == ("explained", "little")


def test_a_block_is_explained_while_misprints_spoil_the_table():
    table = misprinted(
        paper.table(0, shrunk(0.9)), "T == 40", lambda rows: rows.value + 0.05 * (rows.mu % 3 + 1)
    )
    found = search(table)
    assert found["verdict"] in ("partly", "unexplained")
    block = next(block for block in found["blocks"] if block["where"] == "T = 20")
    assert (block["verdict"], block["agree"]["chosen"]) == ("explained", 8)
    assert "| T = 20 | explained |" in found["page"]
    assert Path("out/explained/paper.gaps.png").read_bytes().startswith(b"\x89PNG")


def test_the_page_names_a_lone_figure_and_the_key_that_the_gaps_follow():
    table = misprinted(paper.table(0), "statistic == 'bias' and T == 40", lambda r: r.value + 0.2)
    table = misprinted(table, "statistic == 'se' and T == 20 and mu == 3", lambda r: r.value + 0.3)
    page = search(table, NO_DOUBTS)["page"]
    assert re.search(r"\| bias of mu \| 4 of 8 \| \S+ \| T \(\d+%\) \|", page)
    assert "Found: 1." in page
    assert "| T = 20, mu = 3 | SE of mu |" in page


def test_the_prints_arithmetic_is_checked_unasked():
    rows = pd.read_csv(io.StringIO(table := paper.table(0, shrunk(0.9))))
    table += rows[rows.statistic == "se"].assign(statistic="rmse").to_csv(header=False, index=False)
    assert "contradict the biases and SEs" in search(table, NO_DOUBTS)["page"]
    assert "No row contradicts itself" in search(paper.table(0), NO_DOUBTS)["page"]


def test_an_option_whose_fits_all_fail_stops_the_search_with_the_cause():
    with pytest.raises(InputError, match=r"line 15.*every fit of this option failed.*TypeError"):
        search(paper.table(0, shrunk(0.9)), paper.SPEC.replace("digits: 2", "digits: two"))


def test_options_that_fail_only_together_are_listed_as_not_run(monkeypatch):
    clash = "    assert shrink > 0.8 or digits > 2\n"
    monkeypatch.setattr(
        paper, "PLUGIN", paper.PLUGIN.replace("    return {", clash + "    return {")
    )
    found = search(paper.table(0, shrunk(0.9)))
    clashing = found["rows"].query("shrink == 'much' and rounding == 'coarse'")
    assert list(clashing.verdict) == ["not run"] * 2
    assert clashing.held_out_distance.isna().all()
    assert "not ruled out" in found["page"]


GARCH = """\
seed: 1
replications: 100
grid: {T: [600, 800], alpha: [0.15, 0.2]}
dgp: {model: garch, dist: t, params: {nu: 3, omega: 0.1, beta: 0.7}}
fit: {one: {model: garch, dist: normal}}
table: {show: {omega: [mean, se], alpha: [mean, se], beta: [mean, se]}}
"""


def test_the_usual_doubts_are_searched_and_written_out_when_recorded():
    theirs = GARCH.replace("t, params: {nu: 3, ", "normal, params: {").replace("seed: 1", "seed: 2")
    Path("theirs.yaml").write_text(theirs)
    mcrep.run("theirs.yaml", jobs=1, out=".")
    Path("ours.yaml").write_text(GARCH + "published: {file: theirs.csv}\n")
    rows = mcrep.explain("ours.yaml", jobs=1, record=True)
    assert {"errors", "search", "presample", "burn"} <= {*rows}
    assert "truncation" not in rows
    assert rows.verdict[0] == "explained"
    assert rows.errors[0] == "normal-data"
    assert SpecFile("ours.yaml").default.readings["searched"]["dgp"]["dist"] == "normal"


def test_the_usual_doubts_join_a_specs_own_only_on_request():
    Path("theirs.csv").write_text(
        "T,alpha,parameter,statistic,value\n600,0.15,beta,mean,0.6\n800,0.2,beta,mean,0.7\n"
    )
    own = "published: {file: theirs.csv, replications: 6}\n"
    own += "doubts: {mean: {fitted: {fit: {mean: constant}}}}\n"  # for every labelled fit
    Path("ours.yaml").write_text(GARCH + own)
    flags = {"jobs": 1, "replications": 6}
    assert "errors" not in mcrep.explain("ours.yaml", **flags)
    assert {"errors", "mean"} <= {*mcrep.explain("ours.yaml", **flags, usual=True)}


def test_a_note_recorded_under_the_weaker_test_is_marked_as_such():
    spec = paper.write(paper.table(0))
    note = f"explained: {{digest: '{SpecFile(spec).digest}', says: The figures are like those.}}\n"
    Path(spec).write_text(paper.SPEC + note)
    assert "weaker test" in " ".join(SpecFile(spec).default.notes)
