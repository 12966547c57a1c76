"""Processor time of an estimate of d, as a ratio to pyelw's on the same series."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

from pyelw import ELW, LW
from tabulate import tabulate
from threadpoolctl import threadpool_limits

import mcrep

TURNS, SERIES = 5, 40
PEERS = {
    "local-whittle": ("local-whittle", {}, LW()),
    "local-whittle, tapered": ("local-whittle", {"taper": "hurvich-chen"}, LW(taper="hc")),
    "exact-local-whittle": ("exact-local-whittle", {}, ELW()),
}


def milliseconds(estimate: Callable[[Any], Any], samples: list[Any]) -> float:
    started = time.process_time()
    for x in samples:
        estimate(x)
    return 1000 * (time.process_time() - started) / len(samples)


def measure(length: int) -> list[tuple[Any, ...]]:
    samples = [
        mcrep.simulate("arfima", length, {"d": 0.3}, presample="zero", seed=seed).returns
        for seed in range(SERIES)
    ]
    rows = []
    for label, (name, settings, peer) in PEERS.items():
        (ours := partial(mcrep.fit, model=name, **settings))(samples[0])  # compile
        turns = [[milliseconds(f, samples) for f in (ours, peer.fit)] for _ in range(TURNS)]
        mine, theirs = (sum(side) / TURNS for side in zip(*turns, strict=True))
        rows.append((label, length, mine, theirs, theirs / mine))
    return rows


if __name__ == "__main__":
    with threadpool_limits(1):
        headers = ("estimator", "T", "ms", "pyelw, ms", "times as fast")
        print(tabulate(measure(500) + measure(5000), headers, floatfmt=".2f"))
