"""Compilation in a first run: it says what it is doing, and a second process helps with it."""

import logging
import multiprocessing
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import cache
from typing import Any

import numba
from numba.core import event

_WORTH_A_PROCESS = 12  # kernels
_PROGRAM = """\
import pickle, sys
sys.path[:] = pickle.load(sys.stdin.buffer)
work, jobs = pickle.load(sys.stdin.buffer)
work(jobs)
"""


@contextmanager
def _when_compiling(action: Callable[[], object]) -> Iterator[None]:
    """Do something once, at the first kernel that is not on disk."""
    actions = [action]

    class Listener(event.Listener):
        def on_start(self, _: Any) -> None:
            while actions:
                actions.pop()()

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


@cache
def _announce() -> None:
    logging.getLogger("mcrep").info(
        "Compiling the model for this machine. That takes some seconds, and only the first time."
    )


def announced() -> AbstractContextManager[None]:
    """For a block that may compile for long."""
    return _when_compiling(_announce)


@contextmanager
def helped(work: Callable[[list[Any]], None], jobs: list[Any]) -> Iterator[None]:
    """While this block compiles, another process does `work(jobs)`, into the cache on disk.

    Nothing waits for that process, so whatever goes wrong with it costs only time.
    """
    helpers: list[subprocess.Popen[bytes]] = []

    def start() -> None:
        if len(jobs) < _WORTH_A_PROCESS:
            return
        _announce()
        is_worker = multiprocessing.current_process().name != "MainProcess"
        if is_worker or numba.config.NUMBA_NUM_THREADS < 2:
            return
        settings = os.environ | {"NUMBA_CACHE_DIR": numba.config.CACHE_DIR}
        with suppress(OSError):
            command, quiet = [sys.executable, "-P", "-c", _PROGRAM], subprocess.DEVNULL
            helper = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, env=settings
            )
            helpers.append(helper)
            assert helper.stdin
            with helper.stdin as pipe:
                pipe.write(pickle.dumps(sys.path) + pickle.dumps((work, jobs)))

    try:
        with _when_compiling(start):
            yield
    finally:
        for helper in helpers:
            helper.kill()
            helper.wait()
