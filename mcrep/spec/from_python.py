"""A spec given as a dict, as the plain data that its YAML file would hold."""

import math
from collections.abc import Iterator, Mapping
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from mcrep.errors import InputError, shorten
from mcrep.plugins import marks
from mcrep.spec.document import DEEPEST, MOST_ENTRIES, Document, Place

_NAME = Path("spec")  # in messages and of the output files; its folder is the working one


def document_of(spec: object) -> Document:
    if not isinstance(spec, Mapping):
        raise InputError(f"the spec is {shorten(spec)}; give a dict, a path or a shipped name.")
    try:
        return Document(_NAME, _plain(spec, (), iter(range(MOST_ENTRIES))), {})
    except InputError as error:
        raise Document(_NAME, None, {}).locate(error) from None


def _plain(value: Any, place: Place, allowance: Iterator[int]) -> Any:
    if next(allowance, None) is None or len(place) > DEEPEST:
        raise InputError(f"it has over {MOST_ENTRIES:,} entries or {DEEPEST} levels; split it.")
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {
            _key(key): _plain(item, (*place, _key(key)), allowance) for key, item in value.items()
        }
    if isinstance(value, list | tuple | range):
        return [_plain(item, (*place, i), allowance) for i, item in enumerate(value)]
    if isinstance(value, Path | date):
        return str(value)
    if callable(value) and place[-1] == "model":
        kind = "generator" if "dgp" in (place[0], *place[2:3]) else "estimator"
        return marks.name_of(kind, value)
    if isinstance(value, str | int | float | None) and not (
        isinstance(value, float) and math.isnan(value)
    ):
        return value
    raise InputError(f"found {shorten(value)}; give a number, text, a list or a dict.", *place)


def _key(key: object) -> str:
    """Keys that move together may be a tuple."""
    return ", ".join(map(str, key)) if isinstance(key, tuple) else str(key)
