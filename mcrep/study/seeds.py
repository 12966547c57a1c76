"""The random numbers behind each replication."""

import hashlib
import json
from functools import cache
from typing import Any

import numpy as np

from mcrep.models.process import Process


def canonical(description: Any) -> str:
    return json.dumps(description, sort_keys=True, separators=(",", ":"))


def digest(description: Any) -> str:
    return hashlib.sha256(canonical(description).encode()).hexdigest()[:32]


@cache
def _draws_fingerprint() -> str:
    """NumPy may change how it draws a distribution; fits of the old series must not be reused."""
    rng = np.random.Generator(np.random.PCG64(0))
    draws = (rng.random(20), rng.standard_normal(20), rng.standard_t(3, 20))
    return digest([f"{draw:.9g}" for draw in np.concatenate(draws)])[:8]


class Series:
    """The replications of one process. Each depends on the seed, the process and its number."""

    def __init__(self, seed: int, process: Process) -> None:
        self.process, self._seed = process, seed
        self._stream = int(digest(process.description()), 16)
        self.description = process.description() | {
            "seed": seed,
            "revision": process.model.revision,
            "draws": _draws_fingerprint(),
        }

    def generator(self, replication: int) -> np.random.Generator:
        sequence = np.random.SeedSequence(self._seed, spawn_key=(self._stream, replication))
        return np.random.Generator(np.random.PCG64(sequence))
