"""How whole commands scale: from a cold start, and with workers, replications and a file's rows.

Run it on an otherwise idle machine with at least two cores. To take only some of the
measurements, name their functions, as in `python benchmarks/scale.py cold_start`.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import mcrep

TRIVIAL = """\
import mcrep
mcrep.generator("draw")(lambda rng, mu: mu + rng.standard_normal())
mcrep.estimator("itself")(lambda x: {"mu": x})
"""
# Through a small process, since a child's peak memory starts from the size of its parent.
MEASURING = (
    "import resource as r, subprocess as s, sys; s.run(sys.argv[1:], check=True, "
    "capture_output=True); print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss)"
)


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # of the largest process


def cost(folder: Path, *arguments: Any, **environment: str) -> Cost:
    command = [sys.executable, "-m", "mcrep", *map(str, arguments)]
    started = time.perf_counter()
    measured = [sys.executable, "-c", MEASURING, *command]
    peak = int(subprocess.check_output(measured, cwd=folder, env=os.environ | environment))
    return Cost(time.perf_counter() - started, peak / (1e6 if sys.platform == "darwin" else 1e3))


def cold_start(folder: Path) -> None:
    """Whole commands with no stored fits, first without compiled kernels and then with them."""
    run = "run", "a_hyegarch_table3", "--replications", 1, "--cache"
    cold, warm = (
        [
            cost(folder, *run, f"{state}{n}", NUMBA_CACHE_DIR=str(folder / f"kernels{n}")).seconds
            for n in range(5)
        ]
        for state in ("cold", "warm")
    )
    print(
        f"A first replication of Table 3 takes {statistics.median(cold):.1f} s "
        f"({min(cold):.1f} to {max(cold):.1f} in five runs), "
        f"and {statistics.median(warm):.1f} s once its kernels are compiled"
    )


def workers(folder: Path) -> None:
    spec = "a_hyegarch_table3"
    cost(folder, "run", spec, "--replications", 1)  # compile
    one, two = (cost(folder, "run", spec, "--jobs", n, "--cache", n, "--out", n) for n in (1, 2))
    seconds = json.loads((folder / "2" / f"{spec}.json").read_text())["seconds"]
    print(
        f"Table 3 takes {one.seconds:.0f} s with one worker and {two.seconds:.0f} s with two: "
        f"{one.seconds / two.seconds:.2f} times the throughput (at least 1.8)\n"
        f"With two, all but simulating and fitting takes "
        f"{1 - seconds['fits'] / (2 * seconds['run']):.1%} of the run (under 5%), "
        f"and the largest process {two.megabytes:.0f} MB (under 500)"
    )


def replications(folder: Path) -> None:
    (folder / "trivial.py").write_text(TRIVIAL)
    (folder / "trivial.yaml").write_text(
        "seed: 1\nreplications: 1\ngrid: {mu: 0}\ndgp: {model: draw}\nfit: {model: itself}\n"
    )
    run = "run", "trivial.yaml", "--plugin", "trivial.py", "--jobs", 2
    few, many = (cost(folder, *run, "--replications", n, "--cache", n) for n in (10**5, 10**6))
    print(
        f"A million trivial replications take {many.seconds:.0f} s, "
        f"{many.seconds / few.seconds:.1f} times as long as 100,000 (about 10 at most), "
        f"in {many.megabytes:.0f} MB (under 1,000)"
    )


def rows(folder: Path) -> None:
    params = {"omega": 1e-4, "d": 0.35, "phi": 0.15, "beta": 0.3, "nu": 8}
    returns = mcrep.simulate("figarch", 10**6, params, seed=1).returns
    minutes = pd.date_range("2020-01-01", periods=returns.size, freq="min", name="time")
    prices = pd.Series(100 * np.exp(np.cumsum(returns) / 100), minutes, name="close")
    for count in (1000, 10**5, 10**6):
        prices[:count].to_csv(folder / f"{count}.csv")
    _, few, many = (
        cost(folder, "fit", f"{n}.csv", "--model", "figarch") for n in (1000, 10**5, 10**6)
    )
    print(
        f"Reading and fitting a million rows takes {many.seconds:.0f} s, "
        f"{many.seconds / few.seconds:.1f} times as long as 100,000 (about 10 at most), "
        f"in {many.megabytes:.0f} MB (under 2,000)"
    )


if __name__ == "__main__":
    measures = {measure.__name__: measure for measure in (cold_start, workers, replications, rows)}
    for measure in [measures[name] for name in sys.argv[1:]] or measures.values():
        with tempfile.TemporaryDirectory() as name:
            measure(Path(name))
