"""Each check passes a table that behaves as theory says, and finds one that does not."""

import itertools

import numpy as np
import pytest

from mcrep import InputError
from mcrep.comparison.inconsistencies import inconsistencies
from mcrep.spec.source import SpecFile

SIZES, MEANS = (200, 800), (0.1, 0.2, 0.3)


@pytest.fixture
def check(tmp_path):
    """The estimator is the mean of normal noise, whose SE is 1 / sqrt(T)."""

    def tallies(entry, slope=1.0, se=lambda size: size**-0.5, replications=500):
        rng, rows = np.random.default_rng(0), ["T,mu,parameter,statistic,value"]
        for size, mu in itertools.product(SIZES, MEANS):
            bias = (slope - 1) * mu + se(size) * rng.standard_normal() / replications**0.5
            rows += [f"{size},{mu},mu,bias,{bias:.4f}", f"{size},{mu},mu,se,{se(size):.4f}"]
        (tmp_path / "paper.csv").write_text("\n".join(rows))
        model = {"model": "egarch", "p": 0, "q": 0, "dist": "normal", "mean": "constant"}
        spec = {
            "seed": 1,
            "replications": 500,
            "published": {"file": tmp_path / "paper.csv"},
            "grid": {"T": SIZES, "mu": MEANS},
            "dgp": model | {"params": {"omega": 0, "theta": 0, "gamma": 0}},
            "fit": model,
            "inconsistencies": [{"says": "Odd.", "of": "mu"} | entry],
        }
        (check,) = inconsistencies(SpecFile(spec).default)
        return [(tally.hits, tally.total) for tally in check.tallies], "".join(check.arithmetic)

    return tallies


def test_means_that_ignore_the_true_value(check):
    assert check({"check": "follows"})[0] == [(0, 2)]
    counts, worked = check({"check": "follows"}, slope=0.2, replications=10**8)
    assert counts == [(2, 2)]
    assert "rises by 0.20" in worked


def test_ses_that_do_not_fall(check):
    assert check({"check": "shrinks"})[0] == [(0, 3)]
    counts, worked = check({"check": "shrinks"}, se=lambda size: 0.4)
    assert counts == [(3, 3)]
    assert "0.2 is expected at T = 800" in worked


def test_means_that_scatter_as_those_of_few_replications_do(check):
    assert check({"check": "scatter", "along": "mu"}) == ([(0, 2)], "")
    assert check({"check": "scatter", "along": "mu"}, replications=2)[0] == [(2, 2)]


@pytest.mark.parametrize(("factor", "words"), [(1, ""), (0.3, "0.0212"), (3, "0.2121")])
def test_ses_that_the_information_rules_out(check, factor, words):
    entry = {"check": "information", "where": {"T": 200, "mu": 0.1}}
    counts, worked = check(entry, se=lambda size: factor * size**-0.5)
    assert counts == ([(1, 1)] if words else [(0, 1), (0, 1)])
    assert "an SE of 0.07" in worked
    assert words in worked


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ({"check": "follows", "of": "nu"}, "unknown parameter 'nu'"),
        ({"check": "shrinks", "along": "N"}, "Choose from: T, mu"),
        ({"check": "scatter"}, "needs the key 'along'"),
        ({"check": "scatter", "along": "T"}, "prints nothing for this check"),
    ],
)
def test_a_check_that_cannot_be_made_says_why(check, entry, words):
    with pytest.raises(InputError, match=words):
        check(entry)
