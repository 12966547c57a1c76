"""What the five kinds of part have in common."""

from collections.abc import Mapping
from typing import Any, ClassVar


class Part:
    """A subclass with a `name` is listed in its kind's `known`, and so can be chosen."""

    name: ClassVar[str]
    known: ClassVar[dict[str, Any]]
    accepts: ClassVar[tuple[str, ...]] = ()  # the settings that mean something to it
    rough: ClassVar[bool] = False  # whether its curvature can be infinite at a residual of zero
    meanings: ClassVar[Mapping[str, str]] = {}  # of the parameters that other parts have too
    # Raise it whenever a change can alter a simulated series or a fit: it keys the cache.
    revision: ClassVar[int] = 1

    def __init_subclass__(cls) -> None:
        if Part in cls.__bases__:
            cls.known = {}
        if "name" in vars(cls):
            cls.known[cls.name] = cls

    def meaning(self, name: str, values: Mapping[str, float]) -> str:
        """What a parameter is at the dgp's `values`. A true value passes only on the same words."""
        return self.meanings.get(name, f"the {name} of {self.name}")
