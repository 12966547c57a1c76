"""The decorator that compiles every kernel."""

import hashlib
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

_IMPORT = re.compile(r"^from (mcrep[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_ROOT = Path(__file__).parents[2]

# No "reassoc": sums keep their written order, so memory alignment cannot change a result.
_OPTIONS: dict[str, Any] = {"fastmath": {"contract"}, "error_model": "numpy"}


@cache
def _digest(file: Path) -> str:
    """Changes with a module's source, and with that of the compiled modules that it imports."""
    source = file.read_text(encoding="utf-8") if file.is_file() else ""
    if "from mcrep.numerics.compiler import" not in source and file != Path(__file__):
        return ""
    modules = [
        name
        for module, members in _IMPORT.findall(source)
        for name in (module, *(f"{module}.{member}" for member in re.findall(r"\w+", members)))
    ]
    files = (_ROOT.joinpath(*name.split(".")).with_suffix(".py") for name in modules)
    imported = "".join(_digest(other) for other in files if other != file)
    return hashlib.sha256((source + imported).encode()).hexdigest()[:8]


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the machine code on disk where that is possible."""
    # numba names its cache files after the function and misses edits to callees in other files.
    function.__qualname__ += f"_{_digest(Path(function.__code__.co_filename))}"
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # no writable folder for the cache
        return cast(Function, numba.njit(**_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """Compile a helper into the kernels that call it."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))
