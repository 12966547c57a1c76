"""Kernels that are compiled once for each part that fills them in.

numba cannot cache a kernel that takes another as an argument. So a template calls a global
that is left open, and each part gets a copy of it in which that global is its own function.
"""

import hashlib
import types
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, cast

from mcrep.numerics.compiler import Function, inlined, kernel

OPEN: Any = None  # the value of a template's global until it is filled in


def specialised(template: Function, **helpers: Callable[..., Any]) -> Function:
    return cast(Function, _copy(template, *helpers.items()))


@cache
def _copy(template: Any, *helpers: tuple[str, Any]) -> Any:
    names = template.__globals__ | {name: inlined(helper) for name, helper in helpers}
    copy = types.FunctionType(template.__code__, names)
    copy.__qualname__ += "".join(f"_{_digest(helper.__code__)}" for _, helper in helpers)
    return kernel(copy)


def _digest(code: types.CodeType) -> str:
    """Keeps the machine code of different helpers, and of an edited one, apart on disk."""
    file = Path(code.co_filename)
    source = file.read_bytes() if file.is_file() else b""
    text = repr((code.co_qualname, code.co_code, code.co_consts, code.co_names))
    return hashlib.sha256(text.encode() + source).hexdigest()[:8]
