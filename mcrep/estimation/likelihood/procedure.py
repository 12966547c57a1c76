"""How a likelihood is maximised: the choices that papers make, and seldom report."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from mcrep.errors import InputError, shorten, under, unknown, whole_number
from mcrep.models.composed import Composed
from mcrep.models.parameters import position

OF_SCIPY = ("bfgs", "l-bfgs-b", "slsqp", "nelder-mead")
SEARCHES = ("global", "local", *OF_SCIPY)
WIDEST = "positive"  # the region in which the variance is positive, whatever the returns


@dataclass(frozen=True)
class Procedure:
    """Stored fits are keyed by what differs from these defaults, so they must never change."""

    search: str = "global"
    start: Mapping[str, float] | None = None
    max_steps: int | None = None
    region: str = WIDEST

    def changed(self) -> dict[str, Any]:
        given = ((f.name, getattr(self, f.name), f.default) for f in fields(self))
        return {name: value for name, value, usual in given if repr(value) != repr(usual)}

    def for_helper(self, model: Composed) -> "Procedure":
        """That of a fit which this one starts from or takes as given."""
        region = self.region if self.region in model.volatility.regions else WIDEST
        return Procedure(self.search, None, self.max_steps, region)


PROCEDURE_KEYS = tuple(field.name for field in fields(Procedure))


def checked_procedure(model: Composed, given: Mapping[str, Any]) -> Procedure:
    search, start, steps, region = vars(Procedure(**given)).values()
    if not isinstance(search, str) or search.lower() not in SEARCHES:
        raise InputError(unknown("search", search, SEARCHES), "search")
    regions = [WIDEST, *model.volatility.regions]
    if not isinstance(region, str) or region not in regions:
        raise InputError(unknown(f"region of {model.name}", region, regions), "region")
    if steps is not None:
        steps = whole_number("max_steps", steps, 1, 100_000)
    if start is not None:
        if not hasattr(start, "keys"):
            why = (
                "only a simulation's spec knows the truth"
                if str(start) == "truth"
                else f"found {shorten(start)}"
            )
            raise InputError(f"{why}; give start as values by name, such as d = 0.4.", "start")
        with under("start"):
            start = {
                n: model.parameters[position(model.parameters, n)].checked(v)
                for n, v in dict(start).items()
            }
    return Procedure(search.lower(), start or None, steps, region)
