import codecs

import pytest
from specimens import SPEC

from mcrep import shipped
from mcrep.spec.loading.document import read_document
from mcrep.spec.source import SpecFile
from mcrep.spec.study import load_study

BOMB = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]\n" for i in range(1, 12)
)


@pytest.mark.parametrize(
    "saved",
    [
        SPEC.encode("utf-8-sig"),
        SPEC.encode("utf-16"),
        codecs.BOM_UTF16_BE + SPEC.encode("utf-16-be"),
        SPEC.encode("utf-16-le"),
        SPEC.encode("cp1252"),
        SPEC.replace("\n", "\r\n").encode(),
        SPEC.replace("  ", "\N{NO-BREAK SPACE}" * 2).encode(),
    ],
    ids=["bom", "utf-16", "big-endian", "no-bom", "cp1252", "crlf", "pasted"],
)
def test_the_way_a_spec_is_saved_does_not_matter(spec, saved):
    expected = SpecFile(spec).default
    spec.write_bytes(saved)
    assert SpecFile(spec).default == expected
    assert expected.title == "Régime à part"


def test_scalars_are_those_of_yaml_1_2(spec):
    spec.write_text("[1e-3, 010, no, on, true, ~, '7', -.inf, 1_000, 12:30]")
    expected = [0.001, 10, "no", "on", True, None, "7", -float("inf"), "1_000", "12:30"]
    assert read_document(spec).data == expected


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("replications:", "replicatons:", ["line 3", "did you mean 'replications'"]),
        ("model: hyegarch", "model: hyegrach", ["line 11", "did you mean 'hyegarch'"]),
        ("model: hyegarch", "modle: hyegarch", ["line 11", "did you mean 'model'"]),
        ("params:", "parms:", ["line 14", "did you mean 'params'"]),
        ("theta: 1", "thetta: 1", ["line 14", "did you mean 'theta'"]),
        ("  design: m2", "  design: m2\n  dsit: t", ["line 7", "did you mean 'dist'"]),
        ("seed: 7", "seed: 7\nseed: 8", ["line 3", "also given on line 2"]),
        ("seed: 7\n", "", ["'seed' is missing"]),
        ("seed: 7", "seed: -1", ["line 2", "at least 0"]),
        ("replications: 6", "replications: 1e12", ["line 3", "whole number"]),
        ("replications: 6", "replications: 2000000", ["line 3", "at most 1,000,000"]),
        ("nu: 3", "nu: 2", ["line 14", "nu cannot be 2"]),
        ("nu: 3", "nu: three", ["line 14", "unknown name 'three'"]),
        (", nu: 3", "", ["line 14", "needs a value for nu"]),
        ("nu: 3", "nu: 3, beta: 0.6", ["line 14", "'beta' has no effect"]),
        ("nu: 3", "nu: 3, d: 0.2", ["line 14", "d is set twice"]),
        ("[0.25, 0.45]", "[0.25, 7]", ["line 7", "d cannot be 7"]),
        ("[0.25, 0.45]", "[0.25, 0.250]", ["line 7", "listed twice"]),
        ("[0.25, 0.45]", "[]", ["line 7", "at least one"]),
        ("[300, 400]", "[300, 10]", ["line 5", "too small"]),
        ("[300, 400]", "9000000000", ["line 5", "2,000,000"]),
        ("[300, 400]", str(list(range(300, 3000))), ["line 4", "limit is 10,000"]),
        ("k: [0, 1]", "k: 1.5", ["line 8", "whole number"]),
        ("design: m2", "design: m3", ["line 6", "m2"]),
        ("[0.1, 0.5]", "[]", ["list of intercepts"]),
        ("rows: k", "rows: kk", ["line 21", "did you mean 'k'"]),
        ("rmse", "rsme", ["line 23", "did you mean 'rmse'"]),
        ("{d: [bias", "{omega: [bias", ["line 23", "no true value"]),
        ("fix: {tau", "fix: {tua", ["line 25", "readings.known.fit.fix.tua", "did you mean 'tau'"]),
        ("known:", "../up:", ["line 25", "letters, digits"]),
        (
            "seed: 7",
            "seed: 7\npublished: {table: nope, replications: 5}",
            ["line 3", "unknown table"],
        ),
        ("  p: 0", "\tp: 0", ["line 12", "not tabs"]),
        ("seed: 7", "seed: !!python/object/apply:os.getcwd []", ["line 2", "no tags"]),
        (SPEC, "# nothing\n", ["empty"]),
        (SPEC, "- 1\n", ["key: value"]),
        (SPEC, "\0\0\0\1", ["UTF-8"]),
        (SPEC, BOMB, ["aliases"]),
        (SPEC, "a: &a [*a]", ["aliases"]),
        (SPEC, "[" * 5000, ["nest"]),
        (SPEC, "#" * 200_000, ["100,000 bytes"]),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) and "\0" not in value else "",
)
def test_a_bad_spec_gets_one_message_and_exit_2(spec, edit, cli, old, new, words):
    edit(old, new)
    result = cli("check", spec)
    assert result.exit_code == 2
    assert result.stderr.count("\n") == 1
    for word in ["study.yaml", *words]:
        assert word in result.stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["a_hyegarch_tabel3"], "did you mean 'a_hyegarch_table3'"),
        (["missing.yaml"], "no such file"),
        (["study.yaml", "--reading", "knwon"], "did you mean 'known'"),
        (["study.yaml", "--only", "T=5"], "300, 400"),
        (["study.yaml", "--only", "T"], "KEY=VALUE"),
        (["study.yaml", "--replications", "0"], "from 1 to"),
    ],
)
def test_bad_arguments_get_exit_2(spec, cli, arguments, words):
    result = cli("run", *arguments)
    assert (result.exit_code, words in result.stderr) == (2, True)


def test_a_reading_merges_replaces_and_removes(spec, edit):
    edit(
        "known: {fit: {fix: {tau: 0.5}}}",
        "plain: {grid: {k: 2}, dgp: {model: fiegarch, params: {tau: null}}}",
    )
    cells = load_study(SpecFile(spec), "plain").cells
    assert {(c.process.model.name, c.estimator.model.settings.k) for c in cells} == {
        ("fiegarch", 2)
    }
    assert cells[0].truth == {
        "omega1": 0.1,
        "omega2": 0.5,
        "d": 0.25,
        "theta": 1,
        "gamma": 0,
        "nu": 3,
    }


def test_formulas_carry_a_papers_symbols_to_the_model_and_back():
    cell = load_study(SpecFile("mrs_fiegarch_table2"), "level").cells[0]
    assert cell.process.params["beta1"] == pytest.approx(0.6)
    assert cell.truth["P1"] == 0.7
    assert cell.derived["P1"].at({"alpha1": 0.25, "beta1": 0.5}) == 0.75


def test_check_counts_the_fits(cli):
    assert "90 cells, 500 replications, 45,000 fits" in cli("check", "a_hyegarch_table3").stdout


def test_list_names_every_shipped_spec(cli):
    assert [line.split()[0] for line in cli("list").stdout.splitlines()[2:]] == [*shipped.specs()]
