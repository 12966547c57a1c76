"""The series of each replication, and the random numbers behind it."""

import hashlib
import json
from functools import cache
from typing import Any

import numpy as np

from mcrep.models.process import Process
from mcrep.plugins.calls import UserProcess
from mcrep.spec.observed import Observed


def canonical(description: Any) -> str:
    return json.dumps(description, sort_keys=True, separators=(",", ":"))


def digest(description: Any) -> str:
    return hashlib.sha256(canonical(description).encode()).hexdigest()[:32]


@cache
def draws_fingerprint() -> str:
    """NumPy may change how it draws a distribution; fits of the old series must not be reused."""
    rng = np.random.Generator(np.random.PCG64(0))
    draws = (rng.random(20), rng.standard_normal(20), rng.standard_t(3, 20))
    return digest([f"{draw:.9g}" for draw in np.concatenate(draws)])[:8]


class Series:
    """The replications of one process. Each depends on the seed, the process and its number.

    Of real data, replication i is all but the last `held_back - i` points.
    """

    def __init__(
        self, seed: int, process: Process | UserProcess | Observed, held_back: int = 0
    ) -> None:
        self.process, self._seed, self._held_back = process, seed, held_back
        self._stream = int(digest(process.description()), 16)
        self.description = process.description() | {"seed": seed, "draws": draws_fingerprint()}
        if isinstance(process, Process):
            self.name, self.description["revision"] = process.model.name, process.model.revision
        elif isinstance(process, UserProcess):
            self.name, self.description["code"] = process.function.name, process.function.digest
        else:
            self.name, self.description["held_back"] = "data", held_back

    def generator(self, replication: int, *branch: int) -> np.random.Generator:
        sequence = np.random.SeedSequence(
            self._seed, spawn_key=(self._stream, replication, *branch)
        )
        return np.random.Generator(np.random.PCG64(sequence))

    def draw(self, replication: int) -> Any:
        process = self.process
        if isinstance(process, Observed):
            return process.values[: process.values.size - self._held_back + replication]
        rng = self.generator(replication)
        return process.draw(rng).returns if isinstance(process, Process) else process.series(rng)


class Sample:
    """One replication's series, drawn once, and the random numbers of whatever estimates it."""

    def __init__(self, series: Series, replication: int) -> None:
        self._series, self._replication = series, replication
        self._values = None

    @property
    def values(self) -> Any:
        if self._values is None:
            self._values = self._series.draw(self._replication)
        return self._values

    def rng(self) -> np.random.Generator:
        return self._series.generator(self._replication, 1)
