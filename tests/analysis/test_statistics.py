import math

import numpy as np
import pytest
from scipy import stats

from mcrep.analysis.published import Printed
from mcrep.analysis.statistics import Figure, figure
from mcrep.analysis.summary import Result, Summary
from mcrep.analysis.verdicts import compare, contradicts_itself
from mcrep.running.study import load_study
from mcrep.spec.source import SpecFile


def test_figures_follow_their_formulas_and_skip_failures():
    x = np.random.default_rng(0).gamma(2, size=200)
    given = np.append(x, np.nan)
    bias, rmse, se = (figure(name, given, 1.5, given) for name in ("bias", "rmse", "se"))
    assert bias == pytest.approx((x.mean() - 1.5, x.std() / math.sqrt(200), 200))
    assert rmse.value == pytest.approx(math.hypot(bias.value, se.value))
    assert se.mcse == pytest.approx(
        x.std() * math.sqrt((stats.kurtosis(x, fisher=False) - 1) / 800)
    )


@pytest.mark.parametrize("statistic", ["bias", "rmse", "se", "mean", "frac_rej", "coverage"])
def test_a_monte_carlo_error_is_the_spread_over_repeated_studies(statistic):
    studies = np.random.default_rng(1).gamma(3, size=(1500, 400))
    figures = np.array([figure(statistic, x, 2.5, np.full(400, 1.2)) for x in studies])
    assert figures[:, 1].mean() == pytest.approx(figures[:, 0].std(), rel=0.07)


def test_rejections_count_a_zero_on_its_bound_but_no_other_missing_standard_error():
    estimates, errors = np.array([0, 0.5, 0.5, 1]), np.array([np.nan, 0.1, 1, np.nan])
    assert figure("frac_rej", estimates, 0, errors)[::2] == (pytest.approx(1 / 3), 3)


def judged(name, only, **figures):
    study = load_study(SpecFile(name), only={key: [value] for key, value in only.items()})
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
