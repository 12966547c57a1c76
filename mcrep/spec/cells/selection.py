"""Choosing cells by the values of their keys."""

import itertools
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any

from mcrep.errors import InputError, unknown
from mcrep.spec.matching import comparable

Keys = Mapping[str, Any]
Selector = Mapping[str, Sequence[Any]]


def selects(selector: Selector, keys: Keys) -> bool:
    return selecting(selector)(keys)


def selecting(selector: Selector) -> Callable[[Keys], bool]:
    """`selects`, prepared for many cells."""
    wanted = {key: {m for v in values for m in _matches(v)} for key, values in selector.items()}
    return lambda keys: all(comparable(keys.get(key)) in found for key, found in wanted.items())


def check_selector(selector: Selector, among: Collection[Keys]) -> None:
    known = dict.fromkeys(key for keys in among for key in keys)
    for key, values in selector.items():
        if key not in known:
            raise InputError(unknown("grid key", key, known), key)
        present = {comparable(keys[key]): keys[key] for keys in among if key in keys}
        for value in values:
            if present.keys().isdisjoint(_matches(value)):
                raise InputError(unknown(f"value of {key}", value, map(str, present.values())), key)


def address(keys: Keys) -> frozenset[tuple[str, Any]]:
    return frozenset((key, comparable(value)) for key, value in keys.items())


def variants(keys: Keys, changes: Selector) -> Iterator[frozenset[tuple[str, Any]]]:
    """The addresses of the other cells that differ from this one by just these changes."""
    own = address(keys)
    for values in itertools.product(*(dict.fromkeys(map(comparable, v)) for v in changes.values())):
        if (other := address({**keys, **dict(zip(changes, values, strict=True))})) != own:
            yield other


def _matches(wanted: Any) -> tuple[Any, str]:
    """A label such as `1` is text, though whoever asks for it may give a number."""
    return comparable(wanted), str(wanted)
