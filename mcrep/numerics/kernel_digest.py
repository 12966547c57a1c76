"""A digest of all that goes into a kernel's machine code, in whichever files it is written.

numba builds callees and global values into a kernel, and its own cache misses edits to them.
"""

import hashlib
import re
import sys
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_LIBRARIES = sys.stdlib_module_names | {"llvmlite", "numba", "numpy", "scipy"}
# These act on a kernel through its types, without being named in it.
_UNNAMED = "compiler", "pipelines", "native_types", "duals", "dual_rules", "elementary"
_COMPILER = [str(Path(__file__).with_name(f"{name}.py")) for name in _UNNAMED]


def digest(kernel: Callable[..., Any]) -> str:
    """To be taken at the first call, when the kernel's globals are those that numba will see."""
    parts = [*map(_source, _COMPILER), *_parts(kernel, (), set())]
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _parts(value: Any, names: tuple[str, ...], seen: set[object]) -> Iterator[object]:
    """`names` are the globals and attributes that the code which holds the value asks for."""
    if isinstance(value, ModuleType | type):
        yield value.__name__, getattr(value, "_fields", ())
        if _is_followed(value) and (value, names) not in seen:
            seen.add((value, names))
            held = [getattr(value, name) for name in names if hasattr(value, name)]
            yield from _parts((getattr(value, "_field_defaults", {}), *held), names, seen)
    elif hasattr(value, "__wrapped__"):  # a kernel, a helper or an intrinsic
        yield from _parts(value.__wrapped__, names, seen)
    elif isinstance(value, FunctionType):
        yield value.__qualname__
        if _is_followed(value) and value not in seen:
            seen.add(value)
            yield from _function(value, seen)
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names
        yield from _parts(value.co_consts, names, seen)
    elif isinstance(value, tuple):
        yield len(value), getattr(value, "_fields", ())
        for item in value:
            yield from _parts(item, names, seen)
    elif isinstance(value, np.ndarray):
        yield str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).digest()
    elif isinstance(value, frozenset):
        yield sorted(map(repr, value))
    else:
        yield re.sub(r" at 0x\w+", "", repr(value))


def _function(function: FunctionType, seen: set[object]) -> Iterator[object]:
    code, known = function.__code__, function.__globals__
    names = tuple(_names(code))
    # The file also holds its decorators, and any types and operators that it teaches numba.
    yield _source(code.co_filename)
    enclosed = (cell.cell_contents for cell in function.__closure__ or ())
    used = (known[name] for name in names if name in known)
    yield from _parts((code, function.__defaults__, *enclosed, *used), names, seen)


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names(inner)


def _is_followed(value: ModuleType | type | FunctionType) -> bool:
    home = value.__name__ if isinstance(value, ModuleType) else value.__module__ or ""
    return home.partition(".")[0] not in _LIBRARIES


@cache
def _source(file: str) -> bytes:
    path = Path(file)
    return hashlib.sha256(path.read_bytes()).digest() if path.is_file() else b""
