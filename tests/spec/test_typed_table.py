"""A published table is read as people type it."""

from pathlib import Path

import made_up_paper as paper
import pytest

import mcrep
from mcrep import InputError
from mcrep.plugins.library import Plugins
from mcrep.spec.cells.expansion import Supplies
from mcrep.spec.published import PublishedTable
from mcrep.spec.source import SpecFile
from mcrep.spec.study import load_study

SPEC = paper.SPEC.replace("[20, 40]", "[20, 1000]").replace("[1, 2, 3, 4]", "[0.5, 2]")
PLAIN = """\
T,mu,parameter,statistic,value
20,0.5,mu,bias,-0.010
20,0.5,mu,se,1.220
1000,2,mu,bias,0.00
"""
EUROPEAN = PLAIN.replace(",", ";").replace(".", ",")


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(text, spec=SPEC, encoding="utf-8"):
    path = paper.write("", spec)
    Path("paper.csv").write_bytes(text.encode(encoding))
    study = load_study(SpecFile(path), supplies=Supplies(Plugins(["plugin.py"])))
    table = PublishedTable(study.spec.published)
    return [
        (cell.keys["T"], cell.keys["mu"], statistic, printed.text)
        for cell in study.cells
        for statistic, printed in table.row(cell.facts, "mu").items()
    ]


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        EUROPEAN.replace("1000", "1.000"),
        EUROPEAN.replace(";", "\t").replace("-", "\N{MINUS SIGN}").replace("\n", "\r\n"),
        PLAIN.replace(",", "  ").replace("-", "\N{EN DASH}").replace("1000", "1,000"),
        PLAIN.replace(",", " , ").upper().replace("T ,", "t ,"),
        PLAIN.replace("mu", "\N{GREEK SMALL LETTER MU}").replace(",se,1.220", ",S.D.,(1.220)"),
        f"Table 2: Bias, SE; 500 replications\n\n{PLAIN}\nNote: from page 7, typed twice.\n",
        f"Table 2,,,,\n{PLAIN},,,,\n".replace("-0.010", '"-0,010"').replace("0.00", ".00*"),
        PLAIN.replace("\n", ",Average\n").replace("value,Average", "value,Model"),
        PLAIN.replace("value", "value,remark").replace("-0.010", "-1.0%,smudged"),
    ],
)
def test_each_way_of_typing_gives_the_same_digits(text):
    expected = [(20, 0.5, "bias", "-0.010"), (20, 0.5, "se", "1.220"), (1000, 2, "bias", "0.00")]
    assert read(text) == read(text, encoding="utf-16") == expected


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("1000,2", "1000,3", ["line 4", "no cell has T = 1000, mu = 3", "0.5, 2"]),
        ("20,0.5", "30,0.5", ["line 2", "Also at fault: line 3"]),
        ("mu,se", "nu,se", ["line 3", "unknown parameter 'nu'"]),
        ("mu,se", "mu,bais", ["line 3", "did you mean 'bias'"]),
        ("mu,se", "mu,bias", ["line 3", "line 2 also gives"]),
        ("-0.010", "(0.010)", ["line 2", "may mean a minus sign"]),
        ("mu,se", "mu,", ["line 3", "is empty"]),
        ("1.220", "1.2O", ["line 3", "not a number"]),
        ("1.220", "1,220", ["line 3", "6 cells", "semicolons"]),
        ("2,mu,bias,0.00", "mu,0.00", ["line 4", "3 cells"]),
        ("T,", "size,", ["unknown column 'size'"]),
        (PLAIN, "T,parameter,statistic,value\n20,mu,se,0.2", ["line 2", "add the column mu"]),
        (PLAIN, "T,parameter,statistic,value\n", ["figure"]),
        (PLAIN, "", ["no row that names"]),
    ],
)
def test_a_wrong_row_is_named(old, new, words):
    with pytest.raises(InputError) as error:
        read(PLAIN.replace(old, new))
    assert all(word in str(error.value) for word in ["paper.csv", *words]), error.value


def test_several_models_need_their_column():
    two = SPEC.partition("doubts")[0].replace("{model: average}", "{a: &a {model: average}, b: *a}")
    with pytest.raises(InputError, match="add the column model"):
        read(PLAIN, two)


def test_a_missing_file_is_named():
    with pytest.raises(InputError, match=r"line 3 \(published.file\): lost.csv"):
        read(PLAIN, SPEC.replace("paper.csv", "lost.csv"))


def test_a_result_of_ours_is_a_published_table(spec, edit):
    flags = {"jobs": 1, "only": {"T": 300, "k": 0}}
    ours = mcrep.run(spec, out="out", **flags)
    edit("seed: 7", "seed: 7\npublished: {file: out/study.csv}")
    again = mcrep.run(spec, **flags)
    assert list(again.published) == pytest.approx(list(ours.value))
    assert again.z.abs().max() < 1e-6


def test_a_value_that_no_float_can_hold_is_refused():
    with pytest.raises(InputError, match=r"line 4.*not a number"):
        read(PLAIN.replace("0.00", "1e999"))
