"""A function defined in a notebook or a script: its pickle for workers, and its key.

A pickle's bytes vary from one process to the next, so the key comes from a hash of its own.
"""

import pickle
import sys
from collections.abc import Callable
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle
from joblib.hashing import NumpyHasher

from mcrep.errors import InputError
from mcrep.plugins import modules, revisions
from mcrep.plugins.marks import Functions

# A hash names a library's function by its module. Ours keep the one that they first had, wherever
# they are now, so that moving a file leaves users' keys as they were.
_FIRST_MODULES = {
    **dict.fromkeys(("fit", "simulate"), "api"),
    **dict.fromkeys(("run", "export"), "studies"),
    **dict.fromkeys(("estimator", "generator", "statistic"), "plugins.marks"),
    "explain": "explaining.inquiry",
    "read_returns": "data.reading",
    "Fit": "estimation.likelihood.result",
    "Posterior": "estimation.mcmc.posterior",
    "Simulation": "models.model",
    "InputError": "errors",
}


class InteractiveFunction:
    def __init__(self, key: tuple[str, str], function: Callable[..., Any]) -> None:
        self._key = key
        try:
            self._pickled = _pickled(function)
            hasher = _Hasher()
            state = hasher.hash(function)
        except (TypeError, pickle.PicklingError) as error:
            raise InputError(
                f"the {key[0]} '{key[1]}' refers to something that cannot be sent to workers "
                f"({error.args[0][:100]}); create that inside the function, or use a plugin file."
            ) from None
        self._sources = modules.users_modules(hasher.imported, [])
        self.files = hasher.files | {source.file for source in self._sources.values()}
        self.digest = modules.digest_of([state, *(s.text for s in self._sources.values())])
        self.uses = hasher.uses.union(
            *(revisions.names_in_text(s.text) for s in self._sources.values())
        )

    def functions(self) -> Functions:
        modules.serve(self._sources)
        return {self._key: pickle.loads(self._pickled)}


def _first_module(value: object) -> str | None:
    if isinstance(value, FunctionType | type) and str(value.__module__).startswith("mcrep."):
        return _FIRST_MODULES.get(value.__qualname__)
    return None


def _is_users(module: object) -> bool:
    names = getattr(module, "__dict__", {})
    places = [names["__file__"]] if names.get("__file__") else list(names.get("__path__", ()))
    return names.get("__name__") == "__main__" or any(map(modules.is_users, places))


def _pickled(function: Callable[..., Any]) -> bytes:
    """With the user's modules by value, since workers may lack them."""
    known = {"__main__", *cloudpickle.list_registry_pickle_by_value()}
    loaded = [(name, m) for name, m in list(sys.modules.items()) if isinstance(m, ModuleType)]
    tops = [m for name, m in loaded if "." not in name and name == m.__name__ and name not in known]
    own = list(filter(_is_users, tops))
    for module in own:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(function))
    finally:
        for module in own:
            cloudpickle.unregister_pickle_by_value(module)


class _Hasher(NumpyHasher):  # type: ignore[misc]
    """joblib's hash of values, which here also enters the user's functions, classes and modules."""

    def __init__(self) -> None:
        super().__init__()
        self.imported: set[str] = set()  # inside functions, and so perhaps not yet
        self.files: set[str] = set()
        self.uses: set[str] = set()  # names from mcrep
        self._entered: dict[int, tuple[int, Any]] = {}

    def save(self, value: Any) -> None:
        self.uses |= revisions.names_of(value)
        if id(value) in self._entered:
            value = f"again {self._entered[id(value)][0]}"
        elif (parts := self._parts(value)) is not None:
            self._entered[id(value)] = len(self._entered), value
            value = parts
        elif (module := _first_module(value)) and id(value) not in self.memo:
            self.write(pickle.GLOBAL + f"mcrep.{module}\n{value.__qualname__}\n".encode())
            self.memoize(value)
            return
        super().save(value)

    def save_reduce(self, *parts: Any, obj: Any = None, **more: Any) -> None:
        super().save_reduce(*parts, **more, obj=None if self._owns(type(obj)) else obj)

    def _owns(self, value: Any) -> bool:
        home = sys.modules.get(getattr(value, "__module__", None) or "")
        return home is None or _is_users(home)

    def _parts(self, value: Any) -> Any:
        if isinstance(value, ModuleType):
            names = vars(value) if _is_users(value) else {}
            return value.__name__, {n: v for n, v in names.items() if not n.startswith("__")}
        if isinstance(value, CodeType):
            self.files.add(value.co_filename)
            return value.co_code, value.co_consts, value.co_names, value.co_varnames
        if isinstance(value, FunctionType):
            local = "<" in value.__qualname__  # no pickle can refer to it by name
            return self._function(value) if local or self._owns(value) else None
        if isinstance(value, type):
            return self._class(value) if self._owns(value) else None
        if isinstance(value, property):
            return value.fget, value.fset
        wrapped = getattr(value, "__dict__", {}).get("__wrapped__")  # by numba or functools
        wrapped = value.__func__ if isinstance(value, staticmethod | classmethod) else wrapped
        return None if wrapped is None else (type(value).__name__, wrapped)

    def _function(self, function: FunctionType) -> Any:
        steps = list(revisions.instructions(function.__code__))
        self.imported |= {s.argval.partition(".")[0] for s in steps if s.opname == "IMPORT_NAME"}
        read = {step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
        known = {name: function.__globals__[name] for name in read & function.__globals__.keys()}
        enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
        held = [*known.items(), *zip(function.__code__.co_freevars, enclosed, strict=True)]
        aliases = [name for name, value in held if value is sys.modules["mcrep"]]
        self.uses |= revisions.names_in_code(function.__code__, aliases)
        return function.__code__, function.__defaults__, function.__kwdefaults__, known, enclosed

    def _class(self, cls: type) -> Any:
        members = {
            name: member
            for name, member in vars(cls).items()
            if not name.startswith(("__", "_abc_")) or isinstance(member, FunctionType)
            if name != "__repr__"
        }
        return cls.__name__, cls.__bases__, members
