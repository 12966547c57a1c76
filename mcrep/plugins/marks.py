"""The decorators that give a user's functions their names in specs."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, TypeVar, overload

from mcrep.errors import InputError, shorten

Function = TypeVar("Function", bound=Callable[..., Any])
Marked = dict[tuple[str, str], Callable[..., Any]]  # by kind and name

FROM_PYTHON: Marked = {}
# While a plugin file runs, its functions are collected apart, so that they last for one run only.
collecting: ContextVar[Marked] = ContextVar("collecting", default=FROM_PYTHON)


@overload
def generator(name: str) -> Callable[[Function], Function]: ...
@overload
def generator(name: Function) -> Function: ...
def generator(name: Any) -> Any:
    """Offer `function(rng, ...)`, which returns a series, as the `dgp` model of this name.

    Its other arguments are filled by name from the grid and from the dgp's `params`.
    """
    return _marking("generator", name)


@overload
def estimator(name: str) -> Callable[[Function], Function]: ...
@overload
def estimator(name: Function) -> Function: ...
def estimator(name: Any) -> Any:
    """Offer `function(series, ...)` as the `fit` model of this name.

    It returns estimates by name, with any standard errors as `<name>_se`, or else a `Fit`.
    """
    return _marking("estimator", name)


def _marking(kind: str, name: Any) -> Any:
    if callable(name):
        return _marking(kind, name.__name__)(name)
    if not isinstance(name, str) or not name:
        raise InputError(f'the name is {shorten(name)}; write @mcrep.{kind}("some-name").')

    def mark(function: Function) -> Function:
        collecting.get()[kind, name] = function
        return function

    return mark
