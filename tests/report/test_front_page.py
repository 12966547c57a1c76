"""The report's front page, on a paper whose procedure is known.

Release 07ff538 made the folder `earlier` from the spec below. Never regenerate it.
"""

import base64
import json
import re
import shutil
from pathlib import Path

import pytest
from test_report import page

import mcrep
from mcrep.report.firm import MOST
from mcrep.report.folder import read_folder
from mcrep.report.pages import write_report

EARLIER = Path(__file__).parent / "earlier"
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
SCORE = "| simulated | 1 | {} | {} | {} | 0 | {} |"
WARNING = "Judged by an earlier, weaker test"
BLOCK = {
    "where": "n = 1",
    "verdict": "explained",
    "choice": [SHIFT],
    "agree": {"stated": 2, "chosen": 4, "of": 4},
}
FAULT = {"says": "Bad sums.", "tallies": [{"hits": 3, "total": 4, "what": "rows fail"}]}


def amend(path, within=None, **changes):
    stored = json.loads(path.read_bytes())
    (stored[within] if within else stored).update(changes)
    path.write_text(json.dumps(stored))


@pytest.fixture
def earlier(tmp_path):
    folder = Path(shutil.copytree(EARLIER, tmp_path / "out"))
    for name in ("doe.json", "doe.searched.json"):
        amend(folder / name, "report", charts=[])  # drawing takes most of the time
    return folder


@pytest.fixture
def folder(earlier):
    """As if today's search had found the same, so that a test can vary what it found."""
    shutil.copy(earlier / "explained/doe.png", earlier / "explained/doe.gaps.png")
    agree = {"stated": 3, "chosen": 7, "of": 8}
    found(earlier, format=2, choice=[SHIFT], rivals=[], blocks=[], agree=agree)
    return earlier


def found(folder, **changes):
    amend(folder / "explained/doe.json", **changes)


def front(folder, section=None):
    """Its words as a reader sees them, with the cells of a table between bars."""
    write_report(folder)
    text = (folder / "README.md").read_text(encoding="utf-8")
    if section:
        text = text.split(f"\n## {section}\n")[1].split("\n## ")[0]
    return re.sub(r"\[(.*?)\]\(.*?\)", r"\1", text).replace("**", "")


def test_an_explained_table_leads_and_has_its_row(folder):
    assert "7 of 8 figures agree, against 3 as stated." in front(folder, "Firm findings")
    assert "| Table 2 | explained | 3 of 8 | 7 of 8 | shift: half |" in front(folder)
    assert SCORE.format(3, 4, 0, 1) in front(folder)
    for name in ("README.md", "papers/doe-2001.md", "report.html"):
        assert f"Such figures are produced with {SHIFT}." in page(folder / name).texts
        assert f"is {SHIFT}." in page(folder / name).texts
    found(folder, rivals=["another"])
    assert "Other choices pass too." in front(folder, "Firm findings")


def test_a_partly_choice_is_not_firm_and_its_figures_are_as_the_search_has_them(folder):
    path = folder / "explained/doe.json"
    found(folder, verdict="partly")
    path.write_text(path.read_text().replace('"outcome": "explained"', '"outcome": "nearer"', 3))
    assert front(folder, "Firm findings").strip() == "None so far."
    assert "| partly | 3 of 8 | 7 of 8 | shift: half |" in front(folder)
    assert SCORE.format(3, 1, 3, 1) in front(folder)


@pytest.mark.parametrize("outcome", ["agrees", "inconclusive"])
def test_the_table_says_whether_a_figure_differs(folder, outcome):
    figures = json.loads((folder / "explained/doe.json").read_bytes())["figures"]
    found(folder, figures=[figure | {"outcome": outcome} for figure in figures])
    assert SCORE.format(3, 0, 0, 5) in front(folder)


def test_a_choice_is_shown_only_as_far_as_it_is_supported(folder):
    found(folder, verdict="unexplained", choice=[SHIFT, "a slip"])
    assert "| unexplained | 3 of 8 |  |  |" in front(folder)
    within = BLOCK | {"where": "n = 1, mu = 1", "agree": {"stated": 1, "chosen": 2, "of": 2}}
    found(folder, blocks=[within, BLOCK])
    assert "| shift: half (in blocks only) |" in front(folder)
    firm = front(folder, "Firm findings")
    assert "Table 2 where n = 1 | block explained" in firm
    assert "4 of 4 figures agree, against 2 as stated." in firm
    assert "n = 1, mu = 1" in page(folder / "papers/doe-2001.md").texts
    found(folder, verdict="partly")
    assert "| shift: half; a slip |" in front(folder)


@pytest.mark.parametrize(
    "change",
    [
        {"verdict": "replicates", "agree": {"stated": 8, "chosen": 8, "of": 8}},
        {"agree": {"stated": 3, "chosen": 4, "of": 8}},
    ],
)
def test_a_pass_that_the_figures_do_not_bear_out_is_not_firm(folder, change):
    found(folder, **change)
    assert "None so far." in front(folder)


def test_firm_findings_are_few_and_no_kind_crowds_out_another(folder):
    faults = [FAULT | {"says": f"Fault {i}.", "arithmetic_fault": True} for i in range(MOST)]
    faults[-1]["tallies"] = [{"hits": 4, "total": 4, "what": "rows fail"}]
    amend(folder / "doe.json", "report", audits=[FAULT, *faults])
    table, *_, more = front(folder, "Firm findings").strip().split("\n\n")
    rows = table.splitlines()[2:]
    assert (len(rows), more) == (MOST, "The papers' pages have 1 more.")
    assert f"Fault {MOST - 1}. | 4 of 4 rows fail." in rows[0]
    assert "| explained" in rows[-1]
    assert FAULT["says"] not in front(folder)
    assert FAULT["says"] in page(folder / "papers/doe-2001.md").texts


def test_the_grid_sets_conclusions_against_readings(folder):
    for suffix in ("csv", "json"):
        shutil.copy(folder / f"doe.{suffix}", folder / f"next.{suffix}")
    amend(folder / "next.json", spec="next")
    amend(folder / "next.json", "report", source="Doe (2001), Table 3")
    grid = front(folder, "Conclusions")
    assert "| Conclusion | Tables | as stated | searched |" in grid
    assert "| It is biased. | 2, 3 | fails | holds 2 |" in grid


def test_an_earlier_search_opens_whole_and_is_never_shown_as_a_pass(earlier):
    stored = {path: path.read_bytes() for path in earlier.rglob("*.*")}
    text = front(earlier)
    assert {path: path.read_bytes() for path in stored} == stored
    assert "None so far." in text
    assert "| Table 2 | earlier test | 3 of 8 |  |  |" in text
    assert SCORE.format(3, 0, 0, 5) in text
    assert "mcrep explain --record" in text
    for name, times in {"papers/doe-2001.md": 1, "compared/doe.md": 1, "report.html": 3}.items():
        *before, _ = " ".join(page(earlier / name).texts).split("The printed figures are like")
        assert [WARNING in words[-250:] for words in before] == [True] * times
    html = page(earlier / "report.html")
    assert "How much each choice matters" in html.texts
    assert len(html.values("src")) == 1


@pytest.mark.parametrize("key", ["fingerprint", "digest"])
def test_nothing_is_explained_without_a_search_of_the_same_cells_and_doubts(folder, key):
    found(folder, **{key: "other"})
    text = front(folder)
    assert SCORE.format(3, 0, 0, 5) in text
    assert "| not searched |" in text
    assert "are not counted" in text
    assert "explained/doe.md" in page(folder / "README.md").values("href")


def test_a_paper_has_one_name_and_pages_under_another_are_removed(folder):
    write_report(folder)
    amend(folder / "doe.json", "report", source="Roe, Table 2", notes=[])
    write_report(folder)  # the other reading still has the old name
    assert [path.name for path in (folder / "papers").iterdir()] == ["roe.md"]
    for name in ("README.md", "compared/doe.searched.md", "report.html"):
        text = " ".join(page(folder / name).texts)
        assert "Doe" not in text.replace("Doe (2001), A journal", "")


def test_papers_whose_names_make_the_same_file_name_each_have_a_page(folder):
    for i in range(3):
        for suffix in ("csv", "json"):
            shutil.copy(folder / f"doe.{suffix}", folder / f"roe{i}.{suffix}")
        amend(folder / f"roe{i}.json", "report", paper=f"Roe {'?' * i}", source="")
    write_report(folder)
    assert len(list((folder / "papers").iterdir())) == 4


@pytest.mark.parametrize("name", ["doe.json", "doe.md", "doe.png", "doe.gaps.png"])
def test_a_damaged_file_of_a_search_is_named(folder, cli, name):
    (path := folder / "explained" / name).write_bytes(b"\xff")
    result = cli("report", "--out", folder)
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
    assert str(path) in result.stderr


@pytest.fixture(scope="module")
def searched(tmp_path_factory):
    home = tmp_path_factory.mktemp("searched")
    for name, text in {"doe.yaml": SPEC, "printed.csv": PRINTED, "means.py": PLUGIN}.items():
        (home / name).write_text(text, encoding="utf-8")
    options = {"jobs": 1, "out": home / "out", "cache": home / "c", "plugins": [home / "means.py"]}
    mcrep.explain(home / "doe.yaml", record=True, **options)
    for reading in (None, "searched"):
        mcrep.run(home / "doe.yaml", reading=reading, **options)
    write_report(home / "out")
    return home / "out"


def test_every_link_leads_somewhere_and_the_html_holds_the_search(searched):
    for path in (searched / "README.md", *searched.glob("[cp]*/*.md")):
        links = page(path).values("href") + page(path).values("src")
        assert all((path.parent / link).is_file() for link in links)
    html = page(searched / "report.html")
    images = {base64.b64decode(source.split(",")[1]) for source in html.values("src")}
    assert images == {path.read_bytes() for path in searched.rglob("*.png")}
    assert "#explained-doe" in html.values("href")
    assert set(html.values("href")) <= {"data:,", *(f"#{name}" for name in html.values("id"))}


def test_a_published_point_has_the_error_of_its_own_replications_and_t_is_stated(searched):
    (chart,) = read_folder(searched)[0].contents.charts
    published = next(curve for curve in chart.plots[0].curves if curve.style == "published")
    assert published.error == pytest.approx([1.96 * 0.2 / 200**0.5] * 2, rel=1e-3)
    assert "T = 25" in chart.caption
