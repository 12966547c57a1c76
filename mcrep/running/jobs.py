"""The steps on one series, and the batches in which they go to workers."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy

from mcrep.arrays import Array
from mcrep.cache.keys import canonical, digest
from mcrep.cache.record import Record
from mcrep.cache.store import Store, Task
from mcrep.errors import InputError
from mcrep.models.designs import rounding_matters
from mcrep.plugins.calls import UserProcess, warned
from mcrep.plugins.library import UserError
from mcrep.running.samples import Sample, Series
from mcrep.running.steps import AfterFit, ChoiceStep, FitStep, Records, Step, UsersStep

_BATCH_SECONDS, _LARGEST_BATCH = 0.3, 5000

Outcome = tuple[Task, int, Record]


class Job:
    """The steps on one series, each after those that it needs."""

    def __init__(self, series: Series) -> None:
        self.series = series
        self.steps: dict[str, Step] = {}
        self.tasks: dict[str, Task] = {}
        self.counts: dict[str, int] = {}  # the replications that each step may be needed for
        self._wanted: dict[str, int] = {}
        self.batch_size = 1

    def want(self, step: Step, count: int) -> Task:
        self._add(step, count)
        self._wanted[step.key] = max(self._wanted.get(step.key, 0), count)
        return self.tasks[step.key]

    def _add(self, step: Step, count: int) -> None:
        if count <= self.counts.get(step.key, 0):
            return
        for need in step.needs:
            self._add(need, count)
        self.counts[step.key] = count
        if step.key not in self.steps:
            description = self.describe(step)
            if step.by_scipy:  # where its optimisers stop changes between releases
                description["scipy"] = scipy.__version__
            self.steps[step.key] = step
            self.tasks[step.key] = Task(digest(description), canonical(description))

    def describe(self, step: Step) -> dict[str, Any]:
        """What is asked for, whichever SciPy computes it."""
        series: dict[str, Any] = self.series.description
        description: dict[str, Any] = {"series": series, "step": step.description}
        if rounding_matters(step.breaks, series.get("T")):  # earlier releases broke a point early
            description["exact_breaks"] = True
        return description

    def is_users(self, step: Step) -> bool:
        """Whether the step runs a user's code."""
        return isinstance(step, UsersStep) or isinstance(self.series.process, UserProcess)

    def missing(self, store: Store, fitting: bool) -> dict[str, Array]:
        """For each step, the replications to compute: those wanted, and those they depend on.

        Without `fitting`, only what follows from the fits that are stored.
        """
        count = max(self.counts.values())
        masks = {key: np.arange(count) < self._wanted.get(key, 0) for key in self.steps}
        for key, step in reversed(self.steps.items()):
            if not fitting:
                after = isinstance(step, AfterFit)
                masks[key] &= after and store.done(self.tasks[step.needs[-1].key], count)
            masks[key] &= ~store.done(self.tasks[key], count)
            for need in step.needs:
                masks[need.key] |= masks[key]
        return masks

    def count_fits(self, counts: dict[str, int]) -> int:
        fits = (s for s in self.steps.values() if isinstance(s, FitStep))
        return sum(counts[step.key] for step in fits if not isinstance(step, ChoiceStep))

    def pace(self, replications: int, seconds: float) -> None:
        """Size later batches by how long one took: long enough to send, short enough to lose."""
        fitting = int(replications * _BATCH_SECONDS / max(seconds, 1e-6))
        self.batch_size = max(min(fitting, 8 * replications, _LARGEST_BATCH), 1)


class Finished(NamedTuple):
    outcomes: list[Outcome]
    seconds: float


@dataclass
class Batch:
    """Some replications of one job, with all that a worker needs to compute them."""

    job: Job
    todo: dict[int, list[str]]  # the steps to run on each replication
    known: dict[int, dict[str, Record]]  # stored records that those steps need

    def run(self) -> Finished:
        started = time.perf_counter()
        outcomes = [outcome for replication in self.todo for outcome in self._run(replication)]
        return Finished(outcomes, time.perf_counter() - started)

    def _run(self, replication: int) -> Iterator[Outcome]:
        sample, records = Sample(self.job.series, replication), self.known.get(replication, {})
        for key in self.todo[replication]:
            started = time.thread_time()
            try:
                record = run_step(self.job.steps[key], sample, records)
            except FIT_ERRORS as error:
                record = Record(
                    "failed", {}, "\n".join([str(error), *getattr(error, "__notes__", ())])
                )
            records[key] = record._replace(seconds=time.thread_time() - started)
            yield self.job.tasks[key], replication, records[key]


def run_step(step: Step, sample: Sample, records: Records) -> Record:
    """A fit's record also keeps the warnings of the generator."""
    record = step.run(sample, records)
    return warned(record, sample.warnings) if isinstance(step, FitStep) else record


# These fail one fit, such as that of a series that exploded, and not the run.
FIT_ERRORS = (InputError, UserError, ArithmeticError, np.linalg.LinAlgError)
