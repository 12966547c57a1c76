"""The combinations of a spec's doubts, and of those that several specs share."""

import copy
import itertools
import math
from collections.abc import Hashable, Sequence
from dataclasses import replace

from mcrep.errors import InputError
from mcrep.explaining.usual_doubts import usual_doubts
from mcrep.grouping import grouped
from mcrep.running.plan import Plan
from mcrep.spec.cells.selection import address
from mcrep.spec.form.changes import STATED, Change, chosen
from mcrep.spec.study import Study, load_study

MOST_OF_A_SPEC, MOST_TOGETHER = 1_000, 20_000
_MOST_USUAL = 2  # in one combination

Choice = frozenset[tuple[str, str]]  # each doubt that departs from `stated`, with its option
AS_STATED: Choice = frozenset()


class Case:
    """One spec, ready to run under each combination of its doubts."""

    def __init__(self, stated: Study, usual: bool = False) -> None:
        """The usual doubts are added if the spec lists none, or on request."""
        self.stated, self.file = stated, copy.copy(stated.file)
        self.studies: dict[Choice, Study] = {AS_STATED: stated}
        self.refused: dict[Choice, InputError] = {}  # options that do not go together
        self.usual: list[str] = []
        if stated.spec.published and (usual or not stated.file.doubts):
            self._add_usual()
        with self.file.locating(None):
            choices = _every_choice([self], MOST_OF_A_SPEC)
        for choice in choices[1:]:
            try:
                self.studies[choice] = self._study(choice)
            except InputError as error:
                self.refused[choice] = error
        usable = set().union(*self.studies)
        for choice, refusal in self.refused.items():
            if len(choice) == 1 and not choice <= usable:
                raise refusal

    def _study(self, choice: Choice) -> Study:
        stated, wanted = self.stated, {address(cell.keys) for cell in self.stated.cells}
        trial = self.file.trying(dict(choice), stated.reading)
        study = load_study(trial, stated.reading, stated.replications, None, stated.supplies)
        return replace(study, entries=[e for e in study.entries if address(e.cell.keys) in wanted])

    def _add_usual(self) -> None:
        """Those options that can be run, and that compute something new."""
        own, offered = self.stated.file.doubts, usual_doubts(self.stated)
        self.file.doubts, known = own | offered, [_work(self.stated)]
        kept: dict[str, dict[str, Change]] = {doubt: {} for doubt in offered}
        for doubt, options in self.file.doubts.items():
            for option, change in options.items():
                try:
                    work = _work(self._study(frozenset({(doubt, option)})))
                except InputError:
                    continue
                if doubt in offered and work not in known:
                    kept[doubt][option] = change
                known.append(work)
        self.usual = [doubt for doubt in offered if kept[doubt]]
        # The spec's own override them, as a reading's options override its other entries.
        self.file.doubts = {doubt: kept[doubt] for doubt in self.usual} | own

    def part(self, choice: Choice) -> Choice:
        """What a shared choice means here. An option that this spec lacks leaves it as stated."""
        return frozenset(
            (d, option) for d, option in choice if option in self.file.doubts.get(d, ())
        )

    def options(self, choice: Choice) -> dict[str, str]:
        """Of every doubt, in the spec's order."""
        return dict.fromkeys(self.file.doubts, STATED) | dict(choice)

    def phrases(self, choice: Choice) -> list[str]:
        return [change.phrase for change in chosen(self.file.doubts, dict(choice))]

    def changed_by(self, option: tuple[str, str], choice: Choice) -> set[Hashable]:
        """The addresses of the cells that would be made otherwise without one of its options."""
        without = self.studies.get(choice - {option})
        others = _work(without) if without else {}
        return {at for at, work in _work(self.studies[choice]).items() if work != others.get(at)}


def _work(study: Study) -> dict[Hashable, Hashable]:
    """What tells each cell's figures from those of another combination."""
    return {
        address(cell.keys): (placed.task.key, *cell.truth.items())
        for cell, placed in Plan(study).cells.items()
    }


def sharing(cases: Sequence[Case]) -> list[list[Case]]:
    """The specs that must be searched together: those of one paper with a doubt in common."""
    named = all(case.stated.spec.paper for case in cases)
    found: list[list[Case]] = []
    for paper in grouped(cases, lambda case: case.stated.spec.paper * named).values():
        groups: list[list[Case]] = []
        for case in paper:
            doubts = case.file.doubts.keys()
            linked = [g for g in groups if any(doubts & other.file.doubts.keys() for other in g)]
            members = {case, *itertools.chain(*linked)}
            groups = [g for g in groups if g not in linked] + [[c for c in paper if c in members]]
        found += groups
    return found


def shared_choices(cases: Sequence[Case]) -> list[Choice]:
    choices = _every_choice(cases, MOST_TOGETHER)
    return [c for c in choices if all(case.part(c) in case.studies for case in cases)]


def _every_choice(cases: Sequence[Case], most: int) -> list[Choice]:
    """The fewest departures first. Usual doubts come two at a time, or singly if room is short."""
    own: dict[str, dict[str, None]] = {}
    usual: dict[str, dict[str, None]] = {}
    listed = {doubt for case in cases for doubt in case.stated.file.doubts}
    for case in cases:
        for doubt, options in case.file.doubts.items():
            kind = own if doubt in listed else usual
            kind.setdefault(doubt, {STATED: None}).update(dict.fromkeys(options))
    count = math.prod(map(len, own.values()))
    extras = [extra for extra in _product(usual) if len(extra) <= _MOST_USUAL]
    if count * len(extras) > most:
        extras = [extra for extra in extras if len(extra) <= 1]
    if (count := count * len(extras)) > most:
        whose = ", ".join(case.file.name for case in cases) + " and the usual ones" * bool(usual)
        size = f"{count:,}" if count < 10**12 else "over a trillion"
        raise InputError(
            f"the doubts of {whose} make {size} combinations and the limit is {most:,}; "
            "keep the likelier options.",
            "doubts",
        )
    return sorted((choice | extra for choice in _product(own) for extra in extras), key=len)


def _product(options: dict[str, dict[str, None]]) -> list[Choice]:
    return [
        frozenset(pair for pair in zip(options, names, strict=True) if pair[1] != STATED)
        for names in itertools.product(*options.values())
    ]
