"""Workers, wherever they are, as the runner sees them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import TypeVar

from mcrep.running.backlog import Backlog
from mcrep.running.jobs import Batch, Finished

Result = TypeVar("Result")


class Pool(ABC):
    @abstractmethod
    def capacity(self) -> int:
        """How many calls can run at once."""

    @abstractmethod
    def submit(self, call: Callable[[], Result]) -> Future[Result]: ...

    @abstractmethod
    def stop(self) -> None:
        """Drop the work in hand and let the workers go; `submit` finds new ones."""

    def result(self, future: Future[Result]) -> Result:
        """Raises BrokenExecutor if the call's worker died."""
        return future.result()

    def run(self, backlog: Backlog) -> Iterator[tuple[Batch, Finished] | None]:
        """Batches as they finish, and None now and then so that the caller can look up."""
        running: dict[Future[Finished], Batch] = {}
        while True:
            workers = self.capacity()
            # Two each, so that none waits for the parent.
            while len(running) < 2 * workers and (batch := backlog.take(workers)):
                running[self.submit(batch.run)] = batch
            if not running:
                return
            finished, _ = wait(running, timeout=0.2, return_when=FIRST_COMPLETED)
            for future in finished:
                arrival = running.pop(future), self.result(future)
                backlog.finish(*arrival)
                yield arrival
            yield None
