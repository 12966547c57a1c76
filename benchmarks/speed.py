"""Processor time a replication, as a ratio to `arch` fitting FIGARCH(1,d,1) to 3,000 points.

Ours is measured inside a study with one worker, simulation included. Each study takes turns with
the yardstick, so that a change in the machine's pace falls on both. Run it on an idle machine.
Single fits to S&P 500 returns are set against `arch` fitting the same model to the same returns.
It measures twice: with numba's target set to this processor, and to one with AVX2 and no more.
"""

import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from arch import arch_model
from arch.data import sp500
from tabulate import tabulate
from threadpoolctl import threadpool_limits

import mcrep

TURNS = 5
AVX2 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,+fma,+bmi,+bmi2"}
FIGARCH = {"omega": 0.35, "d": 0.45, "phi": 0.15, "beta": 0.3}
Spec = dict[str, Any]


def hyegarch(order: int, length: int = 3000) -> Spec:
    model = {"model": "hyegarch", "p": order, "q": order}
    params = {"tau": 0.5, "theta": 1, "gamma": 0, "nu": 3} | {
        "alpha": 0.2 * order,
        "beta": 0.6 * order,
    }
    grid = {"T": length, "design": "m2", "d": [0.25, 0.35, 0.45]}
    dgp, fit = model | {"params": params}, model | {"k": 2}
    return {"grid": grid, "designs": {"m2": [0.1, 0.5]}, "dgp": dgp, "fit": fit}


def figarch() -> Spec:
    model = {"model": "figarch", "dist": "normal"}
    return {"grid": {"T": 3000}, "dgp": model | {"params": FIGARCH}, "fit": model}


def mrs_egarch() -> Spec:
    grid = {"T": 5000, "p11, p22": [[0.99, 0.999], [0.999, 0.99], [0.99, 0.99], [0.999, 0.999]]}
    grid |= {"beta1, beta2": [[0.7, 0.9], [0.8, 0.8], [0.9, 0.7]]}
    params = {"omega1": 0.1, "omega2": 0.5, "theta1": 0.1, "theta2": 0.2, "gamma1": 0, "gamma2": 0}
    model = {"model": "mrs-egarch"}
    return {"grid": grid, "dgp": model | {"params": params | {"nu": 3}}, "fit": model}


# Each with its replications a cell in one turn, and the ratio that is wanted.
STUDIES = {
    "A-HYEGARCH(0,d,0,2)-t, T 3,000": (hyegarch(0), 100, 30),
    "A-HYEGARCH(1,d,1,2)-t, T 3,000": (hyegarch(1), 100, 14),
    "FIGARCH(1,d,1), normal, T 3,000": (figarch(), 400, 45),
    "MRS-EGARCH-t, T 5,000": (mrs_egarch(), 10, 5.5),
}
# Each with our model and settings, arch's, and the ratio that is wanted.
SINGLE_FITS = {
    "GARCH-t": ("garch", {"dist": "t"}, {"dist": "t"}, 15),
    "GJR, skewed t": ("gjr", {"dist": "skewt"}, {"o": 1, "dist": "skewt"}, 8),
    "APARCH-t": ("aparch", {"dist": "t"}, {"vol": "APARCH", "o": 1, "dist": "t"}, 6),
    "EGARCH-GED": ("egarch", {"q": 0, "dist": "ged"}, {"vol": "EGARCH", "o": 1, "dist": "ged"}, 6),
}


def ours(spec: Spec, replications: int, seed: int) -> float:
    """Milliseconds a replication."""
    spec = spec | {"seed": seed, "replications": replications, "table": {"show": {"aic": "mean"}}}
    with tempfile.TemporaryDirectory() as cache:
        started = time.process_time()
        table = mcrep.run(spec, jobs=1, cache=cache)
        return 1000 * (time.process_time() - started) / (len(table) * replications)


def yardstick(turn: int, fits: int = 12) -> float:
    seeds = range(turn * fits, (turn + 1) * fits)
    series = [
        mcrep.simulate("figarch", 3000, FIGARCH, dist="normal", seed=s).returns for s in seeds
    ]
    started = time.process_time()
    for returns in series:
        arch_model(returns, mean="Zero", vol="FIGARCH", rescale=False).fit(disp="off")
    return 1000 * (time.process_time() - started) / fits


def milliseconds(fit: Callable[[], object], repeats: int) -> float:
    started = time.process_time()
    for _ in range(repeats):
        fit()
    return 1000 * (time.process_time() - started) / repeats


def single_fit(model: str, settings: Spec, theirs: Spec) -> list[float]:
    """Our time and arch's, on the last 4,000 daily returns that arch ships."""
    returns = 100 * np.diff(np.log(sp500.load()["Adj Close"].to_numpy()))[-4000:]
    fits = {
        lambda: mcrep.fit(returns, model, mean="constant", **settings): 20,
        lambda: arch_model(returns, mean="Constant", **theirs).fit(disp="off"): 3,
    }
    turns = [[milliseconds(*pair) for pair in fits.items()] for _ in range(TURNS + 1)]
    return np.mean(turns[1:], axis=0).tolist()  # the first turn compiles


def measure() -> None:
    rows = []
    yardstick(0, 1)
    for name, (spec, replications, wanted) in STUDIES.items():
        ours(spec, 2, 0)  # compile
        turns = [(ours(spec, replications, turn + 1), yardstick(turn)) for turn in range(TURNS)]
        mine, theirs = (sum(side) / TURNS for side in zip(*turns, strict=True))
        rows.append((name, mine, theirs, theirs / mine, wanted))
    for name, (*models, wanted) in SINGLE_FITS.items():
        mine, theirs = single_fit(*models)
        rows.append((f"{name}, S&P 500", mine, theirs, theirs / mine, wanted))
    print(f"\nnumba's target: {os.environ.get('NUMBA_CPU_NAME', 'this processor')}")
    print(tabulate(rows, ("study", "ms", "arch, ms", "times as fast", "wanted"), floatfmt=".1f"))
    for order in (0, 1):
        sizes = (3000, 30), (30_000, 4)
        times = [[ours(hyegarch(order, T), n, turn) for T, n in sizes] for turn in range(TURNS)]
        short, long = np.sum(times, axis=0)
        print(f"({order},d,{order},2): 10 times the T costs {long / short:.1f} times (at most 10)")


if __name__ == "__main__":
    with threadpool_limits(1):
        measure()
    if "NUMBA_CPU_NAME" not in os.environ and platform.machine() in ("x86_64", "AMD64"):
        sys.stdout.flush()
        subprocess.run([sys.executable, __file__], env=os.environ | AVX2, check=True)
