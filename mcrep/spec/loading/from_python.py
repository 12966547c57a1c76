"""A spec given as a dict, as the plain data that its YAML file would hold."""

import math
from collections.abc import Callable, Mapping
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from mcrep.errors import InputError, shorten, under
from mcrep.plugins import marks
from mcrep.spec.loading.document import DEEPEST, MOST_ENTRIES, Document, Place

_NAME = Path("spec")  # in messages and of the output files; its folder is the working one


def document_of(spec: object) -> Document:
    if not isinstance(spec, Mapping):
        raise InputError(f"the spec is {shorten(spec)}; give a dict, a path or a shipped name.")
    try:
        return Document(_NAME, _Walk().plain(spec, ()), {})
    except InputError as error:
        raise Document(_NAME, None, {}).locate(error) from None


class _Walk:
    def __init__(self) -> None:
        self._entries, self._functions = 0, dict[tuple[str, str], object]()

    def plain(self, value: Any, place: Place) -> Any:
        self._entries += 1
        # An array is counted before it is copied.
        held = math.prod(filter(None, value.shape)) if isinstance(value, np.ndarray) else 0
        if self._entries + held > MOST_ENTRIES or len(place) > DEEPEST:
            raise InputError(
                f"the spec has over {MOST_ENTRIES:,} entries or {DEEPEST} levels; split it.",
                *place[:2],
            )
        if isinstance(value, np.generic | np.ndarray):
            value = value.tolist()
        if isinstance(value, Mapping):
            return {_key(key): self.plain(item, (*place, _key(key))) for key, item in value.items()}
        if isinstance(value, list | tuple | range):
            return [self.plain(item, (*place, i)) for i, item in enumerate(value)]
        if isinstance(value, Path | date):
            return str(value)
        if callable(value) and place[-1] == "model":
            with under(*place):
                return self._name("generator" if "dgp" in place[-3:-1] else "estimator", value)
        if isinstance(value, str | int | float | None) and value == value:  # which NaN is not
            return value
        raise InputError(f"found {shorten(value)}; give a number, text, a list or a dict.", *place)

    def _name(self, kind: str, function: Callable[..., Any]) -> str:
        name = marks.name_of(kind, function)
        if self._functions.setdefault((kind, name), function) is not function:
            raise InputError(
                f"two functions are called {name}; "
                f'name each, as in mcrep.{kind}("some-name")(function).'
            )
        return name


def _key(key: object) -> str:
    """Keys that move together may be a tuple."""
    return ", ".join(map(str, key)) if isinstance(key, tuple) else str(key)
