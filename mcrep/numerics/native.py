"""Objects whose fields and methods compiled code can use, without knowing their subclass.

A method is compiled once, and called through its address. So a search is not compiled again for
each model, nor a filter for each intercept, and all of them stay in the cache on disk.

A field is a class's annotation of one of the kinds below, of a number, or of another `Native`.
It is read once, at the first call of a method. After that only an array's contents may change.
The object owns its arrays, so a method that Python calls must not return one of them.
"""

import struct
import threading
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from types import MethodType
from typing import Annotated, Any, TypeAlias, cast, get_args, get_origin, get_type_hints

import numpy as np
from numba import types

from mcrep.arrays import Array, writeable
from mcrep.numerics.compiler import Function, addressed
from mcrep.numerics.first_run import helped
from mcrep.numerics.native_types import NativeType, declare_method, exact_twin
from mcrep.numerics.templates import filled, open_names

Vector: TypeAlias = Annotated[Array, types.float64[::1]]
Matrix: TypeAlias = Annotated[Array, types.float64[:, ::1]]
Cube: TypeAlias = Annotated[Array, types.float64[:, :, ::1]]
Flags: TypeAlias = Annotated[Array, types.boolean[::1]]
Indices: TypeAlias = Annotated[Array, types.intp[::1]]
IndexMatrix: TypeAlias = Annotated[Array, types.intp[:, ::1]]
# A method that takes these also takes them in double precision, after `compile_exact`.
Blocks: TypeAlias = Annotated[Array, types.float32[:, :, ::1]]

_LAYING_OUT = threading.RLock()
_REMADE = ("_numba_type_", "_address", "_table", "_own_methods", "_all_methods", "_kept", "scratch")
_NUMBERS = {float: types.float64, int: types.int64, bool: types.boolean, type(None): types.none}


class Native:
    def prepare(self) -> None:
        """Set the fields that are too dear for an object that may never be used."""

    @cached_property
    def _numba_type_(self) -> NativeType:
        """Python passes the object and not its address, so that it outlives the call."""
        return _native_type(cast(type, type(self)))

    @cached_property
    def _address(self) -> int:
        compile_together(self)
        return self._table

    @cached_property
    def _table(self) -> int:
        """The address of its fields. Its methods may not be compiled yet."""
        self.prepare()
        owner: type = type(self)
        self._own_methods = _methods(owner, *(getattr(self, name) for name in _open_names(owner)))
        self._all_methods: list[_Methods] = [self._own_methods]
        words: list[Any] = [self._own_methods.address]
        kept: list[Any] = []
        form, fields = _layout(owner)
        for name, dtype in fields:
            value = getattr(self, name)
            if dtype is not None:
                kept.append(value := np.ascontiguousarray(value, dtype))
                words += value.ctypes.data, *value.shape
            elif isinstance(value, Native):
                kept.append(value)
                words.append(value._table)
                self._all_methods += value._all_methods
            else:
                words.append(value)
        table = np.frombuffer(form.pack(*words), np.int64)
        self._kept = kept, table
        return int(table.ctypes.data)

    def compile_exact(self) -> None:
        """The twins in double precision of its methods, and of its fields'."""
        compile_together(self)
        for methods in self._all_methods:
            for name in methods.declared:
                methods.compile(name, exact=True)

    def __getstate__(self) -> dict[str, Any]:
        """Addresses mean nothing to a copy, or in another process."""
        return {name: value for name, value in vars(self).items() if name not in _REMADE}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({name: writeable(value) for name, value in state.items()})


def compile_together(*objects: Native) -> None:
    """Their methods and those of their fields. With so many at once, a second process can help."""
    with _LAYING_OUT:  # a table made twice would be freed under the thread that made the first
        for own in objects:
            _ = own._table  # which gathers `_all_methods`
    tables = dict.fromkeys(m for own in objects for m in own._all_methods if not m.ready)
    if not (wanted := [(methods, name) for methods in tables for name in methods.declared]):
        return
    # The helper works from the end, so the methods that it cannot be sent come first.
    wanted.sort(key=lambda pair: pair[0].portable(pair[1]) is not None)
    portable = [found for methods, name in wanted[::-1] if (found := methods.portable(name))]
    with helped(_compile_each, [*dict.fromkeys(portable)]):
        for methods, name in wanted:
            methods.compile(name, exact=False)
    for methods in tables:
        methods.ready = True


def _compile_each(methods: list[tuple[type, str]]) -> None:
    for owner, name in methods:
        _Methods(owner, {}).compile(name, exact=False)


def method(function: Function) -> Function:
    """A compiled method. A global that is `OPEN` stands for the object's attribute of that name."""
    return cast(Function, _Method(function, from_python=False))


def entry(function: Function) -> Function:
    """A method that Python calls in every fit, so that one compilation should serve both."""
    return cast(Function, _Method(function, from_python=True))


class _Method:
    def __init__(self, function: Callable[..., Any], from_python: bool) -> None:
        self.function, self.from_python, self.__doc__ = function, from_python, function.__doc__
        self.__isabstractmethod__ = getattr(function, "__isabstractmethod__", False)

    def __set_name__(self, owner: type, name: str) -> None:
        self.owner, self.name = owner, name
        declare_method(name)

    def __get__(self, instance: Native | None, owner: type) -> Any:
        if instance is None:
            return self
        _ = instance._address  # which compiles its methods
        return MethodType(instance._own_methods.for_python(self.name), instance)

    @cached_property
    def declared(self) -> tuple[Any, ...]:
        """The types of its result, and of its arguments after `self`."""
        hints = get_type_hints(self.function, include_extras=True)
        return tuple(map(_numba_type, (hints.pop("return"), *hints.values())))


class _Methods:
    """The table of a class's machine code: two places a method, the second for its exact twin."""

    def __init__(self, owner: type, fillers: dict[str, Any]) -> None:
        self.declared, self._fillers = _declared_methods(owner), fillers
        self._table = np.zeros((len(self.declared), 2), np.uint64)
        self.address, self.ready, self._exact = self._table.ctypes.data, False, False
        self._for_python: dict[str, Any] = {}

    def portable(self, name: str) -> tuple[type, str] | None:
        """How another process can find a method, if it is one of ours and no template."""
        own = self.declared[name]
        ours = own.owner.__module__.partition(".")[0] == __name__.partition(".")[0]
        return (own.owner, name) if ours and not open_names(own.function) else None

    def compile(self, name: str, exact: bool) -> None:
        if exact and not self._exact:
            self._exact, self._for_python = True, {}
        own, place = self.declared[name], ([*self.declared].index(name), int(exact))
        if not self._table[place]:
            self._table[place] = self._compiled(own, own.from_python, exact)[1]

    def for_python(self, name: str) -> Any:
        if name not in self._for_python:
            self._for_python[name] = self._compiled(self.declared[name], True, self._exact)[0]
        return self._for_python[name]

    def _compiled(self, own: _Method, from_python: bool, exact: bool) -> tuple[Any, int]:
        result, *arguments = map(exact_twin, own.declared) if exact else own.declared
        function = filled(own.function, **{n: self._fillers[n] for n in open_names(own.function)})
        return addressed(function, result(_numba_type(own.owner), *arguments), from_python)


@cache
def _methods(owner: type, *fillers: Any) -> _Methods:
    return _Methods(owner, dict(zip(_open_names(owner), fillers, strict=True)))


def _declared_methods(owner: type) -> dict[str, _Method]:
    """A subclass's come after those that it inherits, so each keeps its place."""
    members = (member for base in owner.__mro__[::-1] for member in vars(base).values())
    return {member.name: member for member in members if isinstance(member, _Method)}


@cache
def _open_names(owner: type) -> tuple[str, ...]:
    methods = _declared_methods(owner).values()
    return tuple(dict.fromkeys(name for own in methods for name in open_names(own.function)))


def _fields(owner: type) -> Iterator[tuple[str, Any]]:
    for name, hint in get_type_hints(owner, include_extras=True).items():
        if (kind := _numba_type(hint)) is not None:
            yield name, kind


@cache
def _layout(owner: type) -> tuple[struct.Struct, list[tuple[str, Any]]]:
    """Words of eight bytes: the methods' address, then each number, object, or array and shape."""
    form, fields = "=q", []
    for name, kind in _fields(owner):
        is_array = isinstance(kind, types.Array)
        form += "q" * (1 + kind.ndim) if is_array else "d" if kind == types.float64 else "q"
        fields.append((name, np.dtype(kind.dtype.name) if is_array else None))
    return struct.Struct(form), fields


def _numba_type(hint: Any) -> Any:
    if get_origin(hint) is Annotated:
        return get_args(hint)[1]
    if get_origin(hint) is tuple:
        parts = [_numba_type(part) for part in get_args(hint)]
        return None if None in parts else types.BaseTuple.from_types(parts)
    if isinstance(hint, type) and issubclass(hint, Native):
        return _native_type(cast(type, hint))
    return _NUMBERS.get(hint)


@cache
def _native_type(owner: type) -> NativeType:
    methods = {name: own.declared for name, own in _declared_methods(owner).items()}
    return NativeType(owner.__name__, dict(_fields(owner)), methods)
