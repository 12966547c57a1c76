"""Claims and inconsistencies, against arithmetic done by other means."""

import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mcrep
from mcrep import shipped
from mcrep.comparison.claims import outcome, verdict
from mcrep.comparison.inconsistencies import inconsistencies
from mcrep.errors import InputError
from mcrep.running.plan import Plan
from mcrep.spec.form.report_schema import Claim
from mcrep.spec.source import SpecFile
from mcrep.spec.study import load_study
from mcrep.statistics.catalogue import statistic_named
from mcrep.statistics.draws import Draws

# Every estimator sees the same draws, so `shifted` exceeds `plain` by exactly k/100.
PLUGIN = """\
import mcrep

@mcrep.generator("noise")
def noise(rng, T, m):
    return m + rng.standard_normal(T)

@mcrep.estimator("shifted")
def shifted(series, k):
    return {"m": series.mean() + k / 100}
"""
SPEC = """\
seed: 3
replications: 200
grid: {T: [25, 100], m: 1.0, k: [1, 2]}
dgp: {model: noise}
fit: {model: shifted}
table: {show: {m: [bias, se]}}
claims:
  - {says: Paired, of: m, statistic: bias, where: {k: 2}, expect: above, against: {k: 1}}
  - {says: Beyond the grid, of: m, statistic: mean, expect: below, against: {k: 0}}
  - {says: Unpaired, of: m, statistic: mean, where: {T: 25, k: 1}, expect: near,
     against: {T: 100}, tolerance: 0.2}
"""


def findings(**options):
    Path("code.py").write_text(PLUGIN)
    Path("study.yaml").write_text(SPEC)
    frame = mcrep.run("study.yaml", plugins="code.py", jobs=1, out="out", **options)
    return frame, json.loads(Path("out/study.json").read_text())["report"]["findings"]


def test_differences_are_paired_where_the_series_is_shared(spec):
    frame, (paired, beyond, unpaired) = findings()
    assert frame.mcse.min() > 0.004  # unpaired, a shift of 0.01 could not be told from none
    assert paired["verdict"] == "holds"
    assert re.fullmatch(r"\+0\.0100( \(0\.0000\))?", paired["average"])
    assert (beyond["verdict"], beyond["average"][:7]) == ("fails", "+0.0150")
    assert set(frame.k) == {1, 2}
    assert json.loads(Path("out/study.json").read_text())["fits"]["computed"] == 2 * 3 * 200
    biases = frame[(frame.statistic == "bias") & (frame.k == 1)]
    difference, error = map(float, re.findall(r"[-\d.]+", unpaired["average"]))
    assert difference == pytest.approx(-np.diff(biases.value)[0], abs=1e-4)
    assert error == pytest.approx(np.hypot(*biases.mcse), rel=0.1)


def test_missing_cells_and_few_replications_give_no_verdict(spec):
    found = findings(only={"k": 2}, replications=5)[1]
    assert [claim["verdict"] for claim in found] == ["not tested", "undecided", "not tested"]


@pytest.mark.parametrize("size", [400, 2500])
@pytest.mark.parametrize("statistic", ["bias", "abs_bias", "rmse", "se", "quantile_0.2"])
def test_a_resampled_error_is_the_spread_over_fresh_samples(statistic, size):
    samples = np.random.default_rng(1).gamma(4, 0.1, (1500, size))
    errors = samples - 0.3
    direct = {
        "rmse": np.sqrt((errors**2).mean(1)),
        "se": errors.std(1),
        "quantile_0.2": np.quantile(samples, 0.2, axis=1),
    }.get(statistic, errors.mean(1))
    draws = statistic_named(statistic).reduce(Draws(samples[0], 0.3)).resampled("a series")
    assert draws[0] == pytest.approx(direct[0])
    assert draws[1:].std() == pytest.approx(direct.std(), rel=0.2)


@pytest.mark.parametrize(
    ("expect", "tolerance", "outcomes"),
    [
        ("below", 0, "for open against against"),
        ("above", 0, "against open for for"),
        ("below", 0.1, "for for open against"),
        ("near", 0.1, "against for open against"),
    ],
)
def test_an_outcome_needs_three_errors(expect, tolerance, outcomes):
    rule = {"says": "", "of": "d", "statistic": "bias", "against": 0}
    claim = Claim(**rule, expect=expect, tolerance=tolerance)
    assert [outcome(claim, d, 0.01) for d in (-0.2, 0.02, 0.12, 0.14)] == outcomes.split()


def test_the_margin_allows_for_the_number_of_comparisons():
    claim = Claim(says="", of="d", statistic="bias", against=0, expect="below")
    assert [outcome(claim, 3.07, 1, among) for among in (1, 12)] == ["against", "open"]
    draws = np.random.default_rng(0).standard_normal((4000, 12))
    misfires = sum(outcome(claim, row.max(), 1, 12) == "against" for row in draws)
    assert misfires <= 12  # 5.4 are expected, and 64 without the allowance


def test_one_comparison_against_a_claim_keeps_it_from_holding():
    assert verdict(["for", "open"], "for") == "holds"
    assert verdict(["for", "against"], "for") == "mixed"
    assert verdict(["open", "against"], "open") == "fails"
    assert verdict(["for", "open"], "open") == "undecided"


def test_the_baselines_of_table_2_are_the_fits_of_table_1():
    first, second = (load_study(SpecFile(f"a_hyegarch_table{i}")) for i in (1, 2))
    assert Plan(replace(second, entries=second.baselines)).fingerprint(second.spec) == Plan(
        first
    ).fingerprint(first.spec)


CLAIM = "claims: [{says: x, of: d, statistic: bias, expect: below, against: {k: 0}}]"
FIGURE = "figures: {a: {kind: statistic, of: d, statistic: bias, x: k}}"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (CLAIM.replace("of: d", "of: tau"), "claims[0].of): unknown quantity"),
        (CLAIM.replace("bias", "bais"), "claims[0].statistic): unknown statistic"),
        (CLAIM.replace("bias", "reject_0.05"), "d has no p-value"),
        (CLAIM.replace("{k: 0}", "{kk: 0}"), "did you mean 'k'"),
        (CLAIM.replace("{k: 0}", "{k: -1}"), "claims[0].against)"),
        (CLAIM.replace("{k: 0}", "zero"), "give a number, or cells"),
        (CLAIM.replace("below", "near"), "needs a `tolerance`"),
        (CLAIM.replace("x,", "x, where: {k: 0},"), "no other cell"),
        (CLAIM.replace("x,", "x, where: {T: 1},"), "unknown value of T"),
        (FIGURE.replace("x: k", "x: design"), "design is not a number"),
        (FIGURE.replace(", x: k", ""), "needs the key 'x'"),
        (FIGURE.replace("{a:", "{../a:"), "small letters"),
        ("figures: {a: {kind: volatility}}", "a spec with `data`"),
        ("inconsistencies: [{says: x, check: rmse}]", "add the key 'published'"),
        ("inconsistencies: [{says: x, check: range, of: d, between: [1, 0]}]", "a lower and"),
    ],
)
def test_a_wrong_declaration_is_named_with_its_line(spec, edit, line, words):
    edit("seed: 7", f"{line}\nseed: 7")
    with pytest.raises(InputError, match=r"study\.yaml, line 2") as error:
        mcrep.run(spec, jobs=1)
    assert words in str(error.value)


def tallies(*names):
    """Of the first check that each spec asks for."""
    checks = (inconsistencies(SpecFile(name).default) for name in names)
    found = [next(check for check in own if not check.arithmetic_fault) for own in checks]
    return [(tally.hits, tally.total) for check in found for tally in check.tallies]


def published(names):
    rows = pd.concat(pd.read_csv(shipped.published_tables()[name]) for name in names)
    keys = [key for key in rows if key not in ("statistic", "value", "note")]
    return rows.pivot(index=keys, columns="statistic", values="value").dropna().reset_index()


def test_cells_out_of_range_are_those_whose_second_moment_is_too_large():
    names = [f"a_hyegarch_table{i}" for i in range(1, 6)]
    rows = published(names)
    mean = rows.d + rows.bias
    impossible = mean**2 + rows.se**2 > 0.5 * mean  # on [0, b], E x^2 <= b E x
    assert tuple(np.sum(tallies(*names), axis=0)) == (impossible.sum(), len(rows))


def test_rows_whose_rmse_is_another_sum_are_counted():
    names = [f"a_figarch_table{i}" for i in (1, 2, 3)]
    rows, found = published(names), tallies(*names)
    gaps = (rows.rmse - rows.bias**2 - rows.se).abs()
    hits, total = np.sum(found[::2], axis=0)
    assert (gaps <= 0.001).sum() <= hits <= (gaps <= 0.0015).sum()
    assert total == len(rows)
    assert sum(hits for hits, _ in found[1::2]) == (rows.rmse < rows.bias.abs()).sum()


def test_sound_criteria_pass_the_check_and_others_do_not(spec):
    spec.write_text(
        shipped.specs()["three_state_table1"].read_text()
        + "inconsistencies: [{says: x, check: criteria, where: {model: figarch}}]"
    )
    assert tallies(spec) == [(0, 4)]
    assert tallies("a_hyegarch_table10") == [(16, 16)]


@pytest.mark.parametrize("name", shipped.specs())
def test_a_shipped_spec_cites_its_paper_and_its_checks_find_something(name):
    spec = SpecFile(name).default
    assert spec.paper
    assert all(
        any(t.hits for t in check.tallies) for check in inconsistencies(spec) if check.tallies
    )
