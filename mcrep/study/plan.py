"""The work that a study needs, and which of it the cache still lacks."""

import itertools
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.errors import InputError
from mcrep.spec.study import Study
from mcrep.spec.table_plan import NEED_STD_ERRORS, Entry
from mcrep.study.record import Record
from mcrep.study.seeds import Series, canonical, digest
from mcrep.study.steps import DiagnosticStep, FitStep, StdErrorStep, Step
from mcrep.study.store import Store, Task

_POINTS_A_BATCH, _LARGEST_BATCH = 150_000, 200  # about half a second's work

Outcome = tuple[Task, int, Record]


class Sources(NamedTuple):
    """The tasks whose records an entry of the table summarises."""

    fit: Task
    values: Task
    std_errors: Task | None


class Job:
    """The steps on one series, each after those that it needs."""

    def __init__(self, series: Series) -> None:
        self.series = series
        self.steps: dict[str, Step] = {}
        self.tasks: dict[str, Task] = {}
        self._wanted: set[str] = set()

    def want(self, step: Step) -> Task:
        self._add(step)
        self._wanted.add(step.key)
        return self.tasks[step.key]

    def _add(self, step: Step) -> None:
        if step.key not in self.steps:
            for need in step.needs:
                self._add(need)
            description = {"series": self.series.description, "step": step.description}
            self.steps[step.key] = step
            self.tasks[step.key] = Task(digest(description), canonical(description))

    def missing(self, store: Store, count: int) -> dict[str, Array]:
        """For each step, the replications to compute: those wanted, and those they depend on."""
        masks = {key: np.full(count, key in self._wanted) for key in self.steps}
        for key, step in reversed(self.steps.items()):
            masks[key] &= ~store.done(self.tasks[key], count)
            for need in step.needs:
                masks[need.key] |= masks[key]
        return masks


@dataclass
class Batch:
    """Some replications of one job, with all that a worker needs to compute them."""

    job: Job
    todo: dict[int, list[str]]  # the steps to run on each replication
    known: dict[int, dict[str, Record]]  # stored records that those steps need

    def run(self) -> list[Outcome]:
        return [outcome for replication in self.todo for outcome in self.run_one(replication)]

    def run_one(self, replication: int) -> Iterator[Outcome]:
        series = self.job.series
        returns = series.process.draw(series.generator(replication)).returns
        records = self.known.get(replication, {})
        for key in self.todo[replication]:
            started = time.process_time()
            try:
                record = self.job.steps[key].run(returns, records)
            except (InputError, ArithmeticError, np.linalg.LinAlgError) as error:
                record = Record("failed", {}, str(error))  # such as on a series that exploded
            records[key] = record._replace(seconds=time.process_time() - started)
            yield self.job.tasks[key], replication, records[key]


class Plan:
    def __init__(self, study: Study) -> None:
        self.replications = study.replications
        self._jobs: dict[str, Job] = {}
        self.sources = [self._add(study.spec.seed, entry) for entry in study.entries]
        self.fit_tasks = {
            job.tasks[key]
            for job in self._jobs.values()
            for key, step in job.steps.items()
            if step.is_fit
        }

    def _add(self, seed: int, entry: Entry) -> Sources:
        series = Series(seed, entry.cell.process)
        job = self._jobs.setdefault(digest(series.description), Job(series))
        fit = FitStep(entry.cell.estimator)
        fitted = job.want(fit)
        errors = job.want(StdErrorStep(fit)) if {*entry.statistics} & {*NEED_STD_ERRORS} else None
        values = job.want(DiagnosticStep(fit, entry.name)) if entry.is_diagnostic else fitted
        return Sources(fitted, values, errors)

    @property
    def fits(self) -> int:
        """How many it takes from an empty cache, with the simpler fits that others start from."""
        return len(self.fit_tasks) * self.replications

    def fingerprint(self) -> str:
        """Changes with the seed, any cell's settings, or the revision of the numerics."""
        return digest(
            sorted(task.key for job in self._jobs.values() for task in job.tasks.values())
        )

    def pending(self, store: Store) -> "Pending":
        return Pending(store, {j: j.missing(store, self.replications) for j in self._jobs.values()})


class Pending:
    """What the cache lacked when it was asked."""

    def __init__(self, store: Store, missing: dict[Job, dict[str, Array]]) -> None:
        self._store = store
        self._missing = {j: m for j, m in missing.items() if any(map(np.any, m.values()))}
        counts = [
            (job.steps[key].is_fit, int(mask.sum()))
            for job, masks in self._missing.items()
            for key, mask in masks.items()
        ]
        self.steps = sum(count for _, count in counts)
        self.fits = sum(count for is_fit, count in counts if is_fit)

    def samples(self) -> Iterator[Batch]:
        """One replication for each set of models, which is enough to compile their kernels."""
        kinds: dict[object, Job] = {}
        for job in self._missing:
            models = (step.description.get("model") for step in job.steps.values())
            kinds.setdefault((job.series.process.model.name, *models), job)
        for job in kinds.values():
            yield from itertools.islice(self._batches(job, 1), 1)

    def batches(self) -> Iterator[Batch]:
        """The jobs take turns, so that the pace so far predicts the time left."""
        turns = [self._batches(job, _batch_size(job)) for job in self._missing]
        return (batch for turn in itertools.zip_longest(*turns) for batch in turn if batch)

    def _batches(self, job: Job, size: int) -> Iterator[Batch]:
        masks = self._missing[job]
        replications = np.flatnonzero(np.any(list(masks.values()), axis=0))
        for start in range(0, replications.size, size):
            chosen = replications[start : start + size].tolist()
            todo = {i: [key for key, mask in masks.items() if mask[i]] for i in chosen}
            needed = {n.key for keys in todo.values() for key in keys for n in job.steps[key].needs}
            known: dict[int, dict[str, Record]] = {}
            for key in needed:
                for i, record in self._store.read(job.tasks[key], chosen[0], chosen[-1] + 1):
                    known.setdefault(i, {})[key] = record
            yield Batch(job, todo, known)


def _batch_size(job: Job) -> int:
    points = job.series.process.length * len(job.steps)
    return min(max(_POINTS_A_BATCH // points, 1), _LARGEST_BATCH)
