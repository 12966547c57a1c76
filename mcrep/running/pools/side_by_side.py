"""A few independent calls, such as the fits of one series, on as many cores as pays."""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from mcrep.running.pools.local_pool import LocalPool, default_jobs

Result = TypeVar("Result")

_ALONE_SECONDS = 1.0  # work that ends sooner is not worth the start of a worker


def side_by_side(calls: Sequence[Callable[[], Result]], jobs: int | None = None) -> list[Result]:
    """As `[call() for call in calls]`. The calls and their results must bear pickling.

    This process works from the front. If that takes a while, workers start, and each takes
    calls from the back once it is ready. So nothing ever waits for a worker to start.
    """
    helpers = min(jobs or default_jobs(), len(calls)) - 1
    outcomes: list[Future[Result]] = [Future() for _ in calls]
    left = deque(zip(calls, outcomes, strict=True))
    pool, over, using_pool = LocalPool(helpers), threading.Event(), threading.Lock()

    def there(call: Callable[[], Any]) -> Any:
        with using_pool:
            if over.is_set():
                raise BrokenExecutor
            future = pool.call(call)
        return future.result()

    def help_out() -> None:
        with suppress(BrokenExecutor, IndexError, RuntimeError):  # none is left, or it is over
            if not over.wait(_ALONE_SECONDS) and left:
                there(_get_ready)
                while True:
                    call, outcome = left.pop()
                    try:
                        outcome.set_result(there(call))
                    except BaseException as error:
                        outcome.set_exception(error)

    for _ in range(helpers):
        threading.Thread(target=help_out, daemon=True).start()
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


def _get_ready() -> None:
    """To find this function, a worker imports the models."""
