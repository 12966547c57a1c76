"""The decorator that compiles every kernel."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial, update_wrapper
from typing import Any, TypeVar, cast

import numba

from mcrep.collector import collector_paused
from mcrep.numerics.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

# No "reassoc": sums keep their written order, so memory alignment cannot change a result.
_OPTIONS: dict[str, Any] = {"fastmath": {"contract"}, "error_model": "numpy"}
_OPTIONS["no_cfunc_wrapper"] = True  # no kernel is called through a C pointer

_CHECKED = {(0, 68)}  # the versions of numba under which `pipelines` gives the same numbers
_KERNEL: dict[str, Any] = {}
_HELPER: dict[str, Any] = {}
if numba.version_info.short in _CHECKED:
    from mcrep.numerics import pipelines

    _KERNEL["pipeline_class"], _HELPER["pipeline_class"] = pipelines.Kernel, pipelines.Helper


def _unhindered(compile_: Callable[[Any], Any], signature: Any) -> Any:
    with collector_paused():
        return compile_(signature)


# CPython keeps frames in small blocks, and maps and unmaps one whenever a call crosses the end of
# another. numba's deep calls do that all the time, unless a large frame has claimed a large block.
_unhindered.__code__ = _unhindered.__code__.replace(co_stacksize=2**16)


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the machine code on disk where that is possible."""
    compiled = numba.njit(**_KERNEL, **_OPTIONS)(function)
    if not numba.config.DISABLE_JIT:
        compiled.compile = partial(_unhindered, compiled.compile)
    with suppress(RuntimeError):  # no writable folder for the cache
        compiled._cache = KernelCache(function)
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """Compile a helper into the kernels that call it."""
    return function if numba.config.DISABLE_JIT else cast(Function, _Inlined(function))


def borrowing(function: Function) -> Function:
    """`inlined`, for a helper in an inner loop that takes arrays, but makes or returns none.

    If it has a branch, numba would otherwise count references to them at each call, atomically.
    """
    return function if numba.config.DISABLE_JIT else cast(Function, _Inlined(function, _nrt=False))


class _Inlined:
    """Only a call from Python pays for the helper's own machine code and for its wrapper."""

    def __init__(self, function: Callable[..., Any], **options: bool) -> None:
        update_wrapper(self, function)
        self._linked = numba.njit(forceinline=True, **options, **_HELPER, **_OPTIONS)(function)
        self._numba_type_ = numba.typeof(self._linked)

    @cached_property
    def _whole(self) -> Any:
        return numba.njit(forceinline=True, **_KERNEL, **_OPTIONS)(self._linked.py_func)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self._whole(*args, **kwargs)
