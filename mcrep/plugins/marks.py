"""The decorators that give a user's functions their names in specs."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, TypeVar, overload

from mcrep.errors import InputError, shorten

Function = TypeVar("Function", bound=Callable[..., Any])
Functions = dict[tuple[str, str], Callable[..., Any]]  # by kind and name

FROM_PYTHON: Functions = {}
# While a plugin file runs, its functions are collected apart, so that they last for one run only.
collecting: ContextVar[Functions] = ContextVar("collecting", default=FROM_PYTHON)


@overload
def generator(name: str) -> Callable[[Function], Function]: ...
@overload
def generator(name: Function) -> Function: ...
def generator(name: str | Function) -> Any:
    """Offer `function(rng, ...)`, which draws one sample, as a `dgp` model in specs.

    It must draw every random number from `rng`, a NumPy Generator. Its other arguments are filled
    by name from the grid and from the dgp's `params`. Those that are numbers are the true values.

    Parameters
    ----------
    name : str or callable
        The name in specs. As a bare decorator, `@mcrep.generator` takes the function's own.

    Returns
    -------
    callable
        The decorator, which leaves the function as it is.

    Examples
    --------
    >>> import numpy as np
    >>> import mcrep
    >>> @mcrep.generator("random-walk")
    ... def random_walk(rng, T, drift=0.0):
    ...     return np.cumsum(drift + rng.standard_normal(T))
    >>> random_walk(np.random.default_rng(1), T=3).round(2)
    array([0.35, 1.17, 1.5 ])

    A spec can now say `dgp: {model: random-walk, params: {drift: 0.1}}`.
    """
    return _register("generator", name)


@overload
def estimator(name: str) -> Callable[[Function], Function]: ...
@overload
def estimator(name: Function) -> Function: ...
def estimator(name: str | Function) -> Any:
    """Offer `function(series, ...)`, which estimates from one sample, as a `fit` model in specs.

    It returns a `Fit`, or numbers by name. Beside an estimate `b`, `b_se` is its standard error,
    `b_p` a p-value, and `b_lower` and `b_upper` the ends of an interval. Its other arguments are
    filled by name from its `fit` block and the grid, and one called `rng` gets a NumPy Generator.

    Parameters
    ----------
    name : str or callable
        The name in specs. As a bare decorator, `@mcrep.estimator` takes the function's own.

    Returns
    -------
    callable
        The decorator, which leaves the function as it is.

    Examples
    --------
    >>> import numpy as np
    >>> import mcrep
    >>> @mcrep.estimator("mean-step")
    ... def mean_step(series):
    ...     steps = np.diff(series)
    ...     return {"drift": steps.mean(), "drift_se": steps.std(ddof=1) / len(steps) ** 0.5}
    >>> float(mean_step([0.0, 1.0, 4.0])["drift"])
    2.0

    A spec can now say `fit: {model: mean-step}`.
    """
    return _register("estimator", name)


@overload
def statistic(name: str) -> Callable[[Function], Function]: ...
@overload
def statistic(name: Function) -> Function: ...
def statistic(name: str | Function) -> Any:
    """Offer `function(estimates, truth)`, which returns a number, as a statistic in specs.

    It gets one cell's estimates, as an array without failed fits and infinite values, and the true
    value, which is NaN if the dgp has none. Its Monte Carlo error comes from resampling.

    Parameters
    ----------
    name : str or callable
        The name in specs. As a bare decorator, `@mcrep.statistic` takes the function's own.

    Returns
    -------
    callable
        The decorator, which leaves the function as it is.

    Examples
    --------
    >>> import numpy as np
    >>> import mcrep
    >>> @mcrep.statistic("worst_error")
    ... def worst_error(estimates, truth):
    ...     return np.abs(estimates - truth).max()
    >>> float(worst_error(np.array([0.5, 1.0, 1.25]), truth=1.0))
    0.5

    A spec can now say `table: {show: {drift: [bias, worst_error]}}`.
    """
    return _register("statistic", name)


def name_of(kind: str, function: Callable[..., Any]) -> str:
    """The name under which a function is marked; an unmarked one is marked under its own."""
    for (found, name), registered in FROM_PYTHON.items():
        if found == kind and registered is function:
            return name
    _register(kind, function)
    return function.__name__


def _register(kind: str, name: Any) -> Any:
    if callable(name):
        if not (own := getattr(name, "__name__", "")).isidentifier():
            raise InputError(
                f'the {kind} has no name; define it with def, or call mcrep.{kind}("name") on it.'
            )
        return _register(kind, own)(name)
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
