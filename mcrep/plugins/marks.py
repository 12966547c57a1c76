"""The decorators that give a user's functions their names in specs."""

import inspect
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


@overload
def statistic(name: str) -> Callable[[Function], Function]: ...
@overload
def statistic(name: Function) -> Function: ...
def statistic(name: Any) -> Any:
    """Offer `function(estimates, truth)`, which returns a number, as a statistic of this name.

    It gets the estimates of the fits that succeeded, and NaN for a truth that the dgp lacks.
    """
    return _marking("statistic", name)


def name_of(kind: str, function: Callable[..., Any]) -> str:
    """The name under which a function is marked; an unmarked one is marked under its own."""
    for (found, name), marked in FROM_PYTHON.items():
        if found == kind and marked is function:
            return name
    _marking(kind, function)
    return function.__name__


def _marking(kind: str, name: Any) -> Any:
    if callable(name):
        if not (own := getattr(name, "__name__", "")).isidentifier():
            raise InputError(
                f'the {kind} has no name; define it with def, or call mcrep.{kind}("name") on it.'
            )
        return _marking(kind, own)(name)
    if not isinstance(name, str) or not name:
        raise InputError(f'the name is {shorten(name)}; write @mcrep.{kind}("some-name").')

    def mark(function: Function) -> Function:
        if not callable(function):
            raise InputError(f"the {kind} '{name}' is {shorten(function)}; mark a function.")
        if kind == "statistic":
            _check_two_arguments(name, function)
        collecting.get()[kind, name] = function
        return function

    return mark


def _check_two_arguments(name: str, function: Callable[..., Any]) -> None:
    try:
        signature = inspect.signature(function)
        names = list(signature.parameters)
        signature.bind(None, **{names[1]: None})
    except (TypeError, ValueError, IndexError):
        raise InputError(
            f"the statistic '{name}' cannot be called; give it the arguments (estimates, truth)."
        ) from None
