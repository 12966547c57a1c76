"""The decorator that compiles every kernel."""

import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property, partial, update_wrapper
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from mcrep.collector import collector_paused

Function = TypeVar("Function", bound=Callable[..., Any])

# No "reassoc": sums keep their written order, so memory alignment cannot change a result.
_OPTIONS: dict[str, Any] = {"fastmath": {"contract"}, "error_model": "numpy"}
_OPTIONS["no_cfunc_wrapper"] = True  # no kernel is called through a C pointer

_ONE_AT_A_TIME = threading.RLock()

_CHECKED = {(0, 68)}  # the versions of numba whose insides have been checked
_KERNEL: dict[str, Any] = {}
_HELPER: dict[str, Any] = {}
_UNCOUNTED: dict[str, bool] = {}
if numba.version_info.short in _CHECKED:
    from mcrep.numerics import pipelines

    _KERNEL["pipeline_class"], _HELPER["pipeline_class"] = pipelines.Kernel, pipelines.Helper
    _UNCOUNTED["_nrt"] = False


def _unhindered(compile_: Callable[[Any], Any], signature: Any) -> Any:
    with collector_paused():
        return compile_(signature)


# CPython keeps frames in small blocks, and maps and unmaps one whenever a call crosses the end of
# another. numba's deep calls do that all the time, unless a large frame has claimed a large block.
_unhindered.__code__ = _unhindered.__code__.replace(co_stacksize=2**16)


def kernel(function: Function, **options: bool) -> Function:
    """Compile on first use, and keep the machine code on disk where that is possible."""
    compiled = numba.njit(**options, **_KERNEL, **_OPTIONS)(function)
    if not numba.config.DISABLE_JIT:
        compiled.compile = partial(_unhindered, compiled.compile)
    # Without a writable folder, or if numba's cache has changed its form, each process compiles.
    with suppress(RuntimeError, ImportError, AttributeError, TypeError):
        from mcrep.numerics.kernel_cache import KernelCache

        compiled._cache = KernelCache(function)
    return cast(Function, compiled)


def addressed(function: Any, signature: Any, from_python: bool) -> tuple[Any, int]:
    """A kernel that is compiled for one more signature, and the address of that machine code."""
    with _ONE_AT_A_TIME:
        compiled = _method_kernel(function, from_python)
        if signature.args not in compiled.overloads:  # else another thread may be calling it
            compiled.disable_compile(False)
            compiled.compile(signature)
            compiled.disable_compile()  # so that Python's arguments are converted to those declared
    result = compiled.overloads[signature.args]
    return compiled, result.library.get_pointer_to_function(result.fndesc.llvm_func_name)


@cache
def _method_kernel(function: Any, from_python: bool) -> Any:
    copy = FunctionType(function.__code__, function.__globals__)
    copy.__qualname__ = function.__qualname__ + "_from_python" * from_python  # it names the file
    return kernel(copy, no_cpython_wrapper=not from_python)


def inlined(function: Function) -> Function:
    """Compile a helper into the kernels that call it."""
    return function if numba.config.DISABLE_JIT else cast(Function, _Inlined(function))


def shared(function: Function) -> Function:
    """A helper that kernels compile, but that stays plain Python for Python, to the last bit."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


def borrowing(function: Function) -> Function:
    """`inlined`, for a helper in an inner loop that takes arrays, but makes or returns none.

    If it has a branch, numba would otherwise count references to them at each call, atomically.
    """
    return (
        function if numba.config.DISABLE_JIT else cast(Function, _Inlined(function, **_UNCOUNTED))
    )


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
