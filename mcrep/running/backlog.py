"""The order in which work is handed out."""

from collections import deque
from collections.abc import Iterable
from dataclasses import replace

from mcrep.cache.record import Record
from mcrep.running.jobs import Batch, Finished, Job
from mcrep.spec.cells.observed import Observed


def is_split(job: Job, workers: int) -> bool:
    """Whether it is of a real series, with too few replications to keep the workers busy."""
    return isinstance(job.series.process, Observed) and max(job.counts.values()) < 2 * workers


class Backlog:
    """Batches as they come, but a real series step by step, each once its needs are met.

    A step sees only its series and the records that it needs, so its place changes no result.
    """

    def __init__(self, batches: Iterable[Batch]) -> None:
        self._batches = iter(batches)
        self._ready: deque[Batch] = deque()
        self._open: dict[tuple[Job, int], _Replication] = {}

    def take(self, workers: int) -> Batch | None:
        """None if nothing can start until more has finished."""
        while not self._ready:
            batch = next(self._batches, None)
            if batch is None or not is_split(batch.job, workers):
                return batch
            for number in batch.todo:
                replication = self._open[batch.job, number] = _Replication(batch, number)
                self._ready += replication.released()
        return self._ready.popleft()

    def finish(self, batch: Batch, finished: Finished) -> None:
        number, keys = next(iter(batch.todo.items()))
        if replication := self._open.get((batch.job, number)):
            replication.records[keys[0]] = finished.outcomes[0][2]
            self._ready += replication.released()


class _Replication:
    def __init__(self, batch: Batch, number: int) -> None:
        self._batch, self._number = batch, number
        self._waiting = list(batch.todo[number])
        self.records: dict[str, Record] = {
            key: record
            for key, record in batch.known.get(number, {}).items()
            if key not in self._waiting
        }

    def released(self) -> list[Batch]:
        """A batch for each waiting step that can now run."""
        batches, number = [], self._number
        for key in list(self._waiting):
            needs = [need.key for need in self._batch.job.steps[key].needs]
            if all(need in self.records for need in needs):
                self._waiting.remove(key)
                known = {need: self.records[need] for need in needs}
                batches.append(replace(self._batch, todo={number: [key]}, known={number: known}))
        return batches
