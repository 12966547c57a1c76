"""Sums such as `-phi` or `P1 - 0.1`, which tie a paper's symbols to a model's parameters."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from mcrep.errors import InputError, shorten, unknown

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_TERM = re.compile(rf"\s*([-+])\s*(?:(?:({_NUMBER})\s*\*\s*)?([A-Za-z_]\w*)|({_NUMBER}))\s*")


@dataclass(frozen=True)
class Formula:
    weights: Mapping[str, float]
    constant: float = 0.0

    @classmethod
    def parse(cls, text: str, names: Collection[str] | None) -> "Formula":
        """Without `names`, any name will do."""
        signed = text if text.lstrip().startswith(("-", "+")) else f"+{text}"
        weights: dict[str, float] = {}
        constant, at = 0.0, 0
        while at < len(signed):
            if not (term := _TERM.match(signed, at)):
                raise InputError(
                    f"cannot read {shorten(text)}; give a number such as 0.5, "
                    "or a sum such as `-phi` or `P1 - 0.1`."
                )
            sign, factor, name, number = term.groups()
            if name is None:
                constant += float(sign + number)
            elif names is None or name in names:
                weights[name] = weights.get(name, 0.0) + float(sign + (factor or "1"))
            else:
                raise InputError(unknown("name", name, names))
            at = term.end()
        return cls(weights, constant)

    def at(self, values: Mapping[str, Any]) -> Any:
        """Its value, for numbers or for arrays of them."""
        return sum(weight * values[name] for name, weight in self.weights.items()) + self.constant
