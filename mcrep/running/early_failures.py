"""A user's code must work once before its failures count as results."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from mcrep.cache.store import Store, Task
from mcrep.errors import InputError
from mcrep.running.jobs import Outcome
from mcrep.running.plan import Plan
from mcrep.running.steps import FitStep

_EARLY_FITS = 20

_Pair = tuple[str, str]  # a generator and an estimator


class EarlyFailures:
    """Holds back the failures of each pair until it has had a success.

    So a run that is stopped here caches nothing, and a cause outside the code,
    such as a missing package, can be put right.
    """

    def __init__(self, plan: Plan, store: Store) -> None:
        self._pairs: dict[Task, _Pair] = {}
        self._untried: dict[_Pair, set[Task]] = defaultdict(set)
        for job in plan.jobs.values():
            for key, step in job.steps.items():
                fit = step if isinstance(step, FitStep) else step.needs[-1]
                if isinstance(fit, FitStep) and job.is_users(fit):
                    pair = self._pairs[job.tasks[key]] = job.series.name, fit.name
                    self._untried[pair].add(job.tasks[key])
        self._held: dict[_Pair, list[Outcome]] = {
            pair: []
            for pair, tasks in self._untried.items()
            if not any(map(store.succeeded, tasks))
        }

    def passed(self, outcomes: Iterable[Outcome]) -> Iterator[Outcome]:
        """Those that may be stored by now."""
        for outcome in outcomes:
            task, _, record = outcome
            if not self._held or (pair := self._pairs.get(task)) not in self._held:
                yield outcome
            elif record.status != "failed":
                yield from (*self._held.pop(pair), outcome)
            else:
                self._held[pair].append(outcome)
                self._untried[pair].discard(task)
                if len(self._held[pair]) >= _EARLY_FITS and not self._untried[pair]:
                    raise self._error(pair)

    def close(self) -> None:
        """For a study too small to have been stopped on the way."""
        for pair, failures in self._held.items():
            if failures:
                raise self._error(pair)

    def _error(self, pair: _Pair) -> InputError:
        records = [record for *_, record in self._held[pair]]
        cause = next(
            (r.message.replace("\n", ". ") for r in records if r.message), "no finite estimate"
        )
        return InputError(
            f"the first {len(records):,} fits of '{pair[1]}' to '{pair[0]}' all failed. "
            f"{cause.rstrip('.')}. Correct that; `mcrep replay` shows the traceback."
        )
