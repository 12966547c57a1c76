"""Catching the warnings of a user's code, so that they are kept and not printed."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

_FOR_PROGRAMMERS = (DeprecationWarning, PendingDeprecationWarning, ImportWarning, ResourceWarning)
_MOST, _LONGEST = 10, 300  # kept of one call, and characters in each

# Python's filters belong to the process, and a Dask worker has several threads.
_lock, _filters = threading.Lock(), ExitStack()
_listeners: dict[int, list[list[str]]] = {}


@contextmanager
def listening(heard: list[str]) -> Iterator[None]:
    """Each distinct warning joins `heard`, on one line."""
    thread = threading.get_ident()
    with _lock:
        if not _listeners:
            _filters.enter_context(warnings.catch_warnings(action="always"))
            warnings.showwarning = _hear
        _listeners.setdefault(thread, []).append(heard)
    try:
        yield
    except Exception as error:
        for line in heard:  # they may explain it
            error.add_note(line)
        raise
    finally:
        with _lock:
            _listeners[thread].pop()
            if not _listeners[thread]:
                del _listeners[thread]
            if not _listeners:
                _filters.close()


def _hear(message: Warning | str, category: type[Warning], *_: object, **__: object) -> None:
    *_rest, heard = _listeners.get(threading.get_ident()) or [[]]
    line = " ".join(str(message).split())
    if category.__name__ != "FitWarning":  # a note of our own fit stays as it is
        line = f"{category.__name__}: {line[:_LONGEST]}"
    if not issubclass(category, _FOR_PROGRAMMERS) and line not in heard and len(heard) < _MOST:
        heard.append(line)
