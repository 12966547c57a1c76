"""The users' functions that one run can name."""

import inspect
from collections.abc import Callable, Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

from mcrep.errors import InputError
from mcrep.plugins.code import PickledFunction, PluginFile, described
from mcrep.plugins.marks import FROM_PYTHON


class UserError(Exception):
    """What went wrong in a user's function. The fit that met it has failed."""


class UserFunction:
    def __init__(self, kind: str, name: str, code: PluginFile | PickledFunction) -> None:
        self.kind, self.name, self._code = kind, name, code
        self.digest = code.digest

    @cached_property
    def _function(self) -> Callable[..., Any]:
        return self._code.functions()[self.kind, self.name]

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_function"}

    def arguments(self) -> dict[str, inspect.Parameter]:
        """Those after the first, which is the random generator or the series."""
        parameters = list(inspect.signature(self._function).parameters.values())
        if not parameters or parameters[0].kind is inspect.Parameter.KEYWORD_ONLY:
            first = "rng" if self.kind == "generator" else "series"
            raise InputError(f"the {self.kind} '{self.name}' must take `{first}` first; add it.")
        return {p.name: p for p in parameters[1:] if p.kind is not p.VAR_POSITIONAL}

    def __call__(self, first: Any, arguments: dict[str, Any]) -> Any:
        function = self._function  # code that cannot be loaded here is no fault of one fit
        try:
            return function(first, **arguments)
        except (Exception, SystemExit) as error:
            raise UserError(described(error, self._code.files)) from error


class Plugins:
    """Those marked in this Python process, and those in the given files."""

    def __init__(self, files: Iterable[str | Path] = ()) -> None:
        self._from_files: dict[tuple[str, str], UserFunction] = {}
        self._from_python: dict[tuple[str, str], UserFunction] = {}
        homes: dict[tuple[str, str], Path] = {}
        for path in map(Path, files):
            code = PluginFile(path)
            try:
                marked = code.functions()
            except (Exception, SystemExit) as error:
                raise InputError(
                    f"{path} did not load: {described(error, code.files)}. Correct the plugin."
                ) from None
            if not marked:
                raise InputError(
                    f"{path} offers nothing; mark its functions with "
                    '@mcrep.generator("name") or @mcrep.estimator("name").'
                )
            for kind, name in marked:
                if not (home := homes.setdefault((kind, name), path)).samefile(path):
                    raise InputError(f"{home} and {path} both have a {kind} '{name}'; rename one.")
                self._from_files[kind, name] = UserFunction(kind, name, code)

    def names(self, kind: str) -> list[str]:
        return [name for found, name in FROM_PYTHON | self._from_files if found == kind]

    def find(self, kind: str, name: str) -> UserFunction | None:
        key = kind, name
        if key in self._from_files:
            return self._from_files[key]
        if key in FROM_PYTHON and key not in self._from_python:
            self._from_python[key] = UserFunction(*key, PickledFunction(key, FROM_PYTHON[key]))
        return self._from_python.get(key)
