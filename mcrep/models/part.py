"""What the five kinds of part have in common."""

from typing import Any, ClassVar


class Part:
    """A subclass with a `name` is listed in its kind's `known`, and so can be chosen."""

    name: ClassVar[str]
    known: ClassVar[dict[str, Any]]
    accepts: ClassVar[tuple[str, ...]] = ()  # the settings that mean something to it
    rough: ClassVar[bool] = False  # whether its curvature can be infinite at a residual of zero
    # Raise it whenever a change can alter a simulated series or a fit: it keys the cache.
    revision: ClassVar[int] = 1

    def __init_subclass__(cls) -> None:
        if Part in cls.__bases__:
            cls.known = {}
        if "name" in vars(cls):
            cls.known[cls.name] = cls
