"""The one exception that means "the input is wrong", and helpers to word and raise it."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any


class InputError(ValueError):
    """Bad input. The message gives the cause and the remedy.

    Attributes
    ----------
    place : tuple
        The keys that lead to the offending setting, so that whoever knows the file can add its
        name and line.

    Examples
    --------
    >>> import mcrep
    >>> try:
    ...     mcrep.simulate("garhc", 100, {})
    ... except mcrep.InputError as error:
    ...     print(str(error).partition("?")[0])
    unknown model 'garhc'; did you mean 'garch'
    """

    def __init__(self, message: str, *place: str | int) -> None:
        super().__init__(message)
        self.place = place

    def under(self, *outer: str | int) -> "InputError":
        """The same error, seen from further out."""
        return InputError(str(self), *outer, *self.place)


class FitWarning(UserWarning):
    """One of a fit's notes."""


@contextmanager
def under(*place: str | int) -> Iterator[None]:
    """Any InputError raised inside lies under these keys."""
    try:
        yield
    except InputError as error:
        raise error.under(*place) from None


def shorten(value: object, width: int = 60) -> str:
    """A value as it is quoted in a message."""
    text = repr(value)
    return text if len(text) <= width else text[: width - 3] + "..."


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """Say that `name` is not one of `known`, and what was probably meant."""
    choices = list(known)
    by_lower_case = {choice.lower(): choice for choice in choices}
    close = get_close_matches(str(name)[:100].lower(), by_lower_case, n=1)
    hint = f"; did you mean '{by_lower_case[close[0]]}'?" if close else "."
    listing = f"Choose from: {', '.join(choices)}." if choices else "There are none: remove it."
    return f"unknown {kind} {shorten(name)}{hint} {listing}"


def whole_number(name: str, value: object, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(
            f"{name} is {shorten(value)}; give a whole number from {low:,} to {high:,}.", name
        )
    return int(value)


def by_name(name: str, values: Any, example: str) -> Mapping[str, Any]:
    """A dict, or anything else with keys, such as a pandas Series."""
    if isinstance(values, list | tuple | bool | None) and not values:
        return {}
    if not hasattr(values, "keys"):
        raise InputError(f"{name} is {shorten(values)}; give a dict such as {example}.", name)
    return dict(values)


def positive_number(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value) > 0:
        raise InputError(f"{name} is {shorten(value)}; give a number above zero.", name)
    return float(value)
