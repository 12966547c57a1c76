"""The report's paragraphs and scorecard, on a paper whose procedure is known."""

import base64
import dataclasses
import json
import re
import shutil
from pathlib import Path

import pytest
from test_report import page

import mcrep
from mcrep.report import naming
from mcrep.report.conclusions import Conclusion
from mcrep.report.contents import Choices
from mcrep.report.folder import read_folder
from mcrep.report.pages import write_report

PLUGIN = """\
import mcrep

@mcrep.generator("draws")
def draws(rng, T, n, mu):
    return mu + rng.standard_normal(T)

@mcrep.estimator("mean")
def mean(x, shift=0.0, trim=0):
    return {"mu": x[trim:].mean() + shift}
"""
SHIFT = "a shift of <b>one</b> *half*"
# The grid key `n` has the name of a column of the CSV.
SPEC = f"""\
paper: Doe (2001), A journal
source: Doe (2001), Table 2
published: {{file: printed.csv, replications: 200}}
seed: 1
replications: 200
grid: {{T: 25, n: [1, 2], mu: [0.5, 1.0]}}
dgp: {{model: draws}}
fit: {{model: mean}}
table: {{show: {{mu: [bias, se]}}}}
claims:
  - {{says: It is biased., of: mu, statistic: bias, expect: above, against: 0.25}}
  - {{says: It is precise., of: mu, statistic: se, expect: below, against: 1}}
  - {{says: It is exact., of: mu, statistic: se, expect: below, against: 0.01}}
figures:
  bias: {{kind: statistic, of: mu, statistic: bias, x: mu}}
doubts:
  shift:
    half: {{says: '{SHIFT}', fit: {{shift: 0.5}}}}
  trim:
    most: {{says: the last two points alone, fit: {{trim: 23}}}}
"""
# The biases are the shift's, and one SE is a misprint.
PRINTED = """\
n,mu,parameter,statistic,value
1,0.5,mu,bias,0.500
1,1.0,mu,bias,0.500
2,0.5,mu,bias,0.500
2,1.0,mu,bias,0.500
1,0.5,mu,se,0.200
1,1.0,mu,se,0.200
2,0.5,mu,se,0.200
2,1.0,mu,se,0.300
"""
SCORE = "| simulated | 1 | {} | {} | 0 | {} |"


@pytest.fixture(scope="module")
def searched(tmp_path_factory):
    home = tmp_path_factory.mktemp("account")
    for name, text in {"doe.yaml": SPEC, "printed.csv": PRINTED, "means.py": PLUGIN}.items():
        (home / name).write_text(text, encoding="utf-8")
    options = {"jobs": 1, "out": home / "out", "cache": home / "c", "plugins": [home / "means.py"]}
    mcrep.explain(home / "doe.yaml", record=True, **options)
    for reading in (None, "searched"):
        mcrep.run(home / "doe.yaml", reading=reading, **options)
    write_report(home / "out")
    return home / "out"


@pytest.fixture
def copy(searched, tmp_path):
    return Path(shutil.copytree(searched, tmp_path / "elsewhere"))


def front(folder):
    write_report(folder)
    return (folder / "README.md").read_text(encoding="utf-8")


def test_the_paragraph_names_the_planted_cause_and_what_was_passed_over(searched):
    for name in ("README.md", "papers/doe-2001.md", "report.html"):
        text = " ".join(page(searched / name).texts)
        assert "Table 2 prints 8 simulation results" in text
        assert "Of these, 3 agree with ours and 5 differ." in text
        assert f"chose this procedure: {SHIFT}. It produces figures like those of Table 2" in text
        assert "the figures that agree in Table 2 go from 3 to 7 of 8." in text
        assert "passed over the following: the last two points alone." in text
        assert "1 survives, 1 depends on the procedure and 1 is not borne out." in text
        assert "default reading it fails in Table 2. Under the reading “searched” it holds" in text


def test_the_scorecard_is_the_same_with_or_without_the_whole_table_of_the_choice(copy):
    counts = json.loads((copy / "explained" / "doe.json").read_bytes())["counts"]
    assert list(counts.values()) == [3, 4, 0, 1]
    assert SCORE.format(3, 4, 1) in front(copy)
    for path in copy.glob("doe.searched.*"):
        path.unlink()
    assert SCORE.format(3, 4, 1) in front(copy)
    assert not (copy / "compared" / "doe.searched.md").exists()


@pytest.mark.parametrize("key", ["fingerprint", "digest"])
def test_nothing_is_explained_without_a_search_of_the_same_cells_and_doubts(copy, key):
    path = copy / "explained" / "doe.json"
    path.write_text(path.read_text().replace(f'"{key}": "', f'"{key}": "0'))
    text = front(copy)
    assert SCORE.format(3, 0, 5) in text
    assert "are not counted" in text
    assert "(explained/doe.md)" in text
    shutil.rmtree(copy / "explained")
    assert "not searched for the cause of the differences in Table 2." in front(copy)


@pytest.mark.parametrize(
    ("change", "counts", "words"),
    [
        ({"closed": 0.499}, "3 | 0 | 4 | 1", "closes only 49% of the distance"),
        ({"reading": None}, "3 | 0 | 0 | 5", "found no explanation of Table 2 in what it tried"),
    ],
)
def test_a_search_that_falls_short_explains_nothing(copy, change, counts, words):
    path = copy / "explained" / "doe.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"verdict": "unexplained"} | change))
    text = front(copy)
    assert f"| simulated | 1 | {counts} |" in text
    assert words in text
    assert "produces figures like" not in text


def test_every_link_leads_somewhere_and_the_html_holds_the_search(searched):
    for path in (searched / "README.md", *searched.glob("[cp]*/*.md")):
        links = page(path).values("href") + page(path).values("src")
        assert all((path.parent / link).is_file() for link in links)
    assert {"explained/doe.md", "explained/doe.png"} < {
        *page(searched / "README.md").values("href")
    }
    html = page(searched / "report.html")
    images = {base64.b64decode(source.split(",")[1]) for source in html.values("src")}
    assert images == {path.read_bytes() for path in searched.rglob("*.png")}
    assert {"#search-doe", "#curve-doe"} < set(html.values("href"))
    assert set(html.values("href")) <= {"data:,", *(f"#{name}" for name in html.values("id"))}
    assert {"How much each choice matters", SHIFT} < set(html.texts)


@pytest.mark.parametrize("name", ["doe.json", "doe.md", "doe.png"])
def test_a_damaged_file_of_a_search_is_named(copy, cli, name):
    (path := copy / "explained" / name).write_bytes(b"\xff")
    result = cli("report", "--out", copy)
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
    assert str(path) in result.stderr


def test_the_front_page_stays_short_with_many_papers(copy):
    run = json.loads((copy / "doe.json").read_bytes())
    run["report"]["charts"] = []
    for i in range(30):  # the names differ only in what a file's name leaves out
        run["report"] |= {"paper": f"Roe {'?' * i}", "source": ""}
        (copy / f"roe{i}.json").write_text(json.dumps(run | {"spec": f"roe{i}"}))
        shutil.copy(copy / "doe.csv", copy / f"roe{i}.csv")
    text = front(copy)
    assert text.count("\n") <= 150
    pages = set(re.findall(r"\((papers/.*?)\)", text))
    assert len(pages) == 31
    assert all("agree with ours" in (copy / name).read_text("utf-8") for name in pages)


def test_a_published_point_has_the_error_of_its_own_replications_and_t_is_stated(searched):
    (chart,) = read_folder(searched)[0].dossier.charts
    published = next(curve for curve in chart.plots[0].curves if curve.style == "published")
    assert published.error == pytest.approx([1.96 * 0.2 / 200**0.5] * 2, rel=1e-3)
    assert "T = 25" in chart.caption


@pytest.mark.parametrize(
    ("verdicts", "fate"),
    [
        ({("a", None): "holds", ("a", "searched"): "undecided"}, "survives"),
        ({("a", None): "undecided", ("a", "searched"): "holds"}, "undecided"),
        ({("a", None): "holds", ("a", "literal"): "mixed"}, "depends"),
        ({("a", None): "holds", ("b", None): "fails"}, "mixed"),
        ({("a", None): "fails", ("b", None): "not tested"}, "fails"),
    ],
)
def test_the_fate_of_a_conclusion(searched, verdicts, fate):
    table, tests = read_folder(searched)[0], []
    for (spec, reading), verdict in verdicts.items():
        choices = Choices(chosen_by_search=reading == "searched")
        dossier = table.dossier.model_copy(update={"choices": choices})
        found = dossier.findings[0].model_copy(update={"verdict": verdict})
        tests.append(
            (dataclasses.replace(table, spec=spec, reading=reading, dossier=dossier), found)
        )
    assert Conclusion("", tests).fate == fate


def test_tables_are_named_in_runs():
    tables = [f"Table {number}" for number in (1, 2, 3, 5, 6, "7.1", "7.2", "7.3")]
    assert naming.numbers(tables) == "Tables 1 to 3, 5, 6, 7.1, 7.2 and 7.3"
