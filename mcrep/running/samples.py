"""The series of each replication, and the random numbers behind it."""

from typing import Any

import numpy as np

from mcrep.cache.keys import digest, draws_fingerprint
from mcrep.data.time_index import in_time_order
from mcrep.models.process import Process
from mcrep.plugins.calls import UserProcess
from mcrep.spec.cells.observed import Observed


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

    def draw(self, replication: int, heard: list[str]) -> Any:
        """The warnings of a user's generator join `heard`."""
        process = self.process
        if isinstance(process, Observed):
            return process.values[: process.values.size - self._held_back + replication]
        rng = self.generator(replication)
        return (
            process.draw(rng).returns
            if isinstance(process, Process)
            else process.series(rng, heard)
        )


class Sample:
    """One replication's series, drawn once, and the random numbers of whatever estimates it."""

    def __init__(self, series: Series, replication: int) -> None:
        self._series, self._replication = series, replication
        self._values = None
        self.warnings: list[str] = []

    @property
    def values(self) -> Any:
        if self._values is None:
            self._values = self._series.draw(self._replication, self.warnings)
        return self._values

    @property
    def returns(self) -> Any:
        """For our own models. A user's generator may date its series, and newest first."""
        return in_time_order(self.values)[0]

    def rng(self) -> np.random.Generator:
        return self._series.generator(self._replication, 1)
