"""Worker processes that stop when they are told to, and when their parent is gone."""

import os
import signal
import threading
import time
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager

import joblib
from joblib.externals.loky import ProcessPoolExecutor

from mcrep.study.plan import Batch, Outcome

MOST_JOBS = 1024
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


def default_jobs() -> int:
    """The cores that this process may use, and no more than SLURM granted."""
    cores, granted = int(joblib.cpu_count()), os.environ.get("SLURM_CPUS_PER_TASK", "")
    return min(cores, int(granted)) if granted.isdecimal() and int(granted) > 0 else cores


def in_workers(batches: Iterator[Batch], jobs: int) -> Generator[list[Outcome]]:
    """Outcomes as they arrive, and an empty list now and then so that the caller can look up."""
    pool = ProcessPoolExecutor(jobs, initializer=_prepare, initargs=(os.getpid(),), env=_ONE_THREAD)
    running: set[Future[list[Outcome]]] = set()
    try:
        while True:
            while len(running) < 2 * jobs and (batch := next(batches, None)):
                with _ctrl_c_held():  # workers start here, and inherit the mask
                    running.add(pool.submit(batch.run))
            if not running:
                return
            finished, running = wait(running, timeout=0.2, return_when=FIRST_COMPLETED)
            yield [outcome for future in finished for outcome in future.result()]
    finally:
        pool.shutdown(kill_workers=bool(running))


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

    def leave_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=leave_with_parent, daemon=True).start()
