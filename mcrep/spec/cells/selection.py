"""Choosing cells by the values of their keys."""

import itertools
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from mcrep.errors import InputError, unknown

Keys = Mapping[str, Any]
Selector = Mapping[str, Sequence[Any]]


def selects(selector: Selector, keys: Keys) -> bool:
    return all(any(_same(v, keys.get(key)) for v in values) for key, values in selector.items())


def check_selector(selector: Selector, among: Collection[Keys]) -> None:
    known = dict.fromkeys(key for keys in among for key in keys)
    for key, values in selector.items():
        if key not in known:
            raise InputError(unknown("grid key", key, known), key)
        present = dict.fromkeys(keys[key] for keys in among if key in keys)
        for value in values:
            if not any(_same(value, other) for other in present):
                raise InputError(unknown(f"value of {key}", value, map(str, present)), key)


def address(keys: Keys) -> frozenset[tuple[str, Any]]:
    return frozenset(keys.items())


def variants(keys: Keys, changes: Selector) -> Iterator[frozenset[tuple[str, Any]]]:
    """The addresses of the other cells that differ from this one by just these changes."""
    for values in itertools.product(*changes.values()):
        other = {**keys, **dict(zip(changes, values, strict=True))}
        if other != keys:
            yield address(other)


def _same(wanted: Any, value: Any) -> bool:
    return bool(wanted == value or str(wanted) == value)
