"""Where a break falls: in a fit, in a simulation, and in the cache."""

import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import mcrep
from mcrep.models.designs import rounding_matters, segment_of_each_point

FLAT = {"p": 0, "q": 0, "dist": "normal"}


def first_segment(path):
    return int(np.sum(path == path[0]))


@pytest.mark.parametrize("length", [7, 600, 2999])
def test_a_break_of_k_in_t_leaves_k_points(length):
    for k in range(1, length):
        for share in (k / length, 1 - (length - k) / length, k * (1 / length)):
            assert first_segment(segment_of_each_point(length, 2, [share])) == k
            assert rounding_matters([share], None) >= rounding_matters([share], length)


@pytest.mark.parametrize(("share", "end"), [(1 / 3, 200), (0.333333, 199), (200.5 / 600, 200)])
def test_a_simulation_keeps_the_decimal_that_a_fit_rounds(share, end):
    drawn = math.floor(Fraction(repr(share)) * 600)
    design = {"levels": [1, 9], "breaks": [share]}
    series = mcrep.simulate("garch", 600, {}, design=design, seed=1, **FLAT)
    by_setting = mcrep.simulate("garch", 600, {"omega1": 1, "omega2": 9}, breaks=[share], **FLAT)
    assert first_segment(series.variance) == first_segment(by_setting.variance) == drawn
    assert (
        first_segment(mcrep.fit(series.returns, "garch", breaks=[share], **FLAT).intercept) == end
    )
    assert rounding_matters([share], None) == (end != drawn)


@pytest.mark.parametrize(
    "as_index", [lambda d: d, lambda d: d.tz_localize("Asia/Tokyo"), lambda d: d.to_period("D")]
)
@pytest.mark.parametrize(
    "day", ["2020-10-07", pd.Timestamp("2020-10-07"), np.datetime64("2020-10-07")]
)
def test_a_dated_break_starts_the_new_segment(nasdaq, as_index, day):
    days = pd.bdate_range("2020-01-01", periods=600)
    fit = mcrep.fit(pd.Series(nasdaq[:600], as_index(days))[::-1], "garch", breaks=[day], **FLAT)
    assert days[first_segment(fit.intercept)] == pd.Timestamp("2020-10-07")


def test_only_the_stored_fits_whose_break_moves_are_made_again(spec, cli, monkeypatch):
    spec.write_text(
        "seed: 1\nreplications: 2\ngrid: {T: [300, 301]}\ntable: {show: {beta: coverage}}\n"
        "dgp: {model: garch, dist: normal, params: {omega: 0.1, alpha: 0.1, beta: 0.8}}\n"
        f"fit: {{model: garch, dist: normal, breaks: [{1 / 3}]}}\n"
    )
    with monkeypatch.context() as earlier:
        earlier.setattr("mcrep.running.jobs.rounding_matters", lambda *_: False)
        cli("run", spec)
    assert "2 fits computed, 2 from" in cli("run", spec).stderr
    assert "12 records, 4 outdated" in cli("cache").stdout
