"""numba's compiler, less the work whose product is never used.

numba optimises each helper and gives it its own machine code, though every caller links in a copy.
This leans on numba's internals, so `compiler` imports it only under versions that were checked.
"""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from numba.core import event
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Library(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """numba builds a pipeline for each declaration too, and these are the great majority."""
        defined = [function for function in module.functions if not function.is_declaration]
        module.data_layout = self._codegen._data_layout
        super()._optimize_functions(SimpleNamespace(functions=defined))


class _Linked(_Library):
    """Code that is only ever linked into a caller's."""

    codegen = SimpleNamespace(set_env=lambda *_: None)  # it has no address to write to

    def _optimize_final_module(self) -> None:
        """Each caller optimises its own copy."""

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _Pipeline(Compiler):
    library: type[_Library]

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class Helper(_Pipeline):
    """For a function that only compiled code calls."""

    library = _Linked

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.flags.no_cpython_wrapper = self.state.flags.no_cfunc_wrapper = True
        return super().compile_extra(function)


class Kernel(_Pipeline):
    """For a function that Python calls."""

    library = _Library

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        with event.install_listener("numba:compile", _OwnHelpers()):
            compiled = super().compile_extra(function)
        for environment in compiled._find_referenced_environments():  # as a helper's `print` needs
            compiled.codegen.set_env(environment.env_name, environment)
        return compiled


class _OwnHelpers(event.Listener):
    """Treats numba's versions of `np.empty`, `max` and the like as helpers."""

    def __init__(self) -> None:
        self._usual: list[Any] = []

    def on_start(self, compilation: Any) -> None:
        dispatcher = compilation.data["dispatcher"]
        self._usual.append(dispatcher._compiler.pipeline_class)
        if dispatcher.targetoptions.get("no_cpython_wrapper"):
            dispatcher._compiler.pipeline_class = Helper

    def on_end(self, compilation: Any) -> None:
        compilation.data["dispatcher"]._compiler.pipeline_class = self._usual.pop()
