"""How often `mcrep explain` gives the right verdict on made-up papers, whose causes we know.

Each paper's table comes from a plain loop, with its own seed. `python benchmarks/verdicts.py 4`
makes four papers of each kind from each quick study.
"""

import itertools
import json
import sys
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy import signal, special

import mcrep

SEED, EACH = 2026, 20
SLOW = {"GARCH, with the usual doubts": 4}  # so many times fewer papers
KINDS = {"sound": 0.95, "listed cause": 0.9, "slip": 0.9, "unlisted cause": 0.95}
Settings = dict[str, Any]


class Study(NamedTuple):
    spec: dict[str, Any]
    generate: Callable[..., Any]
    estimate: Callable[..., dict[str, float]]
    listed: dict[str, Settings]  # by the words that must be among those named
    unlisted: list[Settings]  # each goes the way of a listed cause, but by another amount
    slips: dict[str, Callable[[pd.DataFrame], Any]]  # each changes the table in place


def autoregression(rng, T, rho, stationary=True, share=1.0):
    shocks = rng.standard_normal(round(share * T))
    shocks[0] /= np.sqrt(1 - rho**2) if stationary else 1
    return signal.lfilter([1], [1, -rho], shocks)


def least_squares(x, constant=False, yule_walker=False):
    past = x[:-1] - constant * x[:-1].mean()
    return {"rho": past @ x[1:] / (past @ past + yule_walker * (x[-1] - constant * x.mean()) ** 2)}


def skewed(rng, n, mu, df=4):
    return mu + (rng.chisquare(df, n) - df) / np.sqrt(2 * df)


def t_test(x, sides=2, used=1.0):
    x = x[: round(used * x.size)]
    t = x.mean() / x.std(ddof=1) * np.sqrt(x.size)
    return {"t_p": sides * special.stdtr(x.size - 1, -abs(t) if sides == 2 else -t)}


def heavy_tailed(rng, n, xi):
    return np.abs(rng.standard_t(1 / xi, n))


def tail_index(x, moments=False, tail=0.1):
    """Hill's estimator, or the moment estimator of Dekkers, Einmahl and de Haan."""
    top = np.log(np.sort(x)[-round(tail * x.size) - 1 :])
    first, second = (np.mean((top[1:] - top[0]) ** power) for power in (1, 2))
    return {"xi": first + moments * (1 - 0.5 / (1 - first**2 / second))}


GARCH = {"omega": 0.1, "beta": 0.7}


def garch_series(rng, T, alpha, nu=5):
    shape = {"nu": nu} if nu else {}
    params, seed = GARCH | shape | {"alpha": alpha}, int(rng.integers(2**62))
    return mcrep.simulate("garch", T, params, dist="t" if nu else "normal", seed=seed).returns


def garch_fit(x, dist="t", first=None):
    return mcrep.fit(x[: first and round(first * x.size)], "garch", dist=dist, mean="zero").params


def scaled(statistic, factor):
    def slip(table):
        table[statistic] *= factor(table) if callable(factor) else factor

    return slip


def swapped(key, one, other, **within):
    def slip(table):
        inside = (table[list(within)] == pd.Series(within)).all(axis=1) if within else True
        table.loc[inside & table[key].isin([one, other]), key] = table[key].map(
            {one: other, other: one}
        )

    return slip


def option(says, **entries):
    return {"yes": {"says": says, **entries}}


STUDIES = {
    "least squares in an AR(1)": Study(
        {
            "replications": 1000,
            "grid": {"T": [25, 50, 200], "rho": [0.2, 0.5, 0.7, 0.9]},
            "dgp": {"model": autoregression},
            "fit": {"model": least_squares},
            "table": {"rows": ["T", "rho"], "show": {"rho": ["bias", "rmse", "se"]}},
            "doubts": {
                "constant": option("a constant", fit={"constant": True}),
                "moments": option("Yule-Walker", fit={"yule_walker": True}),
                "start": option("a start at zero", dgp={"stationary": False}),
            },
        },
        autoregression,
        least_squares,
        {"a constant": {"constant": True}, "Yule-Walker": {"yule_walker": True}},
        [{"constant": True, "share": 0.7}, {"share": 0.7}],
        {
            "the bias printed times 100": scaled("bias", 100),
            "the SE printed times the root": scaled("se", lambda table: np.sqrt(table["T"])),
            "the mean printed as the bias": scaled("bias", lambda t: 1 + t.rho / t.bias),
            "the MSE printed as the RMSE": scaled("rmse", lambda table: table.rmse),
            "(T = 25, rho = 0.5)": swapped("rho", 0.5, 0.9, T=25),
        },
    ),
    "the power of a t test": Study(
        {
            "replications": 1000,
            "grid": {"n": [20, 40, 80], "mu": [0, 0.15, 0.3, 0.45]},
            "dgp": {"model": skewed},
            "fit": {"model": t_test},
            "table": {"columns": "mu", "show": {"t": ["reject_0.05", "reject_0.1"]}},
            "doubts": {
                "sides": option("one side", fit={"sides": 1}),
                "sample": option("half the sample", fit={"used": 0.5}),
                "skew": option("less skew", dgp={"df": 8}),
            },
        },
        skewed,
        t_test,
        {"one side": {"sides": 1}, "half the sample": {"used": 0.5}},
        [{"used": 0.7}, {"used": 0.3}],
        {
            "times 100": lambda t: [scaled(s, 100)(t) for s in ("reject_0.05", "reject_0.1")],
            "(n = 20) and (n = 40)": swapped("n", 20, 40),
            "(mu = 0.15) and (mu = 0.3)": swapped("mu", 0.15, 0.3),
            "rejections swapped": lambda table: table.rename(
                columns={"reject_0.05": "reject_0.1", "reject_0.1": "reject_0.05"}, inplace=True
            ),
        },
    ),
    "two estimators of a tail index": Study(
        {
            "replications": 500,
            "grid": {"n": [200, 500, 1000], "xi": [0.25, 0.5, 1]},
            "dgp": {"model": heavy_tailed},
            "fit": {"hill": {"model": tail_index}, "dedh": {"model": tail_index, "moments": True}},
            "table": {"panels": "model", "columns": "n", "show": {"xi": ["bias", "se"]}},
            "doubts": {
                "tail": {
                    "short": {"says": "the top 5%", "fit": {"tail": 0.05}},
                    "long": {"says": "the top 20%", "fit": {"tail": 0.2}},
                }
            },
        },
        heavy_tailed,
        tail_index,
        {"the top 5%": {"tail": 0.05}, "the top 20%": {"tail": 0.2}},
        [{"tail": 0.15}, {"tail": 0.3}, {"tail": 0.07}],
        {
            "the variance printed as the SE": scaled("se", lambda table: table.se),
            "the RMSE printed as the SE": scaled("se", lambda t: np.hypot(1, t.bias / t.se)),
            "the bias printed with the opposite sign": scaled("bias", -1),
            "(dedh) and (hill)": swapped("model", "hill", "dedh"),
        },
    ),
    "GARCH, with the usual doubts": Study(
        {
            "replications": 300,
            "grid": {"T": [500, 1000], "alpha": [0.15, 0.2, 0.25]},
            "dgp": {"model": "garch", "dist": "t", "params": GARCH | {"nu": 5}},
            "fit": {"model": "garch", "dist": "t", "mean": "zero"},
            "table": {"show": {"alpha": ["bias", "se"], "beta": ["bias", "se"]}},
        },
        garch_series,
        garch_fit,
        {
            "normal errors in the fits": {"dist": "normal"},
            "normal errors in the data and the fits": {"dist": "normal", "nu": None},
        },
        [{"dist": "normal", "nu": 3}, {"dist": "normal", "first": 0.5}],
        {
            "every figure printed times 10": lambda t: [scaled(s, 10)(t) for s in ("bias", "se")],
            "the variance printed as the SE": scaled("se", lambda table: table.se),
            "(alpha) and (beta)": swapped("parameter", "alpha", "beta"),
        },
    ),
}


def printed(study: Study, settings: Settings, rng: np.random.Generator) -> pd.DataFrame:
    """A paper's table, with a column for each statistic."""
    spec, rows = study.spec, []
    takes = study.generate.__code__.co_varnames[: study.generate.__code__.co_argcount]
    of_data = {name: value for name, value in settings.items() if name in takes}
    of_fits = {name: value for name, value in settings.items() if name not in takes}
    fits = {"": {}} if "model" in spec["fit"] else spec["fit"]
    for values in itertools.product(*spec["grid"].values()):
        cell = dict(zip(spec["grid"], values, strict=True))
        samples = [study.generate(rng, **cell, **of_data) for _ in range(spec["replications"])]
        for label, block in fits.items():
            own = {name: value for name, value in block.items() if name != "model"} | of_fits
            found = pd.DataFrame([study.estimate(sample, **own) for sample in samples])
            for name, shown in spec["table"]["show"].items():
                if name in found:
                    off = found[name] - (GARCH | cell)[name]
                    figures = {"bias": off.mean(), "se": off.std(), "rmse": (off**2).mean() ** 0.5}
                else:
                    figures = {s: (found[f"{name}_p"] <= float(s[7:])).mean() for s in shown}
                keys = cell | ({"model": label} if label else {}) | {"parameter": name}
                rows.append(keys | {statistic: figures[statistic] for statistic in shown})
    return pd.DataFrame(rows)


def judged(name: str, kind: str, number: int) -> dict[str, Any]:
    study, seed = STUDIES[name], [SEED, list(STUDIES).index(name), list(KINDS).index(kind), number]
    causes = {
        "sound": [("", {})],
        "listed cause": list(study.listed.items()),
        "slip": [(words, {}) for words in study.slips],
        "unlisted cause": [(str(settings), settings) for settings in study.unlisted],
    }[kind]
    (cause, settings), rng = causes[number % len(causes)], np.random.default_rng(seed)
    warnings.simplefilter("ignore")
    table = printed(study, settings, rng)
    if kind == "slip":
        study.slips[cause](table)
    keys = list(table.columns[: table.columns.get_loc("parameter") + 1])
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "paper.csv")
        rows = table.melt(keys, var_name="statistic")
        rows.assign(value=rows.value.map("{:.4f}".format)).to_csv(file, index=False)
        spec = study.spec | {"seed": int(rng.integers(2**31)), "published": {"file": str(file)}}
        mcrep.explain(spec, jobs=1, cache=folder, out=folder)
        found = json.loads(next(Path(folder, "explained").glob("*.json")).read_text())
    named, verdict = [" and ".join(found["choice"]), *found["rivals"]], found["verdict"]
    right = {"sound": verdict == "replicates", "unlisted cause": verdict != "explained"}.get(
        kind, verdict == "explained" and any(cause in words for words in named)
    )
    return {"study": name, "kind": kind, "cause": cause, "verdict": verdict, "right": right} | {
        "choice": named[0]
    }


if __name__ == "__main__":
    each = int(sys.argv[1]) if len(sys.argv) > 1 else EACH
    counts = {name: range(max(each // SLOW.get(name, 1), 1)) for name in STUDIES}
    papers = [(name, kind, number) for name in STUDIES for kind in KINDS for number in counts[name]]
    found = pd.DataFrame(Parallel(n_jobs=-1)(delayed(judged)(*paper) for paper in papers))
    right = found.pivot_table("right", "kind", "study", "sum", sort=False)
    rates = found.groupby("kind", sort=False).right.agg(["sum", "count", "mean"])
    print(right.join(rates.assign(wanted=pd.Series(KINDS))).T.to_string(), end="\n\n")
    print(pd.crosstab(found.kind, found.verdict).to_string(), end="\n\n")
    print("Wrong:", found[~found.right].drop(columns="right").to_string(index=False), sep="\n")
