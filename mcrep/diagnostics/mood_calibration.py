"""The simulation behind `mood_thresholds.csv`: `python -m mcrep.diagnostics.mood_calibration`.

An alarm at one given length is too rare to count, so neighbouring lengths share a threshold. A
block of w lengths gets the one that stops a share 1 - (1 - 1/arl0)^w of the paths still running.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from mcrep.arrays import Array
from mcrep.diagnostics.mood import SHORTEST, THRESHOLDS_FILE
from mcrep.diagnostics.mood_scan import block_maxima

SEED = 1954
RUN_LENGTHS = (370, 500, 700, 1000, 2000, 5000, 10_000, 20_000, 50_000)
# Blocks are narrow where the threshold moves fast.
EDGES = (
    *range(SHORTEST, 30),
    *range(30, 50, 2),
    *range(50, 80, 5),
    *(80, 90, 100, 120, 150, 200, 300, 500, 1000),
)
# How many paths end at each edge: short ones are cheap, and the narrow blocks need them.
PATHS = {30: 12_000_000, 50: 5_000_000, 100: 2_000_000, 300: 400_000, 1000: 120_000}
FLOOR = 3.0  # below every threshold, so a path that stays under it need only be counted
STEPS = 10_000  # thresholds have four decimals
POINTS_AT_ONCE = 1_000_000


def simulate_thresholds(
    edges: Sequence[int], paths: Mapping[int, int], run_lengths: Sequence[int], seed: int
) -> Array:
    """A row for each block of lengths, and a column for each run length."""
    rng = np.random.Generator(np.random.PCG64(seed))
    groups = [
        (count, _maxima_above_floor(rng, count, np.array(edges[: edges.index(end) + 1])))
        for end, count in paths.items()
    ]
    return np.column_stack([_calibrated(groups, np.diff(edges), arl0) for arl0 in run_lengths])


def _maxima_above_floor(rng: np.random.Generator, count: int, edges: Array) -> Array:
    length, kept = edges[-1] - 1, []
    batch = POINTS_AT_ONCE // length
    for done in range(0, count, batch):
        # Only ranks matter, so uniform points stand for every continuous distribution.
        maxima = block_maxima(rng.random((min(batch, count - done), length)), edges, FLOOR)
        # Rounded up: in a short window many paths share one value, and must stay on one side.
        kept.append(np.ceil(STEPS * maxima[maxima.max(axis=1) > FLOOR]).astype(np.int32))
    return np.concatenate(kept)


def _calibrated(groups: list[tuple[int, Array]], widths: Array, arl0: int) -> list[float]:
    """Each group is the number of its paths still running, and the maxima of those kept."""
    thresholds = []
    for block, width in enumerate(widths):
        groups = [(count, maxima) for count, maxima in groups if block < maxima.shape[1]]
        alarms = round(sum(count for count, _ in groups) * (1 - (1 - 1 / arl0) ** width))
        ordered = np.sort(np.concatenate([maxima[:, block] for _, maxima in groups]))
        threshold = ordered[-alarms - 1]
        thresholds.append(threshold / STEPS)
        for i, (count, maxima) in enumerate(groups):
            running = maxima[maxima[:, block] <= threshold]
            groups[i] = count - len(maxima) + len(running), running
    return thresholds


def main() -> None:
    print(f"Simulating {sum(PATHS.values()):,} paths, which takes a few minutes.", flush=True)
    table = simulate_thresholds(EDGES, PATHS, RUN_LENGTHS, SEED)
    lines = [",".join(["from_length", *map(str, RUN_LENGTHS)])]
    for start, row in zip(EDGES[:-1], table, strict=True):
        lines.append(",".join([str(start), *(f"{threshold:.4f}" for threshold in row)]))
    THRESHOLDS_FILE.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")
    print(f"Wrote {THRESHOLDS_FILE}")


if __name__ == "__main__":
    main()
