"""Functions that are compiled once for each part that fills them in.

A call through an address is too dear for each point of a series, and numba cannot cache a kernel
that takes another as an argument. So a template calls a global that is left open, and each part
gets a copy of it in which that global is its own function.
"""

import types
import zlib
from functools import cache
from typing import Any, cast

from mcrep.numerics.compiler import Function, inlined, kernel

OPEN: Any = ...  # the value of a template's global until it is filled in


def open_names(function: Any) -> list[str]:
    return [name for name in function.__code__.co_names if function.__globals__.get(name) is OPEN]


def specialised(template: Function, **fillers: Any) -> Function:
    return cast(Function, _kernel(filled(template, **fillers)))


def filled(template: Function, **fillers: Any) -> Function:
    """A filler is a function to compile into the copy, or a number."""
    return cast(Function, _copy(template, *fillers.items())) if fillers else template


_kernel, _inlined = cache(kernel), cache(inlined)


@cache
def _copy(template: Any, *fillers: tuple[str, Any]) -> Any:
    own = {name: _inlined(filler) if callable(filler) else filler for name, filler in fillers}
    copy = types.FunctionType(template.__code__, template.__globals__ | own)
    # Copies that are loaded from disk into one process must not share the names of their symbols.
    owners = [(f.__module__, f.__qualname__) if callable(f) else f for _, f in fillers]
    copy.__qualname__ += f"_{zlib.crc32(repr(owners).encode()):08x}"
    return copy
