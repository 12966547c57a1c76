"""Compute what the cache lacks."""

import signal
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import closing, contextmanager

from threadpoolctl import threadpool_limits

from mcrep.study.plan import Batch, Outcome, Plan
from mcrep.study.store import Store
from mcrep.study.workers import in_workers

_ATTEMPTS = 3  # in a row without a single result, before dying workers end the run
_WORTH_WORKERS = 50  # steps; fewer are done sooner than a worker starts

Progress = Callable[[int, int], None]  # steps done and steps to do


def compute(plan: Plan, store: Store, jobs: int, progress: Progress) -> int:
    """Bring the store up to the plan, and return the number of fits that this took."""
    pending = plan.pending(store)
    total, fits, done = pending.steps, pending.fits, 0
    if not total:
        return 0
    progress(0, total)

    def keep(arrivals: Iterable[list[Outcome]], interrupted: threading.Event) -> None:
        nonlocal done
        for outcomes in arrivals:
            for outcome in outcomes:
                store.add(*outcome)
            done += len(outcomes)
            store.save_if_due()
            progress(done, total)
            if interrupted.is_set():
                raise KeyboardInterrupt

    with threadpool_limits(1):
        # The parent goes first, so that workers find the kernels compiled.
        keep(_here(pending.samples()), threading.Event())
        deaths = 0
        with _interrupts_deferred() as interrupted:
            while True:
                store.save()
                pending, before = plan.pending(store), done
                parallel = jobs > 1 and pending.steps >= _WORTH_WORKERS
                batches = pending.batches()
                arrivals = in_workers(batches, jobs) if parallel else _here(batches)
                try:
                    with closing(arrivals):
                        keep(arrivals, interrupted)
                    return fits
                except BrokenExecutor:
                    deaths = 1 if done > before else deaths + 1
                    if interrupted.is_set():
                        raise KeyboardInterrupt from None
                    if deaths == _ATTEMPTS:
                        raise ChildProcessError(
                            f"workers died {_ATTEMPTS} times in a row, perhaps for lack of memory. "
                            "Finished fits are kept; run again with fewer --jobs."
                        ) from None
                finally:
                    store.save()


def _here(batches: Iterator[Batch]) -> Generator[list[Outcome]]:
    for batch in batches:
        for replication in batch.todo:
            for outcome in batch.run_one(replication):
                yield [outcome]


@contextmanager
def _interrupts_deferred() -> Iterator[threading.Event]:
    """Note Ctrl-C and SIGTERM instead of raising, so that neither lands in the middle of a save."""
    interrupted = threading.Event()
    numbers = (signal.SIGINT, signal.SIGTERM)
    if threading.current_thread() is not threading.main_thread():
        yield interrupted
        return
    before = [signal.signal(number, lambda *_: interrupted.set()) for number in numbers]
    try:
        yield interrupted
    finally:
        for number, handler in zip(numbers, before, strict=True):
            signal.signal(number, handler)
