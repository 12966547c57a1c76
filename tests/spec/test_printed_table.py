"""A table is read as it is printed, or refused. It is never misread."""

import random
from contextlib import suppress
from pathlib import Path

import printed_tables as printed
import pytest
from printed_tables import FORMATS, as_text, random_paper, read, write

import mcrep
from mcrep import InputError

SEEDS = range(4)
SPEC = {
    "seed": 1,
    "replications": 10,
    "grid": {"T": [100, 1000], "rho": [0.25, 0.5]},
    "dgp": {"model": "draw"},
    "fit": {"ols": {"model": "estimate"}, "gmm": {"model": "estimate"}},
    "table": {"rows": ["T", "model"], "columns": "rho", "show": {"mu": ["bias", "se"]}},
}
TABLE = """\
            rho = 0.25       rho = 0.5
T           Bias    SD      Bias    SD
100   OLS   0.011  0.012   0.013  0.014
      GMM   0.021  0.022   0.023  0.024
1000  OLS   0.031  0.032   0.033  0.034
      GMM   0.041  0.042   0.043  0.044
"""
FIGURES = {
    printed.place({"T": t, "model": m, "rho": rho, "parameter": "mu", "statistic": s}): (
        float(f"0.0{1 + 2 * i + j}{1 + 2 * k + n}")
    )
    for i, t in enumerate((100, 1000))
    for j, m in enumerate(("ols", "gmm"))
    for k, rho in enumerate((0.25, 0.5))
    for n, s in enumerate(("bias", "se"))
}


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(text, encoding="utf-8"):
    Path("paper.txt").write_bytes(text.encode(encoding))
    return "paper.txt"


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_table_is_read_back_and_no_damage_shifts_a_figure(seed, form):
    rng = random.Random(f"{seed} {form}")
    paper = random_paper(rng)
    assert read(paper.spec, write(paper.lines, form)) == paper.figures
    for lines in (printed.less_a_figure(paper, rng), printed.with_columns_swapped(paper, rng)):
        with suppress(InputError):
            assert read(paper.spec, write(lines, form)).items() <= paper.figures.items()


@pytest.mark.parametrize("seed", SEEDS)
def test_separators_encodings_and_line_ends_change_nothing(seed):
    paper = random_paper(random.Random(seed))
    for form, encoding, end in [("semicolons", "utf-8-sig", "\r\n"), ("tabs", "utf-16", "\r")]:
        text = as_text(paper.lines, form).replace("\r", "").replace("\n", end)
        assert read(paper.spec, saved(text, encoding)) == paper.figures


@pytest.mark.parametrize(
    "text",
    [
        TABLE.replace("1000", "1,000").replace("0.0", ".0"),
        TABLE.replace("1000  OLS", "Journal of Tables 12 (2020), 7 of 25\n1000  OLS"),
        TABLE.replace("1000  OLS", TABLE[: TABLE.index("100 ")] + "1000  OLS"),
        TABLE.replace("1000  OLS", "Risks 2018, 6, 26 12 of 25\n1000  OLS"),
        TABLE + "Notes: 10,000 replications.  * p < 0.05,  ** p < 0.01\n14\n",
        "\n".join(TABLE.replace(" = ", "=").split()),
        # Statistics down the rows, and then the whole table transposed.
        "T rho=0.25 rho=0.5\n100 OLS Bias .011 .013\nSD .012 .014\nGMM Bias .021 .023\n"
        "SD .022 .024\n1000 OLS Bias .031 .033\nSD .032 .034\nGMM Bias .041 .043\nSD .042 .044",
        "n = 100 n = 1000\nOLS GMM OLS GMM\n0.25 Bias .011 .021 .031 .041\n"
        "SD .012 .022 .032 .042\n0.5 Bias .013 .023 .033 .043\nSD .014 .024 .034 .044",
    ],
)
def test_other_ways_of_printing_give_the_same_figures(text):
    assert read(SPEC, saved(text)) == FIGURES


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("0.022   ", "", ["line 4", "has 4 figures, and this one 3", "GMM 0.021 0.023"]),
        ("0.024", "0.024 0.025", ["line 4", "4 figures"]),
        ("1000 ", "2000 ", ["line 5", "no row of the spec's table has these labels"]),
        ("1000  ", "      ", ["line 5", "line 3 also gives"]),
        ("rho = 0.5", "rho = 0.7", ["line ", "header"]),
        ("SD", "MSE", ["line 2", "labels of statistic"]),
        ("0.021", "(0.021)", ["line 4"]),
        ("0.033", "0.O33", ["line 5"]),
        (TABLE, "Nothing but words.", ["found no row"]),
        (TABLE, "0.1," * 6000, ["line 1", "has 6,000 words and numbers"]),
        (TABLE, TABLE * 5000, ["over 1,000,000 characters"]),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_misfit_is_refused_with_its_line(old, new, words):
    with pytest.raises(InputError) as error:
        read(SPEC, saved(TABLE.replace(old, new)))
    assert all(word in str(error.value) for word in ["paper.txt", *words]), error.value


def test_a_header_on_the_line_of_the_title_is_heeded():
    spec = SPEC | {"grid": {"T": [100, 1000]}, "fit": {"ols": {"model": "estimate"}}}
    spec["table"] = {"show": {"mu": ["bias", "se"]}}
    rows = printed.opened(
        spec, saved("Table 1. | SD | Bias\n100 | 0.1 | 0.2\n1000 | 0.3 | 0.4")
    ).rows
    assert (rows[0].statistic, rows[0].value) == ("se", "0.1")


def test_a_label_is_not_taken_for_a_missing_figure():
    spec = SPEC | {"grid": {"T": 50, "rho": [0.25, 0.5], "theta": [0.25, 0.5]}}
    spec |= {"fit": {"ols": {"model": "estimate"}}}
    spec["table"] = {"rows": ["rho", "theta"], "show": {"mu": ["bias", "se"]}}
    text = "bias se\n0.25 0.5 0.11 0.12\n0.25 0.25 0.22\n0.5 0.5 0.31 0.32\n0.5 0.25 0.41 0.42\n"
    with pytest.raises(InputError, match=r"line 3.*seems to be missing"):
        read(spec, saved(text))


def test_a_square_table_that_is_transposed_is_refused():
    spec = SPEC | {"grid": {"T": 50, "rho": [0.25, 0.5], "theta": [0.25, 0.5]}}
    spec |= {"fit": {"ols": {"model": "estimate"}}}
    spec["table"] = {"rows": "rho", "columns": "theta", "show": {"mu": "bias"}}
    body = " 0.25 0.5\n0.25 0.111 0.122\n0.5 0.211 0.222\n"
    assert len(read(spec, saved("rho/theta" + body))) == 4
    with pytest.raises(InputError, match="transposed"):
        read(spec, saved("theta/rho" + body))


def test_unknown_labels_are_placed_by_their_initials_or_their_order_and_reported():
    for first, second, order in [("Plain", "Fancy", 1), ("G.", "Plain", -1)]:
        opened = printed.opened(SPEC, saved(TABLE.replace("OLS", first).replace("GMM", second)))
        assert [row.keys["model"] for row in opened.rows[:8:4]] == ["ols", "gmm"][::order]
        assert len(opened.assumed) == 2


def test_check_shows_the_table_and_counts_an_estimator_that_the_spec_lacks(cli):
    text = TABLE.replace("0.024", "--") + "      Tapered OLS 0.051 0.052 0.053 0.054\n"
    printed.opened(SPEC, saved(text))
    Path("spec.yaml").write_text(str(SPEC | {"published": {"file": "paper.txt"}}))
    shown = " ".join(cli("check", "spec.yaml", "--plugin", "plugin.py").stdout.split())
    assert "100 gmm 0.021 0.022 0.023 ? 1000 ols" in shown
    assert "4 of an estimator that the spec lacks (Tapered OLS)" in shown


def test_columns_of_another_estimator_are_left_out_only_if_ours_are_named():
    spec = SPEC | {"grid": {"T": [100, 1000]}, "fit": {"ols": {"model": "estimate"}}}
    spec["table"] = {"show": {"mu": ["bias", "se"]}}
    text = "T  IV  OLS\n  Bias SD  Bias SD\n100 0.1 0.2 0.3 0.4\n1000 0.5 0.6 0.7 0.8\n"
    rows = printed.opened(spec, saved(text)).rows
    assert [(row.keys["model"], row.value) for row in rows[1:3]] == [("iv", "0.2"), ("ols", "0.3")]
    with pytest.raises(InputError, match="not clear which is ols"):
        printed.opened(spec, saved(text.replace("OLS", "Plain")))


def test_the_long_format_leaves_out_such_an_estimator_but_not_a_misspelt_one():
    rows = "T,rho,model,parameter,statistic,value\n100,0.5,ols,mu,se,0.1\n100,0.5,gmn,mu,se,0.2\n"
    with pytest.raises(InputError, match="no cell has"):
        printed.opened(SPEC, saved(rows))
    spec = SPEC | {"published": {"file": saved(rows + "100,0.5,gmm,mu,se,0.3\n")}}
    table = mcrep.run(spec, plugins="plugin.py", jobs=1).attrs["table"]
    assert "1 of an estimator that the spec lacks (gmn)" in " ".join(table.split())


def test_a_spec_may_spell_statistics_as_a_paper_does_unless_a_plugin_has_the_name():
    show = {"mu": ["Bias", "S.D.", "Var", "MAE"]}
    spec = SPEC | {"table": {"show": show}, "published": {"file": "paper.csv"}}
    Path("paper.csv").write_text("T,rho,model,parameter,statistic,value\n100,0.5,ols,mu,s.d.,0.1\n")
    Path("plugin.py").write_text(printed.PLUGIN)
    found = mcrep.run(spec, plugins="plugin.py", jobs=1)
    value = found.query("T == 100 and rho == 0.5 and model == 'ols'").set_index("statistic")
    assert value.published["se"] == 0.1
    assert value.value["variance"] == pytest.approx(value.value["se"] ** 2, rel=1e-4)
    assert value.value["mae"] == pytest.approx(value.value["bias"])  # every error is positive
    own = 'mcrep.statistic("{}")(lambda estimates, truth: 7)\n'
    Path("plugin.py").write_text(printed.PLUGIN + own.format("sd") + own.format("mae"))
    spec = SPEC | {"table": {"show": {"mu": ["sd", "mae"]}}}
    assert set(mcrep.run(spec, plugins="plugin.py", jobs=1).value) == {7}
