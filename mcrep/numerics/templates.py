"""Kernels that are compiled once for each part that fills them in.

numba cannot cache a kernel that takes another as an argument. So a template calls a global
that is left open, and each part gets a copy of it in which that global is its own function.
"""

import types
import zlib
from collections.abc import Callable
from functools import cache
from typing import Any, cast

from mcrep.numerics.compiler import Function, inlined, kernel

OPEN: Any = None  # the value of a template's global until it is filled in


def specialised(template: Function, **helpers: Callable[..., Any]) -> Function:
    return cast(Function, _copy(template, *helpers.items()))


@cache
def _copy(template: Any, *helpers: tuple[str, Any]) -> Any:
    names = template.__globals__ | {name: inlined(helper) for name, helper in helpers}
    copy = types.FunctionType(template.__code__, names)
    # Copies that are loaded from disk into one process must not share the names of their symbols.
    owners = repr([(helper.__module__, helper.__qualname__) for _, helper in helpers])
    copy.__qualname__ += f"_{zlib.crc32(owners.encode()):08x}"
    return kernel(copy)
