"""Compute what the cache lacks."""

import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from typing import Self

from threadpoolctl import threadpool_limits

from mcrep.cache.store import Store
from mcrep.errors import InputError, whole_number
from mcrep.models.catalogue import MODELS
from mcrep.plugins.library import LoadError
from mcrep.running.backlog import Backlog, is_split
from mcrep.running.early_failures import EarlyFailures
from mcrep.running.jobs import Batch, Finished
from mcrep.running.plan import Pending, Plan
from mcrep.running.pools.allocator import keep_freed_memory
from mcrep.running.pools.local import MOST_JOBS, LocalPool, default_jobs
from mcrep.running.pools.pool import Pool

_ATTEMPTS = 3  # in a row without a single result, before dying workers end the run
# So few steps are tried in this process for so long, as they may end before a worker has started.
_FEW_STEPS, _TRY_SECONDS = 100, 1.0

Progress = Callable[[int, int], None]  # steps done and steps to do
_Arrivals = Iterable[tuple[Batch, Finished] | None]


class Runner:
    """Its workers and its count of progress last from one plan to the next."""

    def __init__(
        self,
        store: Store,
        jobs: int | None = None,
        scheduler: str | None = None,
        progress: Progress = lambda done, total: None,
    ) -> None:
        self.store, self._progress = store, progress
        self._done = self._total = 0
        self._interrupted = threading.Event()
        self._pool: Pool | None
        if scheduler is None:
            here = jobs == 1  # only on request, since compiled code there cannot be interrupted
            jobs = default_jobs() if jobs is None else whole_number("jobs", jobs, 1, MOST_JOBS)
            self._pool = None if here else LocalPool(jobs)
        elif jobs is None:
            from mcrep.running.pools.cluster import DaskPool

            self._pool = DaskPool(scheduler)
        else:
            raise InputError("--jobs counts local workers and --scheduler has its own; give one.")
        self.jobs = jobs

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            with self._interrupts(deferred=True):
                self._pool.stop()

    def expect(self, steps: int) -> None:
        """Count the work of plans to come in the progress."""
        self._total = max(self._total, self._done + steps)

    def compute(self, plan: Plan, fitting: bool = True) -> int:
        """Bring the store up to the plan, and return the number of fits that this took."""
        pending = plan.pending(self.store, fitting)
        if not pending.steps:
            return 0
        fits, deaths = pending.fits, 0
        self.expect(pending.steps)
        early, pool = EarlyFailures(plan, self.store), self._pool
        self._progress(self._done, self._total)
        # A user's code may crash or hang, so it is kept out of this process where that is possible.
        if isinstance(pool, LocalPool) and not pending.runs_users_code:
            workers = pool.capacity()
            if pending.steps >= _FEW_STEPS:
                with self._interrupts(deferred=True):
                    pool.start()  # they load while this process compiles
            samples = (batch for batch in pending.samples() if not is_split(batch.job, workers))
            self._keep(_here(samples), early)  # workers then find kernels compiled
            pending = plan.pending(self.store, fitting)
            if pending.steps < _FEW_STEPS and not pool.started:
                self._keep(_for_a_while(pending, workers), early)
                pending = plan.pending(self.store, fitting)
        while pending.steps:
            before, batches = self._done, pending.batches()
            try:
                arrivals = pool.run(Backlog(batches)) if pool else _here(batches)
                self._keep(arrivals, early, bool(pool))
                break
            except BrokenExecutor:
                deaths = 1 if self._done > before else deaths + 1
                self._recover(deaths)
                pending = plan.pending(self.store, fitting)
        early.close()
        return fits

    def _keep(self, arrivals: _Arrivals, early: EarlyFailures, pooled: bool = False) -> None:
        with threadpool_limits(1), self._interrupts(deferred=pooled):
            try:
                for arrival in arrivals:
                    if self._interrupted.is_set():  # a user's code may have taken it for a failure
                        break
                    if arrival:
                        batch, (outcomes, seconds) = arrival
                        batch.job.pace(len(batch.todo), seconds)
                        for outcome in early.passed(outcomes):
                            self.store.add(*outcome)
                            self._done += 1
                    self.store.save_if_due()
                    self._progress(self._done, self._total)
            except LoadError as error:
                raise InputError(str(error)) from None
            finally:
                self.store.save()
        if self._interrupted.is_set():
            raise KeyboardInterrupt

    def _recover(self, deaths: int) -> None:
        if self._interrupted.is_set():  # SIGTERM reached the workers too
            raise KeyboardInterrupt from None
        if deaths == _ATTEMPTS:
            raise ChildProcessError(
                f"workers died {_ATTEMPTS} times in a row, from a crash or for lack of memory. "
                "Finished fits are kept; run again with fewer --jobs."
            ) from None
        if self._pool:
            self._pool.stop()

    @contextmanager
    def _interrupts(self, deferred: bool) -> Iterator[None]:
        """Note Ctrl-C and SIGTERM, since numba and users' code can swallow the exception.

        A pool's locks do not survive an exception at any moment, so there it is `deferred`.
        """

        def note(*_: object) -> None:
            again = self._interrupted.is_set()
            self._interrupted.set()
            if not deferred and not again:
                raise KeyboardInterrupt

        main = threading.current_thread() is threading.main_thread()
        # A program that embeds Python may have handlers of its own, which could not be put back.
        numbers = [
            n for n in (signal.SIGINT, signal.SIGTERM) * main if signal.getsignal(n) is not None
        ]
        before = [signal.signal(number, note) for number in numbers]
        try:
            yield
        finally:
            for number, handler in zip(numbers, before, strict=True):
                signal.signal(number, handler)


def _here(batches: Iterable[Batch]) -> _Arrivals:
    for batch in batches:
        keep_freed_memory()
        yield batch, batch.run()


def _for_a_while(pending: Pending, workers: int) -> _Arrivals:
    until, backlog = time.monotonic() + _TRY_SECONDS, Backlog(pending.batches())
    while time.monotonic() < until and (batch := backlog.take(workers)) and not _runs_chains(batch):
        finished = batch.run()
        backlog.finish(batch, finished)
        yield batch, finished


def _runs_chains(batch: Batch) -> bool:
    """MCMC always takes longer than a worker takes to start."""
    steps = (batch.job.steps[key] for keys in batch.todo.values() for key in keys)
    families = (MODELS.get(step.description.get("model", "")) for step in steps)
    return any(family and family.sampled for family in families)
