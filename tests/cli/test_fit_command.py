"""`mcrep fit` and `mcrep simulate`."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from specimens import NAMES

import mcrep
from mcrep.models.catalogue import MODELS

WAVES = {"omega": 1, "sin1": 0, "cos1": 0, "sin2": 0.7, "cos2": 0, "alpha": 0.1, "beta": 0.3}


@pytest.fixture
def prices(spec, nasdaq):
    days = pd.bdate_range("2001-01-01", periods=1001, name="Date")
    levels = pd.Series(50 * np.exp(np.cumsum([0, *nasdaq[:1000]]) / 100), days, name="Close")
    levels[::-1].to_csv("prices.csv", sep=";", decimal=",", date_format="%d.%m.%Y")
    return "prices.csv"


def test_json_has_the_fit_and_what_was_read(prices, cli, nasdaq):
    result = cli(
        "fit", prices, "--model", "figarch", "--mean", "constant", "--json", "--forecast", 3
    )
    shown, fit = json.loads(result.stdout), mcrep.fit(nasdaq[:1000], "figarch", mean="constant")
    assert shown["params"] == pytest.approx(fit.params, rel=1e-5)
    assert shown["forecast"] == pytest.approx(fit.forecast(3), rel=1e-5)
    assert shown["aic"] == pytest.approx(12 - 2 * shown["loglik"])
    assert shown["data"] == {
        "column": "Close",
        "first": "2001-01-01",
        "last": "2004-11-01",
        "dropped": 0,
        "mean": pytest.approx(nasdaq[:1000].mean()),
        "sd": pytest.approx(nasdaq[:1000].std(ddof=1)),
    }
    assert "column 'Close'" in result.stderr


def test_every_model_can_be_shown_and_drawn(prices, cli):
    models = [n + ":sweeps=100:warmup=50" * MODELS[n].sampled for n in NAMES]
    result = cli("fit", prices, "--model", ",".join(models), "--forecast", 1, "--plot", "fit.png")
    statuses = next(line for line in result.stdout.splitlines() if line.startswith("Status"))
    assert len(statuses.split()) == 1 + len(NAMES)
    assert "failed" not in statuses
    assert "AIC and BIC flatter npcpm-figarch" in " ".join(result.stdout.split())
    assert Path("fit.png").read_bytes().startswith(b"\x89PNG")


def test_a_flag_goes_to_the_models_that_it_suits(prices, cli):
    models = ("--model", "figarch", "--model", "mrs-garch:dist=normal")
    first, second = json.loads(
        cli("fit", prices, *models, "--k", 1, "--fix", "d=0.3", "--json").stdout
    )
    assert (first["params"]["d"], first["std_errors"]["d"], first["settings"]["k"]) == (
        0.3,
        None,
        1,
    )
    assert not {"nu", "sin1"} & set(second["params"])


@pytest.mark.parametrize("rule", ["bic", "lr"])
def test_the_order_of_a_simulated_series_is_found(spec, cli, rule):
    given = ",".join(f"{name}={value}" for name, value in WAVES.items())
    model = ("--model", "garch", "--dist", "normal")
    cli("simulate", *model, "--k", 2, "--T", 3000, "--param", given, "--seed", 1, "--out", "s.csv")
    series = mcrep.simulate("garch", 3000, WAVES, k=2, dist="normal", seed=1)
    assert mcrep.read_returns("s.csv").to_numpy() == pytest.approx(series.returns, rel=1e-12)
    shown = json.loads(cli("fit", "s.csv", *model, "--k", rule, "--max-k", 4, "--json").stdout)
    assert (shown["settings"]["k"], len(shown["orders"])) == (2, 5)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("fit prices.csv --model figrach", "did you mean 'figarch'"),
        ("fit prices.csv --model garch:dsit=t", "did you mean 'dist'"),
        ("fit prices.csv --model s-garch --k 1", "no setting 'k'"),
        ("fit prices.csv --model garch --k aic", "bic or lr"),
        ("fit prices.csv --model garch --fix d=0.3", "unknown parameter 'd'"),
        ("fit prices.csv --model garch --bounds beta=1", "[lower, upper]"),
        ("fit prices.csv --model garch --plot fit.doc", "png, pdf, svg"),
        ("fit prices.csv --model garch --column Open", "Close"),
        ("fit prices.csv --model garch --breaks 1999-01-01", "from 2001-01-02 to 2004-11-01"),
        ("fit prices.csv --model garch --breaks 2002-02-30", "is no date"),
        ("fit prices.csv --model garch --breaks 2003-01,2002-01", "rising order"),
        ("fit prices.csv --model garch --breaks 2002-01 --dates ignore", "no dates"),
        ("fit prices.csv --model garch --breaks 15.09.2002", "2008-09-15"),
        ("fit absent.csv --model garch", "absent.csv"),
        ("simulate --model garch --T 100 --param omega=1", "needs a value for alpha"),
        ("simulate --model garch --T 100 --param omega", "NAME=VALUE"),
        ("simulate --model garch:T=5 --T 100", "unknown setting"),
        ("simulate --model garch --T 99 --param omega=1,alpha=9,beta=0.9,nu=5", "overflowed"),
    ],
)
def test_a_mistake_gets_one_message(prices, cli, arguments, words):
    result = cli(*arguments.split())
    assert (result.exit_code, result.stderr.count("\n"), result.stdout) == (2, 1, "")
    assert words in result.stderr


def test_a_failed_fit_is_shown_and_sets_the_exit_status(prices, cli):
    result = cli("fit", prices, "--model", "garch", "--fix", "omega=900", "--json")
    assert (result.exit_code, json.loads(result.stdout)["status"]) == (1, "failed")


@pytest.mark.parametrize(
    "flags",
    [
        "--model garch --breaks 0.29,0.6",
        "--model garch --breaks 2002-02-12,2003-04-22",
        "--model garch:breaks=2002-02-11T12:00,0.6:dist=t",
        "--model garch:breaks=[0.29,0.6],2s-garch:max_steps=1",
    ],
)
def test_breaks_may_be_several_and_dates(prices, cli, flags):
    shown = json.loads(cli("fit", prices, *flags.split(), "--json").stdout)
    assert (shown[0] if "2s" in flags else shown)["settings"]["breaks"] == [0.29, 0.6]


def test_the_returns_variance_can_be_forecast(prices, cli, nasdaq):
    flags = "--model garch --mean ar1 --fix ar1=0.2 --forecast 2 --json --forecast-of"
    h, v = (
        json.loads(cli("fit", prices, *flags.split(), of).stdout)["forecast"]
        for of in ("residual", "return")
    )
    assert v == pytest.approx([h[0], h[1] + 0.04 * h[0]])
