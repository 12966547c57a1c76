"""Constraints beyond each parameter's bounds: functions of them that must not be negative."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from mcrep.arrays import Array

# From parameters by name to each condition in words, with a polynomial that is >= 0 if it holds.
Inequalities = Callable[[Mapping[str, Any]], Mapping[str, Any]]
_NUDGE = 1e-30


class Constraints(NamedTuple):
    at: Callable[[Array], tuple[Array, Array]]  # their values, and their gradients, a row each
    words: Callable[[int], str]  # what the i-th asks
    remedy: str = "Change them so that it holds."


def from_inequalities(
    inequalities: Inequalities, index: Mapping[str, int], names: Collection[str], where: str = ""
) -> Constraints:
    """They may involve `names`. A parameter that the model lacks counts as zero."""
    texts = list(inequalities(defaultdict(float)))

    def at(x: Array) -> tuple[Array, Array]:
        values: dict[str, Any] = defaultdict(float, {name: float(x[index[name]]) for name in names})
        slopes = np.zeros((len(texts), x.size))
        for name in names:  # a complex step gives a polynomial's derivative exactly
            values[name] += _NUDGE * 1j
            slopes[:, index[name]] = [v.imag / _NUDGE for v in inequalities(values).values()]
            values[name] = values[name].real
        return np.array(list(inequalities(values).values()), dtype=float), slopes

    return Constraints(at, lambda i: texts[i] + where)
