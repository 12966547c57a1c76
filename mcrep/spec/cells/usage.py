"""Which entries of a spec its cells used, and whose fault a bad value is."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from mcrep.errors import InputError, under, unknown
from mcrep.estimation.likelihood.procedure import PROCEDURE_KEYS
from mcrep.models.catalogue import MODELS, accepted_settings, is_searched, unknown_model
from mcrep.models.settings import SETTING_NAMES
from mcrep.plugins.library import Plugins, UserFunction
from mcrep.spec.cells.formula import Formula
from mcrep.spec.cells.grid import Combination, Value
from mcrep.spec.form.blocks import FitBlock, ModelBlock
from mcrep.spec.loading.document import Place

# Names that joined the catalogue after these stay free for the users' functions that had them.
_RESERVED = re.compile(
    r"(fi|hy)?e?garch|mrs-e?garch|(mrs|2s)(-v)?-fie?garch|s-garch|(s|tv|npcpm|3s)-figarch"
    r"|rs(-arfima)?(-garch)?|arfima"
)


class Usage:
    """An entry may be idle in some cells, as beta is where p = 0, but not in all of them."""

    def __init__(self, plugins: Plugins) -> None:
        self._plugins = plugins
        self._offered: dict[Place, str] = {}
        self._used: set[Place] = set()
        self.names = dict.fromkeys(("T", "design", *SETTING_NAMES))  # that some model has
        self._of_users: set[str] = set()  # the arguments of their functions

    def offer(self, grid: Combination) -> None:
        self._offered |= {(*place, name): name for name, place in grid.places.items()}

    def take(self, grid: Combination, name: str) -> Value:
        self._used.add((*grid.places[name], name))
        return grid.values[name]

    def applicable(
        self, entries: dict[str, Any], names: Iterable[str], place: Place
    ) -> dict[str, Any]:
        applicable = {name: entries[name] for name in names if name in entries}
        self._offered |= {(*place, name): name for name in entries}
        self._used |= {(*place, name) for name in applicable}
        return applicable

    def settings(self, block: ModelBlock, grid: Combination, skip: Iterable[str]) -> dict[str, Any]:
        """The block's own, and those of the grid that its model accepts."""
        own, accepted = block.settings, accepted_settings(block.model)
        procedure = PROCEDURE_KEYS if isinstance(block, FitBlock) else ()
        if is_searched(block.model):
            accepted += tuple(key for key in procedure if key not in self._of_users)
        for key in own:
            if key not in (*SETTING_NAMES, *procedure):
                raise InputError(unknown("key", key, [*type(block).model_fields, *accepted]), key)
        inherited = (name for name in accepted if name in grid.values and name not in {*own, *skip})
        return own | {name: self.take(grid, name) for name in inherited}

    def users_function(self, kind: str, name: str) -> UserFunction | None:
        """None for one of our models."""
        function = self._plugins.find(kind, name)
        self._of_users.update(function.arguments() if function else ())
        if function and _RESERVED.fullmatch(name):
            raise InputError(f"'{name}' is a model of mcrep; rename your {kind}.", "model")
        if not function and name not in MODELS:
            message = unknown_model(name, list(self._plugins.names(kind)))
            raise InputError(f"{message} For your own {kind}, pass --plugin FILE.", "model")
        return function

    def estimators_arguments(self, fit: ModelBlock) -> list[str]:
        """Those that a user's estimator names."""
        function = self._plugins.find("estimator", fit.model)
        self._of_users.update(arguments := list(function.arguments()) if function else [])
        return arguments

    def refuse_idle_entries(self) -> None:
        for place, name in self._offered.items():
            if place in self._used:
                continue
            where = place[:-1] if "grid" in place else place
            if name not in {*self.names, "alpha", "beta", "phi", "nu", "mu"}:
                raise InputError(unknown("name", name, self.names), *where)
            raise InputError(
                f"'{name}' has no effect on any cell: the model lacks it with these settings, "
                "or sets it itself. Remove it, or change the model.",
                *where,
            )


@contextmanager
def blame(place: Place, grid: Combination, block: ModelBlock) -> Iterator[None]:
    """Point an error at the grid if the value came from there, and otherwise at the block."""
    try:
        yield
    except InputError as error:
        name = error.place[-1] if error.place else None
        own = {*block.settings, *getattr(block, "params", ())}
        if name in grid.places and name not in own and error.place[0] in (name, "params"):
            raise InputError(str(error), *grid.places[str(name)]) from None
        raise error.under(*place) from None


def formulas(
    texts: Mapping[str, str], names: Collection[str] | None, key: str
) -> dict[str, Formula]:
    parsed = {}
    for name, text in texts.items():
        with under(key, name):
            parsed[name] = Formula.parse(text, names)
    return parsed


def numbers(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if type(value) in (int, float)}
