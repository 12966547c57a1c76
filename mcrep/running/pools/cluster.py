"""The workers of a Dask scheduler. They share no disk with us: a batch carries all it needs."""

import hashlib
import pickle
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError, Future, wait
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from mcrep.cache.keys import draws_fingerprint
from mcrep.errors import InputError
from mcrep.running.pools.allocator import keep_freed_memory
from mcrep.running.pools.pool import Pool, Result

_CONNECT_WAIT, _WORKER_WAIT, _LOOK_EVERY = 10.0, 60.0, 1.0  # seconds
_ANSWER_WAIT, _CLOSE_WAIT = 60.0, 2.0
_COMPUTING = ("numerics", "models", "estimation", "diagnostics", "plugins", "running")
_KEPT = "Finished fits are kept; the same command resumes."


@cache
def numerics() -> dict[str, str]:
    """What must be the same on every machine for a fit to be the same."""
    return {
        "Python": "{}.{}".format(*sys.version_info),  # a notebook's functions travel as bytecode
        "mcrep code": code_digest(Path(__file__).parents[2]),
        **{name: version(name) for name in ("numpy", "scipy", "numba")},
        "draws": draws_fingerprint(),
    }


def code_digest(home: Path) -> str:
    """Of what can be imported, and so not of the copies that editors and desktops leave."""
    files = (file for part in _COMPUTING for file in (home / part).rglob("*.py"))
    modules = {file.relative_to(home).with_suffix("").parts: file for file in files}
    code = hashlib.sha256()
    for name in sorted(name for name in modules if all(map(str.isidentifier, name))):
        code.update(modules[name].read_bytes().replace(b"\r\n", b"\n"))
    return code.hexdigest()[:12]


def _run_there(call: bytes, expected: dict[str, str]) -> Any:
    """Each batch checks its worker, since workers may join at any time."""
    from distributed import get_worker

    _check_worker(get_worker().address, numerics(), expected)
    _prepare()
    return pickle.loads(call)()


@cache
def _prepare() -> None:
    keep_freed_memory()
    threadpool_limits(1)


def _check_worker(address: str, theirs: Any, ours: dict[str, str]) -> None:
    if not isinstance(theirs, dict):
        raise InputError(f"the worker {address} cannot run mcrep ({theirs!r}); install it there.")
    for name, value in ours.items():
        if theirs.get(name) != value:
            raise InputError(
                f"the worker {address} has other numerics: {name} {theirs.get(name)}, against "
                f"{value} here. Install the same versions on both, or stop that worker."
            )


def _in_thread(call: Callable[[], Any]) -> Future[Any]:
    """Dask waits for a silent scheduler without end, so a thread that we can abandon does it."""
    future: Future[Any] = Future()

    def answer() -> None:
        try:
            future.set_result(call())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=answer, daemon=True).start()
    return future


class DaskPool(Pool):
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--scheduler needs Dask; install mcrep with its `cluster` extra."
            ) from None
        self._address, self._dask = address, distributed
        self._client: Any = None
        self._threads, self._looked_at, self._had_workers_at = 1, 0.0, 0.0
        self._connect()

    def _connect(self) -> None:
        try:
            self._client = self._dask.Client(
                self._address, timeout=_CONNECT_WAIT, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise InputError(
                f"--scheduler {self._address}: no Dask scheduler answers ({error}). "
                "Give the address that `dask scheduler` printed, such as tcp://127.0.0.1:8786."
            ) from None
        self._executor = self._client.get_executor(pure=False)
        self._had_workers_at = time.monotonic()
        self._count: Future[int] | None = None
        try:
            asked = _in_thread(partial(self._client.run, numerics, on_error="return"))
            answered = wait([asked], _CONNECT_WAIT).done  # if not, each batch still checks
            for worker, theirs in asked.result().items() if answered else ():
                if not isinstance(theirs, OSError):  # that one has just died
                    _check_worker(worker, theirs, numerics())
        except BaseException:
            self.stop()
            raise

    def capacity(self) -> int:
        if self._client is None:
            self._connect()
        now = time.monotonic()
        if self._count is None and now - self._looked_at > _LOOK_EVERY:
            self._looked_at = now
            self._count = _in_thread(partial(self._count_threads, self._client))
        if self._count is None:
            return self._threads
        if self._count.done():
            threads, self._count = self._count.result(), None
            if threads:
                self._threads, self._had_workers_at = threads, now
            elif now - self._had_workers_at > _WORKER_WAIT:
                raise ChildProcessError(
                    f"the scheduler at {self._address} has had no workers for "
                    f"{_WORKER_WAIT:.0f} seconds; start some. {_KEPT}"
                )
        elif now - self._looked_at > _ANSWER_WAIT:
            raise ConnectionError(
                f"the scheduler at {self._address} has not answered for "
                f"{_ANSWER_WAIT:.0f} seconds; restart it. {_KEPT}"
            )
        return self._threads

    def _count_threads(self, client: Any) -> int:
        try:
            if client.status == "running":
                return int(sum(client.nthreads().values()))
        except (OSError, RuntimeError, AttributeError, CancelledError):  # it is closing
            pass
        raise self._lost()

    def _lost(self) -> ConnectionError:
        return ConnectionError(f"lost the scheduler at {self._address}; restart it. {_KEPT}")

    def submit(self, call: Callable[[], Result]) -> Future[Result]:
        if self._client.status != "running":
            raise self._lost()
        future: Future[Result] = self._executor.submit(_run_there, pickle.dumps(call), numerics())
        return future

    def result(self, future: Future[Result]) -> Result:
        try:
            return future.result()
        except self._dask.KilledWorker:  # Dask has already tried it on other workers
            raise BrokenExecutor from None
        except (CancelledError, self._dask.client.FutureCancelledError):
            raise self._lost() from None

    def stop(self) -> None:
        client, self._client = self._client, None
        if client is not None:
            wait([_in_thread(partial(client.close, timeout=_CLOSE_WAIT))], 2 * _CLOSE_WAIT)
