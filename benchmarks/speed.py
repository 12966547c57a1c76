"""Processor time a fit, as a ratio to `arch` fitting FIGARCH(1,d,1) to 3,000 points.

Run it on an otherwise idle machine. Each case takes turns with the yardstick,
so that a change in the machine's pace falls on both. A turn is a dozen fits in a row,
as in a study: the first after other work finds the processor's caches cold.
"""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

from arch import arch_model
from tabulate import tabulate
from threadpoolctl import threadpool_limits

import mcrep
from mcrep.arrays import Array

SERIES, TURN, CHAINS_RUN = 36, 12, 20
FIGARCH = {"omega": 0.35, "d": 0.45, "phi": 0.15, "beta": 0.3}
CHAINS = [(0.99, 0.999), (0.999, 0.99), (0.99, 0.99), (0.999, 0.999)]


def figarch(seed: int) -> Array:
    return mcrep.simulate("figarch", 3000, FIGARCH, dist="normal", seed=seed).returns


def hyegarch(seed: int, order: int, length: int = 3000) -> Array:
    params = {"d": (0.25, 0.35, 0.45)[seed % 3], "tau": 0.5, "theta": 1, "gamma": 0, "nu": 3}
    params |= {"alpha": 0.2, "beta": 0.6} if order else {}
    settings: dict[str, Any] = {"p": order, "q": order, "design": [0.1, 0.5], "seed": seed}
    return mcrep.simulate("hyegarch", length, params, **settings).returns


def switching(seed: int, model: str) -> Array:
    params = dict(zip(("p11", "p22"), CHAINS[seed % 4], strict=True))
    params |= {"omega1": 0.1, "gamma1": 0, "gamma2": 0, "nu": 3}
    if model == "mrs-egarch":
        beta = (0.7, 0.8, 0.9)[seed % 3]
        params |= {"omega2": 0.5, "theta1": 0.1, "theta2": 0.2, "beta1": beta, "beta2": 1.6 - beta}
    else:
        params |= {"omega2": 1, "d": (0.25, 0.3, 0.4)[seed % 3], "theta1": 1, "theta2": 1}
        params |= {"alpha1": -0.2, "alpha2": -0.3, "beta1": 0.3, "beta2": 0.2}
    return mcrep.simulate(model, 5000, params, seed=seed).returns


def switching_mean(seed: int) -> Array:
    """The two designs of Fofana, Diop and Hili's Table 4.2, in turn."""
    d, mu, p11 = ((0.2, 0.5, 0.99), (0.4, 2, 0.98))[seed % 2]
    params = {"d": d, "mu1": -mu, "mu2": mu, "p11": p11, "p22": 0.99, "omega1": 0.015}
    params |= {"alpha1": 0.12, "beta1": 0.25, "omega2": 0.065, "alpha2": 0.35, "beta2": 0.18}
    return mcrep.simulate("rs-arfima-garch", 1000, params, seed=seed).returns


def yardstick(returns: Array) -> None:
    arch_model(returns, mean="Zero", vol="FIGARCH", rescale=False).fit(disp="off")


def seconds(work: Callable[[Array], object], returns: Array) -> float:
    started = time.process_time()
    work(returns)
    return time.process_time() - started


def race(series: Callable[[int], Array], model: str, **settings: Any) -> tuple[float, float]:
    """Mean milliseconds for our fit, with all its starts, and for the yardstick."""
    fit = partial(mcrep.fit, model=model, **settings)
    fit(series(0))  # compile
    ours = theirs = 0.0
    for first in range(0, SERIES, TURN):
        seeds = range(first, first + TURN)
        theirs += sum(seconds(yardstick, returns) for returns in list(map(figarch, seeds)))
        ours += sum(seconds(fit, returns) for returns in list(map(series, seeds)))
    return 1000 * ours / SERIES, 1000 * theirs / SERIES


def chains() -> tuple[tuple[float, float], list[float]]:
    """As `race`, for one chain of RS-ARFIMA-GARCH; and each chain's effective sample size for d."""
    fit = partial(mcrep.fit, model="rs-arfima-garch", chains=1)
    fit(switching_mean(0), sweeps=100, warmup=50)  # compile
    sizes, ours, theirs = [], 0.0, 0.0
    for seed in range(CHAINS_RUN):
        theirs += seconds(yardstick, figarch(seed))
        ours += seconds(lambda returns: sizes.append(fit(returns).ess["d"]), switching_mean(seed))
    return (1000 * ours / CHAINS_RUN, 1000 * theirs / CHAINS_RUN), sizes


def main() -> None:
    adaptive = partial(race, model="hyegarch", k=2)
    cases = {
        "A-HYEGARCH(0,d,0,2)-t": (12, adaptive(partial(hyegarch, order=0), p=0, q=0)),
        "A-HYEGARCH(1,d,1,2)-t": (6, adaptive(partial(hyegarch, order=1))),
        "FIGARCH(1,d,1), same series": (25, race(figarch, "figarch", dist="normal")),
    }
    for model, target in (("mrs-egarch", 2), ("mrs-v-fiegarch", 0.5)):
        cases[f"{model.upper()}-t, T = 5,000"] = (
            target,
            race(partial(switching, model=model), model),
        )
    times, sizes = chains()
    cases["RS-ARFIMA-GARCH chain, T = 1,000"] = (1 / 30, times)
    rows = [(name, a, b, b / a, target) for name, (target, (a, b)) in cases.items()]
    print(
        tabulate(
            rows,
            ("fit", "ms", "arch, ms", "times as fast", "target"),
            floatfmt=("", ".1f", ".1f", ".3g", ".3g"),
        )
    )

    print(f"\nA chain's effective sample size for d: at least {min(sizes):.0f} (200 or more)")
    for order in (0, 1):
        fit = partial(mcrep.fit, model="hyegarch", p=order, q=order, k=2)
        pairs = [
            [seconds(fit, hyegarch(s, order, T)) for T in (3000, 30_000)] for s in range(SERIES)
        ]
        short, long = map(sum, zip(*pairs, strict=True))
        print(f"({order},d,{order},2): 10 times the T costs {long / short:.1f} times (at most 12)")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
