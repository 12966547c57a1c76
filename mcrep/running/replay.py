"""One replication of one cell, from scratch and in this process."""

from typing import Any, NamedTuple

from mcrep.cache.record import Record
from mcrep.running.jobs import FIT_ERRORS, run_step
from mcrep.running.plan import Placed
from mcrep.running.samples import Sample


class Replayed(NamedTuple):
    series: Any  # None if the generator failed
    record: Record
    std_errors: dict[str, float]
    error: BaseException | None


def replay(placed: Placed, replication: int) -> Replayed:
    task, ending = placed.std_errors()
    job, sample = placed.job, Sample(placed.job.series, replication)
    last = next(job.steps[key] for key in job.steps if job.tasks[key] == task)
    needed = {last.key}
    for key, step in reversed(job.steps.items()):
        needed |= {need.key for need in step.needs if key in needed}
    series, records = None, dict[str, Record]()
    try:
        series = sample.values
        for key in filter(needed.__contains__, job.steps):
            records[key] = run_step(job.steps[key], sample, records)
    except FIT_ERRORS as error:
        return Replayed(series, Record("failed", {}, str(error)), {}, error.__cause__)
    record, found = records[placed.step.key], records[last.key].values
    errors = {name: found[name + ending] for name in record.values if name + ending in found}
    return Replayed(series, record, errors, None)
