"""Python's collector of cycles, which searches in vain while libraries load and numba compiles."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    if not gc.isenabled():  # by the user, or by another thread, which will also restart it
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
