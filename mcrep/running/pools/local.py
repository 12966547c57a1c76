"""Worker processes that stop when they are told to, and when their parent is gone."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from typing import Any

import joblib
import psutil
from joblib.externals.loky import ProcessPoolExecutor

from mcrep.running.pools.allocator import keep_freed_memory
from mcrep.running.pools.pool import Pool, Result

MOST_JOBS = 1024
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


def default_jobs() -> int:
    """The cores that this process may use, and no more than SLURM granted."""
    cores, granted = int(joblib.cpu_count()), os.environ.get("SLURM_CPUS_PER_TASK", "")
    return min(cores, int(granted)) if granted.isdecimal() and int(granted) > 0 else cores


class LocalPool(Pool):
    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._executor: Any = None
        self._running: set[Future[Any]] = set()

    @property
    def started(self) -> bool:
        return self._executor is not None

    def capacity(self) -> int:
        return self._jobs

    def start(self) -> None:
        self.submit(os.getpid)

    def submit(self, call: Callable[[], Result]) -> Future[Result]:
        with _ctrl_c_held():  # workers start here, and inherit the mask
            self._executor = self._executor or ProcessPoolExecutor(
                self._jobs, initializer=_prepare, initargs=(os.getpid(),), env=_ONE_THREAD
            )
            future: Future[Result] = self._executor.submit(call)
        self._running = {other for other in self._running if not other.done()} | {future}
        return future

    def stop(self) -> None:
        if self._executor is not None:
            self._executor.shutdown(kill_workers=not all(f.done() for f in self._running))
        self._executor, self._running = None, set()


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    if not hasattr(signal, "pthread_sigmask"):  # Windows
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _prepare(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent saves, then stops the workers
    keep_freed_memory()
    threading.Thread(target=_leave_with, args=(parent,), daemon=True).start()


def _leave_with(parent: int) -> None:
    """By psutil, since on Windows `os.getppid` goes on naming a parent that is dead."""
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)
