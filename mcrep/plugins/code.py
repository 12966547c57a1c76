"""A user's code in a form that keys the cache and travels to workers without a shared disk."""

import ast
import hashlib
import importlib.abc
import importlib.util
import pickle
import sys
import sysconfig
import threading
import traceback
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import cloudpickle

from mcrep.errors import InputError
from mcrep.plugins.marks import Marked, collecting

_loaded: dict[tuple[str, ...], Marked] = {}
_loading = threading.Lock()  # Dask workers may have several threads


class _Source(NamedTuple):
    file: str
    text: bytes


class _Finder(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """Imports modules from the text that keyed the cache, whatever the disk holds by now."""

    def __init__(self) -> None:
        self.sources: dict[str, _Source] = {}

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name not in self.sources:
            return None
        file = self.sources[name].file
        spec = ModuleSpec(name, self, origin=file, is_package=file.endswith("__init__.py"))
        spec.has_location = True
        return spec

    def exec_module(self, module: ModuleType) -> None:
        file, text = self.sources[module.__name__]
        exec(compile(text, file, "exec"), vars(module))


_FINDER = _Finder()


class PluginFile:
    """A file's text, with that of the modules beside it that it imports."""

    def __init__(self, path: Path) -> None:
        try:
            main = _Source(str(path.resolve()), path.read_bytes())
            self._sources = dict(sorted(_neighbours(main.text, path.resolve().parent, {}).items()))
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}; check the path of the plugin.") from None
        texts = [main.text, *(source.text for source in self._sources.values())]
        self.digest = _digest(b"\0".join(texts))
        self._module = f"_mcrep_plugin_{self.digest}"
        self._sources[self._module] = main
        self.files = {source.file for source in self._sources.values()}

    def functions(self) -> Marked:
        with _loading:
            if (key := (self.digest, *sorted(self.files))) not in _loaded:
                _loaded[key] = self._run()
            return _loaded[key]

    def _run(self) -> Marked:
        if _FINDER not in sys.meta_path:
            sys.meta_path.insert(0, _FINDER)
        _FINDER.sources |= self._sources
        for name in self._sources:
            sys.modules.pop(name, None)
        _loaded.clear()  # an older version would now meet the newer neighbours
        marked: Marked = {}
        token = collecting.set(marked)
        try:
            importlib.import_module(self._module)
        finally:
            collecting.reset(token)
        return marked


class PickledFunction:
    """A function defined in Python, with the values and functions that it refers to."""

    def __init__(self, key: tuple[str, str], function: Callable[..., Any]) -> None:
        self._key = key
        file = getattr(getattr(function, "__code__", None), "co_filename", "")
        self.files = {file}
        by_value = cloudpickle.list_registry_pickle_by_value()
        beside = [m for m in _modules_beside(Path(file)) if m.__name__ not in by_value]
        try:
            for module in beside:
                cloudpickle.register_pickle_by_value(module)
            self._pickled: bytes = cloudpickle.dumps(function)
        except (TypeError, pickle.PicklingError) as error:
            raise InputError(
                f"the {key[0]} '{key[1]}' refers to something that cannot be sent to workers "
                f"({error}); create that inside the function, or move the code to a plugin file."
            ) from None
        finally:
            for module in beside:
                cloudpickle.unregister_pickle_by_value(module)
        self.digest = _digest(self._pickled)

    def functions(self) -> Marked:
        return {self._key: pickle.loads(self._pickled)}


def described(error: BaseException, files: Collection[str]) -> str:
    """An exception on one line, with the last place in the user's files that it passed."""
    frames = traceback.walk_tb(error.__traceback__)
    places = [(f.f_code.co_filename, line) for f, line in frames if f.f_code.co_filename in files]
    words = str(error)
    if isinstance(error, SyntaxError) and error.filename in files:
        places, words = [(error.filename or "", error.lineno or 1)], error.msg
    where = "".join(f"{Path(file).name}, line {line}: " for file, line in places[-1:])
    return where + ": ".join(filter(None, (type(error).__name__, " ".join(words.split())[:300])))


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


def _neighbours(text: bytes, folder: Path, found: dict[str, _Source]) -> dict[str, _Source]:
    for name in _imported(text):
        if name in found or name == "mcrep":
            continue
        package = (folder / name / "__init__.py").is_file()
        for file in sorted((folder / name).rglob("*.py")) if package else folder.glob(f"{name}.py"):
            module = ".".join(file.relative_to(folder).with_suffix("").parts)
            source = found[module.removesuffix(".__init__")] = _Source(str(file), file.read_bytes())
            found.setdefault(name, source)
            _neighbours(source.text, folder, found)
    return found


def _imported(text: bytes) -> Iterator[str]:
    with suppress(SyntaxError, ValueError):  # running the file will say so
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                yield node.module.partition(".")[0]


def _modules_beside(file: Path) -> Iterator[ModuleType]:
    """The user's own modules, which workers may lack and the user may edit."""
    folder = file.resolve().parent if file.is_file() else Path.cwd()
    if any(folder.is_relative_to(sysconfig.get_path(kind)) for kind in ("stdlib", "purelib")):
        return
    for name, module in list(sys.modules.items()):
        home = Path(getattr(module, "__dict__", {}).get("__file__") or "/")
        home = home.parent if home.name == "__init__.py" else home
        if home.parent == folder and module.__name__ == name and name not in ("__main__", "mcrep"):
            yield module
