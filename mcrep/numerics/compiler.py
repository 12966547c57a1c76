"""The decorator that compiles every kernel."""

import hashlib
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from mcrep.numerics.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

_IMPORT = re.compile(r"^from (mcrep[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_ROOT = Path(__file__).parents[2]

# No "reassoc": sums keep their written order, so memory alignment cannot change a result.
_OPTIONS: dict[str, Any] = {"fastmath": {"contract"}, "error_model": "numpy"}
_OPTIONS["no_cfunc_wrapper"] = True  # no kernel is called through a C pointer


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
    compiled = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # no writable folder for the cache
        compiled._cache = KernelCache(function)
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """Compile a helper into the kernels that call it."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))
