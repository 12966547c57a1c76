"""A few independent calls, such as the fits of one series, on as many cores as pays."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from typing import Any

from threadpoolctl import threadpool_limits

from mcrep.running.pools.local import LocalPool, default_jobs
from mcrep.running.pools.pool import Result

_ALONE_SECONDS = 1.0  # work that ends sooner is not worth the start of a worker


def in_parallel(calls: Sequence[Callable[[], Result]], jobs: int | None = None) -> list[Result]:
    """As `[call() for call in calls]`. The calls and their results must bear pickling.

    This process works from the front. If that takes a while, workers start, and each takes
    calls from the back once it is ready. So nothing ever waits for a worker to start.
    """
    workers = min(jobs or default_jobs(), len(calls)) - 1
    outcomes: list[Future[Result]] = [Future() for _ in calls]
    left = deque(zip(calls, outcomes, strict=True))
    pool, over, using_pool = LocalPool(workers), threading.Event(), threading.Lock()

    def on_worker(call: Callable[[], Any]) -> Any:
        with using_pool:
            if over.is_set():
                raise BrokenExecutor
            future = pool.submit(call)
        return future.result()

    def feed_a_worker() -> None:
        with suppress(BrokenExecutor, IndexError, RuntimeError):  # none is left, or it is over
            if not over.wait(_ALONE_SECONDS) and left:
                on_worker(os.getpid)  # it returns once a worker has started and imported the models
                while True:
                    call, outcome = left.pop()
                    try:
                        outcome.set_result(on_worker(call))
                    except BaseException as error:
                        outcome.set_exception(error)

    for _ in range(workers):
        threading.Thread(target=feed_a_worker, daemon=True).start()
    try:
        with threadpool_limits(1):
            results = [call() for call, _ in _from_the_front(left)]
            for call, outcome in list(zip(calls, outcomes, strict=True))[len(results) :]:
                # What failed there is done again here, where it fails as it would have alone.
                results.append(call() if outcome.exception() else outcome.result())
        return results
    finally:
        with using_pool:
            over.set()
            pool.stop()


def _from_the_front(left: deque[Result]) -> Iterator[Result]:
    with suppress(IndexError):
        while True:
            yield left.popleft()
