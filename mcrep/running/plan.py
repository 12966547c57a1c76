"""The work that studies need, and which of it the cache still lacks."""

from collections import deque
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.cache.keys import digest
from mcrep.cache.record import Record
from mcrep.cache.store import Store, Task
from mcrep.diagnostics import named
from mcrep.estimation.methods import Fitted
from mcrep.plugins.calls import P_VALUE, STD_ERROR
from mcrep.running.jobs import Batch, Job
from mcrep.running.samples import Sample, Series
from mcrep.running.steps import (
    ChoiceStep,
    DiagnosticStep,
    FitStep,
    ForecastStep,
    StdErrorStep,
    fit_step,
)
from mcrep.spec.cells.cell import Cell
from mcrep.spec.form.schema import DataSpec, Spec
from mcrep.spec.quantities import Entry
from mcrep.spec.study import Study


class Placed(NamedTuple):
    """A cell's fit among the jobs."""

    job: Job
    step: FitStep
    task: Task
    replications: int

    def std_errors(self) -> tuple[Task, str]:
        """Ask for them; gives the task that will hold them, and what their names end in."""
        if self.step.keeps_std_errors:
            return self.task, STD_ERROR
        return self.job.want(StdErrorStep(self.step), self.replications), ""

    def restore(self, store: Store, replication: int = 0) -> Fitted:
        records = {
            step.key: record
            for step in (*self.step.needs, self.step)
            for _, record in store.read(self.job.tasks[step.key], replication, replication + 1)
        }
        return self.step.restore(Sample(self.job.series, replication), records)


class Plan:
    def __init__(self, *studies: Study, counts: Mapping[Cell, int] | None = None) -> None:
        """`counts` gives cells other numbers of replications than their study's."""
        self.jobs: dict[str, Job] = {}
        self.cells: dict[Cell, Placed] = {}
        for study in studies:
            rivals = [e for entry in study.entries for some in entry.rivals.values() for e in some]
            entries = [*study.entries, *rivals]  # `only` may have left a rival out of the table
            for cell in dict.fromkeys(entry.cell for entry in entries):
                self._place(study, cell, (counts or {}).get(cell, study.replications))
            for entry in entries:
                if entry.cell in self.cells:
                    self.values(study, entry)
                    if entry.kind == "recorded" and entry.needs_std_errors:
                        self.cells[entry.cell].std_errors()
                    if entry.needs_p_values:
                        self.p_values(entry)

    def _place(self, study: Study, cell: Cell, count: int) -> None:
        if cell.estimator is None:
            return
        forecasts = study.spec.forecasts if isinstance(study.spec, DataSpec) else None
        series = Series(study.spec.seed, cell.process, forecasts.held_back if forecasts else 0)
        job = self.jobs.setdefault(digest(series.description), Job(series))
        step = ChoiceStep(cell.choice) if cell.choice else fit_step(cell.estimator)
        self.cells[cell] = Placed(job, step, job.want(step, count), count)

    def values(self, study: Study, entry: Entry) -> Task:
        """The task whose records hold an entry's quantity."""
        job, fit, task, count = self.cells[entry.cell]
        if not isinstance(spec := study.spec, DataSpec):
            tested = entry.kind == "test"
            return job.want(DiagnosticStep(fit, entry.quantity), count) if tested else task
        if spec.forecasts:
            return job.want(ForecastStep(fit, max(spec.forecasts.horizons)), count)
        return task

    def p_values(self, entry: Entry) -> Task:
        job, fit, task, count = self.cells[entry.cell]
        tested = entry.kind == "test"
        return job.want(DiagnosticStep(fit, entry.quantity + P_VALUE), count) if tested else task

    @property
    def fits(self) -> int:
        """How many it takes from an empty cache, with the simpler fits that others start from."""
        return sum(job.count_fits(job.counts) for job in self.jobs.values())

    def fingerprint(self, spec: Spec) -> str:
        """Changes with the seed, any cell's settings, or the revision of the numerics.

        Real data has a checksum of its own and stays out, so this can be checked without it.
        So does SciPy's version, which a result lists beside this.
        """
        jobs = self.jobs.values()
        if not isinstance(spec, DataSpec):
            asked = (job.describe(step) for job in jobs for step in job.steps.values())
            return digest(sorted(map(digest, asked)))
        wanted = spec.model_dump(include={"seed", "data", "describe", "forecasts", "intervals"})
        return digest([sorted({key for job in jobs for key in job.steps}), wanted, named.REVISION])

    def pending(self, store: Store, fitting: bool = True) -> "Pending":
        return Pending(store, {job: job.missing(store, fitting) for job in self.jobs.values()})


class Pending:
    """What the cache lacked when it was asked."""

    def __init__(self, store: Store, missing: dict[Job, dict[str, Array]]) -> None:
        self._store = store
        self._missing = {j: m for j, m in missing.items() if any(map(np.any, m.values()))}
        self.steps = self.fits = 0
        for job, masks in self._missing.items():
            counts = {key: int(mask.sum()) for key, mask in masks.items()}
            self.steps += sum(counts.values())
            self.fits += job.count_fits(counts)

    @property
    def runs_users_code(self) -> bool:
        return any(job.is_users(step) for job in self._missing for step in job.steps.values())

    def samples(self) -> Iterator[Batch]:
        """One replication for each set of models, which is enough to compile their kernels."""
        kinds: dict[object, Job] = {}
        for job in self._missing:
            models = (step.description.get("model") for step in job.steps.values())
            kinds.setdefault((job.series.name, *models), job)
        return (self._batch(job, self._replications(job)[:1]) for job in kinds.values())

    def batches(self) -> Iterator[Batch]:
        """The jobs take turns, so that the pace so far predicts the time left."""
        turns = deque((job, self._replications(job)) for job in self._missing)
        while turns:
            job, left = turns.popleft()
            chosen, left = np.split(left, [job.batch_size])
            if left.size:
                turns.append((job, left))
            yield self._batch(job, chosen)

    def _replications(self, job: Job) -> Array:
        return np.flatnonzero(np.any(list(self._missing[job].values()), axis=0))

    def _batch(self, job: Job, replications: Array) -> Batch:
        masks, chosen = self._missing[job], replications.tolist()
        todo = {i: [key for key, mask in masks.items() if mask[i]] for i in chosen}
        steps = [job.steps[key] for key in {key for keys in todo.values() for key in keys}]
        known: dict[int, dict[str, Record]] = {}
        for key in {need.key for step in steps for need in step.needs}:
            for i, record in self._store.read(job.tasks[key], chosen[0], chosen[-1] + 1):
                known.setdefault(i, {})[key] = record
        return Batch(job, todo, known)
