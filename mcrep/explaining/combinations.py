"""The combinations of a spec's doubts, and of those that several specs share."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

from mcrep.errors import InputError
from mcrep.grouping import grouped
from mcrep.running.study import Study, load_study
from mcrep.spec.cells.selection import address
from mcrep.spec.loading.changes import STATED
from mcrep.spec.loading.source import SpecFile

MOST_OF_A_SPEC, MOST_TOGETHER = 1_000, 20_000

Choice = frozenset[tuple[str, str]]  # each doubt that departs from `stated`, with its option
AS_STATED: Choice = frozenset()


class Case:
    """One spec, ready to run under each combination of its doubts."""

    def __init__(self, stated: Study) -> None:
        file = self.file = stated.file
        self.stated, wanted = stated, {address(cell.keys) for cell in stated.cells}
        self.studies: dict[Choice, Study] = {AS_STATED: self.stated}
        self.refused: dict[Choice, InputError] = {}  # options that do not go together
        with file.locating(None):
            choices = _every_choice([file], MOST_OF_A_SPEC)
        for choice in choices[1:]:
            try:
                trial = file.trying(dict(choice), stated.reading)
                study = load_study(
                    trial, stated.reading, stated.replications, None, stated.supplies
                )
            except InputError as error:
                self.refused[choice] = error
                continue
            entries = [entry for entry in study.entries if address(entry.cell.keys) in wanted]
            self.studies[choice] = replace(study, entries=entries)
        usable = set().union(*self.studies)
        for choice, refusal in self.refused.items():
            if len(choice) == 1 and not choice <= usable:
                raise refusal

    def part(self, choice: Choice) -> Choice:
        """What a shared choice means here. An option that this spec lacks leaves it as stated."""
        return frozenset(
            (d, option) for d, option in choice if option in self.file.doubts.get(d, ())
        )

    def options(self, choice: Choice) -> dict[str, str]:
        """Of every doubt, in the spec's order."""
        return dict.fromkeys(self.file.doubts, STATED) | dict(choice)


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
    choices = _every_choice([case.file for case in cases], MOST_TOGETHER)
    return [c for c in choices if all(case.part(c) in case.studies for case in cases)]


def _every_choice(files: Sequence[SpecFile], most: int) -> list[Choice]:
    """The fewest departures first."""
    options: dict[str, dict[str, None]] = {}
    for file in files:
        for doubt, own in file.doubts.items():
            options.setdefault(doubt, {STATED: None}).update(dict.fromkeys(own))
    if (count := math.prod(map(len, options.values()))) > most:
        whose = ", ".join(file.name for file in files)
        raise InputError(
            f"the doubts of {whose} make {count:,} combinations and the limit is {most:,}; "
            "keep the likelier options.",
            "doubts",
        )
    choices = (
        frozenset(pair for pair in zip(options, names, strict=True) if pair[1] != STATED)
        for names in itertools.product(*options.values())
    )
    return sorted(choices, key=len)
