"""Statistics at their edges, labels, computed grids and published rows, through `mcrep.run`."""

import math
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import mcrep
from mcrep.spec.matching import as_typed, comparable
from mcrep.statistics.catalogue import statistic_named
from mcrep.statistics.draws import Draws


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def normal(rng, n, mu):
    return rng.normal(mu, 1, n)


def average(x, shift=0):
    return {"mu": x.mean() + shift, "mu_se": len(x) ** -0.5}


def spec_of(estimator, show, **more):
    blocks = {"dgp": {"model": normal}, "fit": {"model": estimator}, "table": {"show": show}}
    return {"seed": 1, "replications": 60, "grid": {"n": 10, "mu": [0, 1]}} | blocks | more


def run(spec, **keywords):
    return mcrep.run(spec, jobs=1, **keywords)


def words(frame):
    return " ".join(str(frame.attrs["table"]).split())


def typed(*rows):
    Path("typed.csv").write_text("\n".join(["mu,parameter,statistic,value", *rows]))
    return {"file": "typed.csv"}


@pytest.mark.parametrize("p", [np.arange(1, 21) / 20, 1 - np.arange(20) / 20])
def test_an_exact_test_has_its_size(p):
    assert statistic_named("reject_0.05").figure(Draws(p, p_values=p)).value == 0.05


@pytest.mark.parametrize("bias", [0, 0.01, 0.03, 1])
def test_the_error_of_an_absolute_bias_is_that_of_a_folded_normal(bias):
    x = np.random.default_rng(1).normal(size=10_000)
    x += bias - x.mean()
    error = x.std() / 100
    expected = stats.foldnorm(bias / error, scale=error).std()
    assert statistic_named("abs_bias").figure(Draws(x, 0.0)).mcse == pytest.approx(expected)


@pytest.mark.parametrize(
    ("level", "expected"), [(0.1, -math.inf), (0.25, 1), (0.375, 1.5), (0.5, 2), (0.6, math.inf)]
)
def test_a_quantile_ranks_infinite_values(level, expected):
    draws = Draws(np.array([-np.inf, 1, 2, np.inf, np.inf]))
    assert statistic_named(f"quantile_{level}").figure(draws).value == expected


def test_an_infinite_estimate_counts_in_the_median_and_is_noted_in_the_mean():
    def wild(x):
        return {"mu": math.inf if x[0] > x[1] + 1 else x.mean()}

    frame = run(spec := spec_of(wild, {"mu": ["median", "mean"]}))
    expected = mcrep.export(spec, jobs=1).groupby("mu").estimate.median()
    assert frame.value[::2].tolist() == pytest.approx(expected.tolist())
    assert frame.n[0] == 60 > frame.n[1]
    assert "without a finite estimate are left out of mean:" in words(frame)


@pytest.mark.parametrize(
    ("ends", "coverage"),
    [
        ({"mu_lower": 0.5}, [0, 1]),
        ({"mu_upper": 0.5}, [1, 0]),
        ({"mu_lower": None, "mu_upper": 0.5}, [1, 0]),
    ],
)
def test_a_lone_limit_makes_a_one_sided_interval(ends, coverage):
    def one_sided(x, ends):
        return average(x) | ends

    spec = spec_of(one_sided, {"mu": ["coverage", "width"]})
    spec["fit"]["ends"] = ends
    frame = run(spec)
    assert frame.value[::2].tolist() == coverage
    assert np.isinf(frame.value[1::2]).all()


def test_an_undefined_figure_keeps_its_row_and_its_published_figure_is_counted():
    published = typed("0,mu,relative_bias,0.1", "1,mu,relative_bias,0.1")
    frame = run(spec_of(average, {"mu": "relative_bias"}, published=published))
    assert frame.value.isna().tolist() == [True, False]
    assert "n/a in 1 of 2 cells: mu has no true value but zero" in words(frame)
    assert "1 of 2 published figures; 1 without a figure of ours (line 2)" in words(frame)


@pytest.mark.parametrize("labels", [("-const", "+const"), ("007", "1e3"), ("true", "'=a", "NA")])
def test_labels_come_back_as_they_were_given(labels):
    fits = {label: {"model": average, "shift": i} for i, label in enumerate(labels)}
    spec = spec_of(average, {"mu": "bias"}, fit=fits)
    for frame in (run(spec), mcrep.export(spec, jobs=1)):
        assert tuple(frame.model.unique()) == labels
        assert frame.mu.dtype == frame.get("grid_n", frame.get("n")).dtype == np.int64


def test_computed_numbers_are_labelled_as_typed_and_others_are_left_alone():
    for computed in (np.arange(-1, 1.0001, 0.001), np.linspace(-1, 1, 2001)):
        assert [*map(as_typed, computed.tolist())] == [i / 1000 for i in range(-1000, 1001)]
    assert as_typed(float(np.float32(0.3))) == 0.3
    exact = [1 / 3, 1 - 1e-12, 1e-15, 2**-20, *np.logspace(-16.1, 0.1, 30).tolist()]
    assert [*map(as_typed, exact)] == pytest.approx(exact, rel=1e-14, abs=0)
    assert comparable(1 / 3) == comparable(1 - 2 / 3) != comparable(0.3333)


def test_a_computed_grid_meets_typed_numbers_and_keeps_its_exact_values():
    grid = np.arange(-0.3, 0.35, 0.1)
    claim = {"says": "None.", "of": "mu", "statistic": "bias", "expect": "near", "tolerance": 1}
    spec = spec_of(
        average,
        {"mu": "bias"},
        grid={"n": 10, "mu": grid},
        published=typed("0,mu,bias,0.01", "0.3,mu,bias,0.01"),
        readings={"up": {"where": {"mu": 0.3}, "fit": {"shift": 9}}},
        claims=[claim | {"where": {"mu": 0.3}, "against": {"mu": 0.1}}],
    )
    frame = run(spec, reading="up")
    assert frame.mu.tolist() == [-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3]
    assert frame.mu[frame.published.notna()].tolist() == [0, 0.3]
    assert frame.mu[frame.value > 5].tolist() == [0.3]
    assert run(spec, only={"mu": [grid[3], 0.3]}).mu.tolist() == [0, 0.3]
    assert mcrep.export(spec, jobs=1, only={"mu": 0.3}).true_value[0] == grid[-1] != 0.3


def test_every_published_row_is_judged_or_counted():
    published = typed("0,mu,bias,0.01", "0,mu,se,0.3", "1,mu,bias,0.01", "1,mu,true_value,1")
    readings = {"moved": {"grid": {"mu": [0, 2]}}}
    spec = spec_of(average, {"mu": "bias"}, published=published, readings=readings)
    assert "2 of 4 published figures; 1 not in `table.show` (se of mu); 1 true" in words(run(spec))
    assert "2 in no cell of ours (line 4, line 5)" in words(run(spec, reading="moved"))
    assert "2 in cells that this run leaves out" in words(run(spec, only={"mu": 0}))


def test_check_counts_them_too(ar1, cli):
    Path("typed.csv").write_text("T,rho,parameter,statistic,value\n50,0.5,rho,mean,0.45\n")
    ar1[0].write_text(ar1[0].read_text() + "\npublished: {file: typed.csv}\n")
    assert "Not judged: 1 of 1 published figures" in cli("check", *ar1).output


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{header}\n0,mu,Std. Error,0.31", "line 2: std_error is for real data"),
        ("{header}\n0,mu,bias,0.1\n1,mu,,0.31*", "line 3: the parameter or statistic is empty"),
        ("1,mu,bias,0.1\n{header}\n0,mu,bias,0.1", "line 1: a figure is above the header"),
        ("{header},value\n0,mu,bias,0.1,0.2", "two columns are 'value'"),
        ("{header}\n0.3,mu,bias,0.1\n0.30000000000000004,mu,bias,0.2", "line 2 also gives"),
    ],
)
def test_a_row_that_cannot_be_placed_is_refused(text, message):
    Path("typed.csv").write_text(text.format(header="mu,parameter,statistic,value"))
    with pytest.raises(mcrep.InputError, match=message):
        run(spec_of(average, {"mu": "bias"}, published={"file": "typed.csv"}))
