"""Catching the warnings of a user's code, so that they are kept and not printed."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

_FOR_PROGRAMMERS = (DeprecationWarning, PendingDeprecationWarning, ImportWarning, ResourceWarning)
_MOST, _LONGEST = 10, 300  # kept of one call, and characters in each

# Python's filters belong to the process, and a Dask worker has several threads.
_lock, _filters = threading.Lock(), ExitStack()
_by_thread: dict[int, list[list[str]]] = {}


@contextmanager
def captured_warnings(caught: list[str]) -> Iterator[None]:
    """Each distinct warning joins `caught`, on one line."""
    thread = threading.get_ident()
    with _lock:
        if not _by_thread:
            _filters.enter_context(warnings.catch_warnings(action="always"))
            warnings.showwarning = _keep
        _by_thread.setdefault(thread, []).append(caught)
    try:
        yield
    except Exception as error:
        for line in caught:  # they may explain it
            error.add_note(line)
        raise
    finally:
        with _lock:
            _by_thread[thread].pop()
            if not _by_thread[thread]:
                del _by_thread[thread]
            if not _by_thread:
                _filters.close()


def _keep(message: Warning | str, category: type[Warning], *_: object, **__: object) -> None:
    *_rest, caught = _by_thread.get(threading.get_ident()) or [[]]
    line = " ".join(str(message).split())
    if category.__name__ != "FitWarning":  # a note of our own fit stays as it is
        line = f"{category.__name__}: {line[:_LONGEST]}"
    if not issubclass(category, _FOR_PROGRAMMERS) and line not in caught and len(caught) < _MOST:
        caught.append(line)
