"""`mcrep report`, on folders that `mcrep run` filled."""

import base64
import json
import re
import shutil
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from markdown_it import MarkdownIt
from specimens import SPEC, simulated
from statsmodels.tsa.stattools import acf

import mcrep
from mcrep.diagnostics.portmanteau import autocorrelations
from mcrep.figures import drawing
from mcrep.report.folder import read_folder
from mcrep.report.pages import write_report

LABEL = r"=a_b%c&d|<script>$\nonsense{$*x*"
OWN = f"""\
{SPEC.replace("design: m2", f"design: '{LABEL}'").replace("{m2:", f"{{'{LABEL}':")}
paper: '{LABEL}'
claims: [{{says: '{LABEL}', of: d, statistic: rmse, expect: below, against: {{k: 0}}}}]
inconsistencies: [{{says: '{LABEL}'}}]
figures:
  bias: {{kind: statistic, of: d, statistic: bias, x: k, panels: design, caption: '{LABEL}'}}
  spread: {{kind: distribution, of: d, where: {{T: 300, k: 0}}}}
"""
ON_DATA = """\
data: {x: {file: real.csv, kind: returns, stand_in: {file: other.csv}}}
fit: {garch: {model: garch}, figarch: {model: figarch}}
table: {rows: parameter, columns: model, show: {beta: [estimate, std_error], aic: value}}
claims:
  - {says: Lower, of: aic, statistic: value, expect: below, against: {model: garch}}
figures:
  changes: {kind: change_points, where: {model: garch}}
"""


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append(data.strip())

    def values(self, attribute):
        return [found[attribute] for _, found in self.tags if attribute in found]


def page(path):
    text = path.read_text(encoding="utf-8")
    return Page(text if path.suffix == ".html" else MarkdownIt().enable("table").render(text))


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """A user's table, a reduced published one, and one on both a stand-in and the real series."""
    home = tmp_path_factory.mktemp("report")
    options = {"jobs": 1, "out": home / "out", "cache": home / "cache"}
    (home / "own.yaml").write_text(OWN, encoding="utf-8")
    (home / "data.yaml").write_text(ON_DATA)
    mcrep.run(home / "own.yaml", **options)
    only = {"T": 1000, "p": 0, "d": 0.25}
    mcrep.run("a_hyegarch_table1", replications=4, only=only, reading="literal", **options)
    returns = pd.Series(simulated("garch", 400)[0].returns, name="return")
    for name in ("other.csv", "real.csv"):
        returns.to_csv(home / name, index=False)
        mcrep.run(home / "data.yaml", **options)
    shutil.rmtree(home / "cache")
    (home / "out" / "notes.csv").write_text("not,ours\n")
    assert write_report(home / "out") == 4
    return home / "out"


@pytest.fixture
def copy(made, tmp_path):
    return Path(shutil.copytree(made, tmp_path / "elsewhere"))


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_the_report_is_the_same_from_a_copy_of_the_folder(made, copy, cli):
    (copy / "README.md").unlink()
    (copy / "figures" / "own.bias.png").unlink()
    assert cli("report", "--out", copy).exit_code == 0
    assert contents(copy) == contents(made)


def test_the_page_needs_no_other_file_and_every_link_leads_somewhere(made):
    html = page(made / "report.html")
    images = {base64.b64decode(source.split(",")[1]) for source in html.values("src")}
    assert images == {path.read_bytes() for path in (made / "figures").iterdir()}
    assert set(html.values("href")) <= {"data:,", *(f"#{name}" for name in html.values("id"))}
    readme = page(made / "README.md")
    assert all((made / link).is_file() for link in readme.values("href") + readme.values("src"))


@pytest.mark.parametrize("name", ["report.html", "README.md", "compared/own.md", "papers/a-b*"])
def test_a_label_stays_text(made, name):
    shown = page(next(made.glob(name)))
    assert any(text.endswith(LABEL) for text in shown.texts)
    assert "script" not in {tag for tag, _ in shown.tags}
    assert not any(text.endswith("{$") for text in shown.texts)  # as it would before an emphasis


def test_a_label_stays_text_in_a_figure(made):
    chart = next(t for t in read_folder(made) if t.stem == "own").contents.charts[0]
    assert chart.plots[0].title == f"design = {LABEL}"  # as mathematics it could not be drawn
    chart.plots[0].curves[0].label = "_first"
    assert drawing.figure_of(chart).legends[0].get_texts()[0].get_text() == "_first"


def test_the_scorecard_and_the_marks_are_those_of_the_csv(made):
    rows = pd.read_csv(made / "a_hyegarch_table1.literal.csv", dtype={"published": str})
    agree, differ = (sum(rows.verdict == verdict) for verdict in ("agrees", "differs"))
    readme, html = (made / "README.md").read_text(encoding="utf-8"), page(made / "report.html")
    noisy = sum(rows.verdict == "inconclusive")
    assert f"(literal, 1 reduced) | 1 | {agree} | 0 | 0 | {noisy} | {differ} |" in readme
    assert html.values("class").count("differs") == differ > 0
    marked = {
        f"{row.value:.4f}" + "\N{DAGGER}" * (row.verdict == "differs") for row in rows.itertuples()
    }
    assert marked | set(rows.published) <= set(html.texts)
    assert {"Table 1 (literal, reduced)", "data", "data (stand-in)"} <= set(html.texts)


def test_a_claim_on_real_data_is_the_ordering_in_the_csv(made):
    aic = pd.read_csv(made / "data.csv").query("parameter == 'aic'").set_index("model").value
    (found,) = next(t for t in read_folder(made) if t.stem == "data").contents.findings
    assert found.verdict == ("holds" if aic["figarch"] < aic["garch"] else "fails")
    assert float(found.average) == pytest.approx(aic["figarch"] - aic["garch"], abs=1e-4)


def test_a_histogram_has_the_mean_of_its_cell_and_a_series_is_kept_only_as_an_image(made):
    bias = pd.read_csv(made / "own.csv").query("T == 300 and k == 0 and statistic == 'bias'")
    curves = json.loads((made / "own.json").read_bytes())["report"]["charts"][1]["plots"][0][
        "curves"
    ]
    for curve, mean in zip(curves[:2], bias.d + bias.value, strict=True):
        edges = np.array(curve["x"])
        assert edges[:-1] @ curve["y"] - 1e-4 <= mean <= edges[1:] @ curve["y"] + 1e-4
    assert "plots" not in json.loads((made / "data.json").read_bytes())["report"]["charts"][0]


def test_autocorrelations_are_those_of_statsmodels():
    values = np.abs(simulated("garch", 400)[0].returns)
    assert autocorrelations(values, 20) == pytest.approx(acf(values, nlags=20)[1:])


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("own.json", lambda old: old[:-40]),
        ("own.json", lambda old: b"[]"),
        ("own.json", lambda old: old.replace(b'"format":1', b'"format":0')),
        ("own.json", lambda old: old.replace(b'"panels"', b'"other"')),
        ("own.json", None),
        ("own.csv", lambda old: old[:-40]),
        ("own.csv", lambda old: b"\xff"),
        ("own.csv", None),
        ("figures/data.changes.png", lambda old: old[:-40]),
        ("figures/data.changes.png", None),
        ("README.md", lambda old: b"# My project\n"),
    ],
)
def test_a_damaged_file_is_named_and_nothing_is_written(copy, cli, name, change):
    path = copy / name
    path.write_bytes(change(path.read_bytes())) if change else path.unlink()
    before, result = contents(copy), cli("report", "--out", copy)
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
    assert str(path) in result.stderr
    assert contents(copy) == before


def test_an_empty_or_missing_folder_is_said_to_be(spec, cli):
    assert "results: no such folder" in cli("report").stderr
    Path("results").mkdir()
    assert "holds no tables" in cli("report").stderr


def test_a_run_without_figures_of_series_does_not_import_matplotlib(spec):
    code = (
        "import sys, mcrep; mcrep.run('study.yaml', replications=1, jobs=1, out='out');"
        "sys.exit('matplotlib' in sys.modules)"
    )
    spec.write_text(OWN, encoding="utf-8")
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_standard_errors_stand_under_their_estimates(made):
    lines = (made / "data.md").read_text(encoding="utf-8").splitlines()
    at = next(i for i, line in enumerate(lines) if line.startswith("| beta"))
    assert re.match(r"\| +\| +\(\S+\) \| +\(\S+\) \|$", lines[at + 1])
