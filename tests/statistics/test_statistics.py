"""Each statistic against what is known of the mean of a normal sample, and of Student's t test."""

import math

import numpy as np
import pytest
from scipy import special, stats

from mcrep.statistics.catalogue import PLAIN, statistic_named
from mcrep.statistics.draws import Bootstrapped, Draws

N, MU = 8, 0.5  # the size of a sample, and its mean
SD, T = N**-0.5, stats.t(N - 1)
MEAN_S = math.sqrt(2 / (N - 1)) * special.gamma(N / 2) / special.gamma((N - 1) / 2)
# The truth is misstated as 0.4, so that there is a bias; the intervals are centred to suit.
KNOWN = {
    "mean": MU,
    "median": MU,
    "bias": 0.1,
    "abs_bias": 0.1,
    "median_bias": 0.1,
    "relative_bias": 0.25,
    "se": SD,
    "variance": SD**2,
    "mae": stats.foldnorm.mean(0.1 / SD, scale=SD),
    "model_se": SD,
    "mean_se": SD * MEAN_S,
    "mse": 0.01 + 1 / N,
    "rmse": math.sqrt(0.01 + 1 / N),
    "quantile_0.05": stats.norm.ppf(0.05, MU, SD),
    "quantile_0.975": stats.norm.ppf(0.975, MU, SD),
    "reject_0.05": 0.05,
    "frac_rej": 1 - np.ptp(stats.nct.cdf([-1.96, 1.96], N - 1, MU / SD)),
    "coverage": np.ptp(stats.nct.cdf([-1.96, 1.96], N - 1, 0.1 / SD)),
    "coverage_0.9": np.ptp(stats.nct.cdf([-1.644854, 1.644854], N - 1, 0.1 / SD)),
    "width": 2 * 1.96 * SD * MEAN_S,
    "efficiency": 2.0,  # against the mean of half the sample
    "lowest": 0.5,
}


def study(rng, replications):
    x = rng.normal(MU, 1, (replications, N))
    means, errors = x.mean(1), x.std(1, ddof=1) * SD
    p_values = 2 * special.stdtr(N - 1, -np.abs(means - MU) / errors)
    return Draws(means, 0.4, errors, p_values, rivals=[x[:, : N // 2].mean(1)])


@pytest.fixture(scope="module")
def studies():
    rng = np.random.default_rng(1)
    return [study(rng, 600) for _ in range(600)]


def test_every_statistic_has_a_known_value_here():
    assert PLAIN.keys() - KNOWN.keys() == {"true_value"}


@pytest.mark.parametrize("name", KNOWN)
def test_a_figure_is_the_truth_and_its_error_the_spread_over_studies(name, studies):
    values, errors = np.transpose([statistic_named(name).figure(draws)[:2] for draws in studies])
    assert values.mean() == pytest.approx(KNOWN[name], abs=0.2 * values.std())
    assert errors.mean() == pytest.approx(values.std(), rel=0.1)


def test_the_estimators_own_intervals_come_first():
    draws = study(np.random.default_rng(2), 40_000)._replace(truth=MU)
    reach = T.ppf(0.975) * draws.std_errors
    own = draws._replace(lower=draws.estimates - reach, upper=draws.estimates + reach)
    assert PLAIN["coverage"].figure(own).value == pytest.approx(0.95, abs=0.004)
    assert PLAIN["coverage"].figure(draws).value == pytest.approx(2 * T.cdf(1.96) - 1, abs=0.004)
    assert PLAIN["width"].figure(own).value == pytest.approx(2 * reach.mean())


def test_a_bootstrap_error_is_the_spread_over_studies(studies):
    def mad(x):
        return np.mean(np.abs(x - MU))

    errors = [Bootstrapped(draws.estimates, mad).measure()[1] for draws in studies[:5]]
    assert np.mean(errors) == pytest.approx(np.std([mad(d.estimates) for d in studies]), rel=0.1)


def test_figures_follow_their_formulas_and_skip_failures():
    x = np.random.default_rng(0).gamma(2, size=200)
    draws = Draws(np.append(x, np.nan), 1.5)
    bias, rmse, se = (PLAIN[name].figure(draws) for name in ("bias", "rmse", "se"))
    assert bias[:3] == pytest.approx((x.mean() - 1.5, x.std() / math.sqrt(200), 200))
    assert rmse.value == pytest.approx(math.hypot(bias.value, se.value))
    kurtosis = stats.kurtosis(x, fisher=False)
    assert se.mcse == pytest.approx(x.std() * math.sqrt((kurtosis - 1) / 800))


@pytest.mark.parametrize("name", [*KNOWN, "share_1"])
def test_a_cell_without_a_fit_has_no_figure(name):
    nothing = np.full(3, np.nan)
    figure = statistic_named(name).figure(Draws(nothing, 1, nothing, nothing, rivals=[nothing]))
    assert (math.isnan(figure.value), figure.n) == (True, 0)


def test_rejections_count_a_zero_on_its_bound_but_no_other_missing_standard_error():
    estimates, errors = np.array([0, 0.5, 0.5, 1]), np.array([np.nan, 0.1, 1, np.nan])
    figure = PLAIN["frac_rej"].figure(Draws(estimates, 0, errors))
    assert (figure.value, figure.n) == (pytest.approx(1 / 3), 3)


def test_a_wild_replication_dominates_a_mean_and_not_a_median(studies):
    assert not any(PLAIN["rmse"].figure(draws).dominated for draws in studies)
    wild = Draws(np.append(studies[0].estimates, 1e6), MU)
    assert [PLAIN[s].figure(wild).dominated for s in ("mean", "se", "median")] == [1, 1, 0]
