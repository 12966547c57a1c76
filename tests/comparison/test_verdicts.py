import math

import pytest

from mcrep.comparison.verdicts import compare, contradicts_itself
from mcrep.spec.published import Printed
from mcrep.spec.source import SpecFile
from mcrep.spec.study import load_study
from mcrep.statistics.catalogue import Figure, statistic_named
from mcrep.study.results import Result, Summary


def judged(name, only, **figures):
    study = load_study(SpecFile(name), only={key: [value] for key, value in only.items()})
    figures = {s: figure._replace(of=statistic_named(s)) for s, figure in figures.items()}
    summary = Summary([Result(study.cells[0], "d", figures, 0.3)], {}, {}, 0)
    return compare(summary, study.spec.published)


def test_z_holds_both_monte_carlo_errors_and_the_rounding():
    cell = {"design": "m2", "T": 1000, "d": 0.25, "k": 0}  # bias 0.3535, SE 0.4213
    error = math.sqrt(0.01**2 + 0.4213**2 / 500 + 1e-8 / 12)
    for z, verdict in [(2.9, "agrees"), (-3.1, "differs")]:
        (line,) = judged("a_hyegarch_table3", cell, bias=Figure(0.3535 + z * error, 0.01, 500))
        assert (line.z, line.verdict, line.printed) == (pytest.approx(z), verdict, "0.3535")


def test_baillie_and_moranas_rmse_is_rebuilt_from_their_bias_and_se():
    cell = {"design": "m2", "d": 0.15, "k": 0}  # bias 0.102, "rmse" 0.020, SE 0.010
    (line,) = judged("a_figarch_table1", cell, rmse=Figure(0.1025, 0.001, 500))
    assert (line.printed, line.verdict) == ("0.020", "agrees")
    assert line.implied == pytest.approx(math.hypot(0.102, 0.010))


def test_a_damaged_figure_is_unreadable():
    cell = {"design": "m3", "d": 0.15, "k": 4}
    assert judged("a_figarch_table2", cell, bias=Figure(0, 0.01, 500))[0].verdict == "unreadable"


@pytest.mark.parametrize(
    ("rmse", "contradicts"), [("0.500", False), ("0.498", False), ("0.502", True), ("0.290", True)]
)
def test_a_row_must_obey_its_own_arithmetic_with_either_divisor(rmse, contradicts):
    row = {"bias": Printed("-0.300"), "rmse": Printed(rmse), "se": Printed("0.400")}
    assert contradicts_itself(row, 100) == contradicts


@pytest.mark.parametrize(
    ("statistic", "printed", "ours", "mcse", "verdict"),
    [
        ("mean", "53.4", 7.8e32, 7e32, "inconclusive"),
        ("mean", "53.4", 160, 60, "inconclusive"),
        ("mean", "53.4", 53.41, 0.01, "agrees"),
        ("se", "0.300", 0.31, 0.01, "agrees"),
        ("se", "0.300", 0.6, 0.15, "inconclusive"),
        ("se", "0.300", 0.6, 0.02, "differs"),
        ("bias", "0.004", -0.006, 0.01, "agrees"),  # both are nothing beside a spread of 0.3
        ("bias", "0.001", 0.011, 0.01, "inconclusive"),
        ("bias", "0.011", 0.001, 0.01, "inconclusive"),
        ("bias", "0.000", 0.002, 0.01, "agrees"),
        ("bias", "0.000", 0.02, 0.01, "inconclusive"),
        ("bias", "0.200", 0.21, 0.15, "inconclusive"),
        ("bias", "0.200", 0.21, math.nan, "inconclusive"),
        ("coverage", "1.000", 1.0, 0.0, "agrees"),
        ("frac_rej", "0.050", 0.06, 0.0075, "agrees"),
        ("frac_rej", "0.003", 0.0, 0.0, "inconclusive"),
    ],
)
def test_a_figure_agrees_only_if_a_difference_could_have_shown(
    spec, statistic, printed, ours, mcse, verdict
):
    spec.with_name("paper.csv").write_text(f"parameter,statistic,value\nd,{statistic},{printed}\n")
    study = {
        "seed": 1,
        "replications": 1000,
        "grid": {"T": 500, "d": 0.3},
        "dgp": {"model": "figarch", "p": 0, "q": 0, "params": {"omega": 1, "nu": 5}},
        "fit": {"model": "figarch", "p": 0, "q": 0},
        "table": {"show": {"d": statistic}},
        "published": {"file": "paper.csv", "replications": 1000},
    }
    (line,) = judged(study, {}, **{statistic: Figure(ours, mcse, 1000)})
    assert line.verdict == verdict
