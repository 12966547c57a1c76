"""The users' functions that one run can name."""

import inspect
import traceback
from collections.abc import Callable, Collection, Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

from mcrep.errors import InputError
from mcrep.plugins import revisions
from mcrep.plugins.files import PluginFile
from mcrep.plugins.interactive import InteractiveFunction
from mcrep.plugins.marks import FROM_PYTHON


class UserError(Exception):
    """What went wrong in a user's function. The fit that met it has failed."""


class LoadError(Exception):
    """Code that loaded in the main process does not in a worker. That is no fault of one fit."""


class UserFunction:
    def __init__(self, kind: str, name: str, code: PluginFile | InteractiveFunction) -> None:
        self.kind, self.name, self._code = kind, name, code
        self.digest = revisions.code_key(code.digest, code.uses)

    @cached_property
    def _function(self) -> Callable[..., Any]:
        try:
            return self._code.functions()[self.kind, self.name]
        except (Exception, SystemExit) as error:
            raise LoadError(
                f"the {self.kind} '{self.name}' did not load in a worker: "
                f"{_described(error, self._code.files)}. Give the workers what it needs."
            ) from None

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
        function = self._function
        try:
            return function(first, **arguments)
        except (Exception, SystemExit) as error:
            raise UserError(_described(error, self._code.files)) from error


class Plugins:
    """Those marked in this Python process, and those in the given files."""

    def __init__(self, files: Iterable[str | Path] = ()) -> None:
        self._from_files: dict[tuple[str, str], UserFunction] = {}
        self._from_python: dict[tuple[str, str], UserFunction] = {}
        homes: dict[tuple[str, str], str] = {}
        for path in map(Path, files):
            code = PluginFile(path)
            try:
                registered = code.load()
            except (Exception, SystemExit) as error:
                raise InputError(
                    f"{path} did not load: {_described(error, code.files)}. Correct the plugin."
                ) from None
            if not registered:
                raise InputError(
                    f"{path} offers nothing; mark its functions with "
                    '@mcrep.generator("name"), @mcrep.estimator or @mcrep.statistic.'
                )
            for (kind, name), function in registered.items():
                # One plugin may import a function that another defines.
                home = getattr(getattr(function, "__code__", None), "co_filename", str(path))
                if (first := homes.setdefault((kind, name), home)) != home:
                    raise InputError(f"{first} and {home} both have a {kind} '{name}'; rename one.")
                self._from_files.setdefault((kind, name), UserFunction(kind, name, code))

    def names(self, kind: str) -> list[str]:
        return [name for found, name in FROM_PYTHON | self._from_files if found == kind]

    def find(self, kind: str, name: str) -> UserFunction | None:
        key = kind, name
        if key in self._from_files:
            return self._from_files[key]
        if key in FROM_PYTHON and key not in self._from_python:
            self._from_python[key] = UserFunction(*key, InteractiveFunction(key, FROM_PYTHON[key]))
        return self._from_python.get(key)


def _described(error: BaseException, files: Collection[str]) -> str:
    """An exception on one line, with the last place in the user's files that it passed."""
    frames = traceback.walk_tb(error.__traceback__)
    places = [(f.f_code.co_filename, line) for f, line in frames if f.f_code.co_filename in files]
    words = str(error)
    if isinstance(error, SyntaxError) and error.filename in files:
        places, words = [(error.filename or "", error.lineno or 1)], error.msg
    where = "".join(f"{Path(file).name}, line {line}: " for file, line in places[-1:])
    words = " ".join(words.split())[:300].rstrip(".")
    return where + ": ".join(filter(None, (type(error).__name__, words)))
