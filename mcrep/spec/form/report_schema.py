"""The form of what a spec declares for the report: claims, figures and inconsistencies."""

import math
import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, PlainValidator, model_validator

from mcrep.errors import InputError, shorten
from mcrep.spec.form.blocks import Block, Grid, Names, Text, listed

_FIGURE_NAME = re.compile(r"[a-z0-9][a-z0-9_-]{0,40}")  # it becomes part of a file name
# For each kind: the keys that it needs, and those that it may have.
_FIGURE_KEYS = {
    "statistic": (("of", "statistic", "x"), ("panels", "relative_to")),
    "distribution": (("of",), ("panels",)),
    "nested_loop": (("of", "statistic"), ("panels",)),
    "zip": (("of",), ("statistic",)),
    "autocorrelations": ((), ()),
    "change_points": ((), ()),
    "volatility": ((), ()),
    "probabilities": ((), ()),
}
_CHECK_KEYS = {
    None: ((), ()),
    "range": (("of", "between"), ("where",)),
    "rmse": ((), ("where",)),
    "criteria": ((), ("where", "points")),
    "replications": (("stated",), ("where",)),
    "signs": ((), ("where",)),
    "repeats": (("table", "there"), ("where",)),
    "follows": (("of",), ("where",)),
    "shrinks": (("of",), ("where", "along")),
    "information": (("of",), ("where",)),
    "scatter": (("of", "along"), ("where",)),
}


def _number_or_cells(value: Any) -> float | dict[str, list[Any]]:
    if type(value) in (int, float) and math.isfinite(value):
        return float(value)
    if isinstance(value, dict) and value and [] not in value.values():
        return {key: listed(values) for key, values in value.items()}
    raise InputError(f"found {shorten(value)}; give a number, or cells such as {{k: 0}}.")


def _check_keys(block: Block, kind: str, needed: tuple[str, ...], allowed: tuple[str, ...]) -> None:
    for key in type(block).model_fields:
        given = key in block.model_fields_set
        if key in needed and not (given and getattr(block, key)):
            raise InputError(f"{kind} needs the key '{key}'; add it.")
        if given and key not in needed + allowed:
            raise InputError(f"{kind} has no use for '{key}'; remove it.", key)


class Claim(Block):
    says: Text
    of: Annotated[Names, Field(min_length=1)]
    statistic: str
    where: Grid = Field(default_factory=dict)
    expect: Literal["below", "above", "near"]
    against: Annotated[float | dict[str, list[Any]], PlainValidator(_number_or_cells)]
    tolerance: Annotated[float, Field(ge=0, allow_inf_nan=False)] = 0.0

    @model_validator(mode="after")
    def _near_has_a_width(self) -> Self:
        if self.expect == "near" and not self.tolerance:
            raise InputError("`near` needs a `tolerance` above zero; add one.")
        return self

    @property
    def rivals(self) -> dict[str, list[Any]]:
        """The keys in which the other cell of a comparison differs."""
        return self.against if isinstance(self.against, dict) else {}


class FigureBlock(Block):
    kind: Literal[
        "statistic",
        "distribution",
        "nested_loop",
        "zip",
        "autocorrelations",
        "change_points",
        "volatility",
        "probabilities",
    ]
    caption: Text = ""
    where: Grid = Field(default_factory=dict)
    of: str = ""
    statistic: str = ""
    x: str = ""
    panels: Names = Field(default_factory=list)
    relative_to: dict[str, Any] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _keys_of_its_kind(self) -> Self:
        needed, allowed = _FIGURE_KEYS[self.kind]
        _check_keys(self, f"the kind '{self.kind}'", needed, (*allowed, "kind", "caption", "where"))
        return self

    @property
    def shows_series(self) -> bool:
        return not self.of


def _file_names(figures: dict[str, FigureBlock]) -> dict[str, FigureBlock]:
    for name in figures:
        if not _FIGURE_NAME.fullmatch(name):
            raise InputError("name a figure with small letters, digits and hyphens.", name)
    return figures


Figures = Annotated[dict[str, FigureBlock], AfterValidator(_file_names)]


_Check = Literal[
    "range",
    "rmse",
    "criteria",
    "replications",
    "signs",
    "repeats",
    "follows",
    "shrinks",
    "information",
    "scatter",
]


class Inconsistency(Block):
    says: Text
    check: _Check | None = None
    where: Grid = Field(default_factory=dict)
    of: str = ""
    along: str = "T"
    between: list[float] = Field(default_factory=list)
    points: Annotated[int, Field(ge=2)] | None = None
    stated: Annotated[int, Field(ge=2)] | None = None
    table: str = ""
    there: Grid = Field(default_factory=dict)

    @model_validator(mode="after")
    def _keys_of_its_check(self) -> Self:
        needed, allowed = _CHECK_KEYS[self.check]
        kind = f"the check '{self.check}'" if self.check else "an entry without a `check`"
        _check_keys(self, kind, needed, (*allowed, "says", "check"))
        if self.between and (len(self.between) != 2 or not self.between[0] < self.between[1]):
            raise InputError("give a lower and a higher number, such as [0, 0.5].", "between")
        return self
