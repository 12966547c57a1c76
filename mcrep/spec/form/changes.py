"""Changes to a spec: its readings, and the options of its doubts."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from pydantic import Field

from mcrep.errors import InputError, under, unknown
from mcrep.spec.form.blocks import MAPPING_KEYS, Block, Grid, Text
from mcrep.spec.loading.document import Place

STATED = "stated"
NAME = re.compile(r"[A-Za-z0-9][\w-]{0,60}", re.ASCII)  # it may become part of a file name
# Beside the doubts in the CSV of a search.
COLUMNS = ["choosing_distance", "held_out_distance", "verdict", "departures"]
COLUMNS += ["choosing_cells", "choosing_replications", "held_out_cells", "held_out_replications"]
_OF_CELLS = ("grid", "designs", "dgp", "fit", "data")
OF_THE_FILE = ("readings", "doubts", "explained")
_MAPPINGS = {*MAPPING_KEYS, "start"}  # the keys of a model that hold entries of their own


class OptionKeys(Block):
    """What a change says of itself. Its other keys are merged into the spec."""

    where: Grid = Field(default_factory=dict)
    says: Text = ""


class ReadingKeys(OptionKeys):
    options: dict[str, Text] = Field(default_factory=dict)
    chosen_by_search: bool = False


class Change(NamedTuple):
    place: Place
    entries: Mapping[str, Any]
    where: Mapping[str, Sequence[Any]]  # empty for every cell
    says: str

    @property
    def phrase(self) -> str:
        """Of an option, to follow the word "with"."""
        return self.says.rstrip(".") or f"{self.place[-2]} = {self.place[-1]}"


Doubts = Mapping[str, Mapping[str, Change]]  # without `stated`, which changes nothing


class Variation(NamedTuple):
    """A spec whose cells keep the labels of `base`, and are made as the changes say."""

    base: Mapping[str, Any]
    changes: Sequence[Change]


def read_change(place: Place, written: Mapping[str, Any], own: OptionKeys) -> Change:
    entries = {key: value for key, value in written.items() if key not in type(own).model_fields}
    for key in entries:
        if key in OF_THE_FILE:
            raise InputError(f"a reading or an option has no {key} of its own; move it.", key)
        if own.where and key not in _OF_CELLS:
            raise InputError(
                f"'{key}' is for the whole table, and with `where` only {', '.join(_OF_CELLS)} "
                "can change; remove one of the two.",
                key,
            )
    return Change(place, entries, own.where, own.says)


def check_doubt(name: str, options: Mapping[str, Mapping[str, Any]]) -> None:
    if not NAME.fullmatch(name) or name in COLUMNS:
        raise InputError(
            f"name a doubt with letters, digits and hyphens, other than {', '.join(COLUMNS)}."
        )
    if not options.keys() - {STATED}:
        raise InputError("a doubt needs an option, such as `local: {fit: {search: local}}`.")
    for option, written in options.items():
        changes = bool(written.keys() - OptionKeys.model_fields.keys())
        if not NAME.fullmatch(option):
            raise InputError("name an option with letters, digits and hyphens.", option)
        if option == STATED and changes:
            raise InputError(f"'{STATED}' is the spec as it stands; rename this option.", option)
        if option != STATED and not changes:
            raise InputError("this option changes nothing; give it a `fit` or the like.", option)


def chosen(doubts: Doubts, options: Mapping[str, str]) -> list[Change]:
    """In the order of the doubts, so that a later one overrides an earlier one."""
    for doubt, option in options.items():
        with under("options", doubt):
            if doubt not in doubts:
                raise InputError(unknown("doubt", doubt, doubts))
            if option not in (known := [STATED, *doubts[doubt]]):
                raise InputError(unknown("option", option, known))
    return [doubts[d][options[d]] for d in doubts if options.get(d, STATED) != STATED]


def listing(phrases: Sequence[str]) -> str:
    *first, last = phrases or [""]
    mark = ";" if any("," in phrase or " and " in phrase for phrase in phrases) else ","
    return f"{f'{mark} '.join(first)}{mark * (mark == ';')} and {last}" if first else last


def applied(data: Any, changes: Sequence[Change]) -> Any:
    for change in changes:
        entries = dict(change.entries)
        for key in entries.keys() & {"dgp", "fit"}:
            entries[key] = _for_each_label(data.get(key), entries[key])
        data = _overlaid(data, entries)
    return data


def labels_of(blocks: Any) -> list[str]:
    """Those of a `dgp` or a `fit` that holds several models. One model alone has none."""
    several = isinstance(blocks, dict) and all(isinstance(b, dict) for b in blocks.values())
    return list(blocks) if several else []


def _for_each_label(blocks: Any, changes: Any) -> Any:
    """Where models have labels, an entry that names none of them is for them all."""
    if not (labels := labels_of(blocks)) or not isinstance(changes, dict):
        return changes
    common = {
        key: value
        for key, value in changes.items()
        if key not in labels and (key in _MAPPINGS or not isinstance(value, dict))
    }
    own = {key: value for key, value in changes.items() if key not in common}
    return merged(dict.fromkeys(labels, common), own) if common else own


def merged(first: Any, second: Any) -> Any:
    """Two changes as one. A null stays, since it has yet to remove its entry."""
    if not isinstance(first, dict) or not isinstance(second, dict):
        return second
    return first | {key: merged(first.get(key), value) for key, value in second.items()}


def _overlaid(base: Any, changes: Any) -> Any:
    """Mappings are merged, null removes an entry, and anything else replaces it."""
    if not isinstance(base, dict) or not isinstance(changes, dict):
        return changes
    both = base | {key: _overlaid(base.get(key), value) for key, value in changes.items()}
    return {key: value for key, value in both.items() if changes.get(key, True) is not None}
