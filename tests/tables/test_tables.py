"""Layouts and formats, on made-up figures."""

import csv
import io
import itertools
import re
import shutil
import subprocess
from collections import Counter

import pandas as pd
import pytest

from mcrep import shipped, text
from mcrep.comparison.verdicts import compare
from mcrep.spec.source import SpecFile
from mcrep.spec.study import load_study
from mcrep.statistics.catalogue import Figure
from mcrep.study.results import Result, Summary
from mcrep.tables import formats, pagination
from mcrep.tables.layout import Table, arrange
from mcrep.tables.tidy import tidy_csv

FILES = [SpecFile(name) for name in shipped.specs()]
SIMULATED = [(f.name, r) for f in FILES if hasattr(f.default, "dgp") for r in (None, *f.readings)]


def made_up(study):
    results = [
        Result(
            e.cell, e.name, {s: Figure(1.2, 0.01, 9, e.definitions[s]) for s in e.statistics}, 0.1
        )
        for e in study.entries
    ]
    lines = compare(Summary(results, {}, Counter(), 0), study.spec.published)
    return lines, Table(text.literal(study.spec.title), arrange(lines, study.layout), [])


@pytest.mark.parametrize(("name", "reading"), SIMULATED)
def test_a_shipped_spec_has_a_place_for_every_published_number(name, reading):
    study = load_study(SpecFile(name), reading)
    lines, table = made_up(study)
    ours = pd.read_csv(io.StringIO(tidy_csv(study, lines)))
    theirs = pd.read_csv(shipped.published_tables()[name]).drop(columns="note")
    keys = list(theirs.columns[:-1])
    assert list(ours.columns[: len(keys) + 1]) == list(theirs.columns)
    both = ours.merge(theirs, on=keys, validate="one_to_one")
    assert len(both) == len(theirs)
    assert len(ours[ours.statistic != "true_value"]) == sum(theirs.statistic != "true_value")
    assert both.published.equals(both.value_y)
    assert formats.terminal(table).count("1.200") == len(ours)


def test_table_3_has_the_papers_panels_rows_and_columns():
    panels = made_up(load_study(SpecFile("a_hyegarch_table3")))[1].panels
    assert [panel.heading.plain for panel in panels] == ["T = 1000", "T = 3000", "T = 5000"]
    assert [[label.plain for label in row[:2]] for row in panels[0].rows[:3]] == [
        ["0", "m2"],
        ["0", "m3"],
        ["1", "m2"],
    ]
    assert [(heading.plain, span) for heading, span in panels[0].header.groups][1] == (
        "A-HYEGARCH(0,0.35,0,k)",
        3,
    )


def test_each_panel_has_the_row_keys_of_its_own_dgp_in_the_specs_order():
    long, switching = made_up(load_study(SpecFile("mrs_fiegarch_table10")))[1].panels
    assert [name.plain for name in long.header.stub] == ["d", "phi", "beta"]
    assert [label.plain for label in long.rows[3][:3]] == ["0.30", "0.20", "0.30"]
    assert [label.plain for label in switching.rows[3][:4]] == ["0.999", "0.99", "0.7", "0.9"]


def test_trailing_zeros_are_kept_in_every_format(spec):
    table = made_up(load_study(SpecFile(spec)))[1]
    for write in (formats.terminal, formats.markdown, formats.latex):
        assert write(table).count("1.2000") == 24


def test_our_symbols_are_mathematics_and_a_users_label_stays_text(spec, edit):
    label = r"=a_b%c&d|<script>$x$\y"
    edit("design: m2", f"design: [m2, '{label}']")
    edit("designs: {", f"designs: {{'{label}': [0.3], ")
    edit("{d: [bias", "{theta: [bias")
    study = load_study(SpecFile(spec))
    lines, table = made_up(study)
    latex, markdown = formats.latex(table), formats.markdown(table)
    assert r"Bias$_{\theta}$" in latex
    assert r"=a\_b\%c\&d\textbar{}\textless{}script\textgreater{}\$x\$\textbackslash{}y" in latex
    assert r"=a\_b%c&amp;d\|&lt;script&gt;\$x\$\\y" in markdown
    rows = [line for line in markdown.splitlines() if line.startswith("|")]
    assert {len(re.findall(r"(?<!\\)\|", row)) for row in rows} == {9}
    assert {row["design"] for row in csv.DictReader(io.StringIO(tidy_csv(study, lines)))} == {
        "m2",
        f"'{label}",
    }


@pytest.fixture
def long_and_wide(spec, edit):
    edit("title: Régime à part", r"title: '=a_b%c&d|<script>$x$\y'")
    edit("T: [300, 400]", f"T: {list(range(300, 370))}")
    edit("d: [0.25, 0.45]", "d: [0.1, 0.2, 0.3, 0.4, 0.45]")
    edit("  panels: T\n", "")
    return formats.latex(made_up(load_study(SpecFile(spec)))[1])


def test_a_long_and_wide_latex_table_continues_in_further_floats(long_and_wide):
    assert long_and_wide.count(r"\begin{table}") == long_and_wide.count("(continued)") + 1 == 3 * 2
    assert long_and_wide.count("1.2000") == 70 * 2 * 5 * 3


@pytest.mark.parametrize("name", ["mrs_fiegarch_table2", "a_hyegarch_table3"])
def test_a_split_table_keeps_each_figure_with_its_labels(name, monkeypatch):
    def placed(panels):
        for heading, (stub, groups, columns), rows in panels:
            over = [group for group, span in groups for _ in range(span)] or [""] * len(columns)
            for row in rows:
                for cell in zip(over, columns, row[len(stub) :], strict=True):
                    yield heading, *row[: len(stub)], *cell

    table, count = made_up(load_study(SpecFile(name)))[1], itertools.count(10)
    for panel in table.panels:
        for row in panel.rows:
            row[-len(panel.header.columns) :] = [
                text.number(f"-0.{next(count):04d}") for _ in panel.header.columns
            ]
    monkeypatch.setattr(pagination, "_MOST_POINTS", 300)
    parts = [panel for page in pagination.paginated(table) for panel in page]
    assert sorted(placed(parts)) == sorted(placed(table.panels))
    assert {len(part.header.columns) for part in parts} <= {3, 6}  # bias, RMSE and SE stay together


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_fits_a_small_page(long_and_wide, tmp_path):
    (tmp_path / "page.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs,graphicx}\textheight=350pt"
        rf"\begin{{document}}{long_and_wide}\end{{document}}",
        encoding="utf-8",
    )
    line = ["pdflatex", "-interaction=nonstopmode", "page.tex"]
    log = subprocess.run(line, cwd=tmp_path, capture_output=True, check=True).stdout
    assert not re.search(b"Overfull|too large", log)
