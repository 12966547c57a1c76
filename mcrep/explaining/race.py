"""Choosing one combination for several specs, from their choosing halves alone."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

from mcrep.explaining.combinations import AS_STATED, Choice
from mcrep.explaining.distance import Gaps
from mcrep.explaining.trials import LAST, Round, Trials

# In standard deviations behind the best. Both are wide, since the best of many has had luck.
_HOPELESS, _TIED = 3.5, 2.5
_NEAR = 2.0  # a table's distance counts as a share of its stated one, or of this if that is less


class Standings:
    def __init__(self, specs: Sequence[Trials], gaps: Mapping[Choice, Sequence[Gaps]]) -> None:
        """`gaps` are each combination's in the choosing cells of each spec."""
        self._specs, self._gaps = specs, gaps
        for trials in specs:
            trials.run([AS_STATED], LAST)
        self._weights = [1 / max(t.choosing[AS_STATED][LAST].excess, _NEAR) for t in specs]
        self.order = sorted(gaps, key=self._distance)

    def within(self, deviations: float) -> list[Choice]:
        best = self.order[0]
        return [
            choice
            for choice in self.order
            if self._distance(choice) - self._distance(best)
            <= deviations * self._noise(choice, best)
        ]

    def favourite(self, departures: Callable[[Choice], int] = len) -> Choice:
        """The fewest departures among those that noise cannot tell from the best."""
        return min(self.within(_TIED), key=departures)

    def _distance(self, choice: Choice) -> float:
        return sum(w * g.excess for w, g in zip(self._weights, self._gaps[choice], strict=True))

    def _noise(self, one: Choice, other: Choice) -> float:
        parts = zip(self._specs, self._weights, self._gaps[one], self._gaps[other], strict=True)
        return math.hypot(
            *(
                weight * math.hypot(a.noise_against(b), a.sampling_against(b, len(t.halves[0])))
                for t, weight, a, b in parts
            )
        )


def _run(specs: Sequence[Trials], choices: Sequence[Choice], stage: Round) -> Standings:
    for trials in specs:
        trials.run(map(trials.case.part, [AS_STATED, *choices]), stage)
    working = [c for c in choices if not any(t.case.part(c) in t.failed for t in specs)]
    return Standings(
        specs, {c: [t.choosing[t.case.part(c)][stage] for t in specs] for c in working}
    )


def race(specs: Sequence[Trials], choices: Sequence[Choice], stages: Sequence[Round]) -> Choice:
    crowded_out: list[Choice] = []  # for lack of a place, although noise left them a chance
    for stage, following in pairwise(stages):
        standings = _run(specs, choices, stage)
        # Early rounds are rough, and near twins fill the places: the best may yet be a step away.
        while following == LAST and (near := _next_to(standings.order[0], crowded_out, choices)):
            choices = [*choices, *near]
            standings = _run(specs, choices, stage)
        hopeful = list(dict.fromkeys([standings.favourite(), *standings.within(_HOPELESS)]))
        crowded_out = [choice for choice in crowded_out if choice not in choices]
        choices = _admitted(specs, hopeful, following.places)
        crowded_out += [choice for choice in hopeful if choice not in choices]
    while True:
        favourite = _run(specs, choices, LAST).favourite()
        # No departure stays merely because the same combination without it lacked a place.
        if not (simpler := [c for c in _next_to(favourite, crowded_out, choices) if c < favourite]):
            return favourite
        choices = [*choices, *simpler]


def _next_to(choice: Choice, among: Sequence[Choice], but: Sequence[Choice]) -> list[Choice]:
    """Those that differ from it in one doubt."""
    return [c for c in among if len({doubt for doubt, _ in c ^ choice}) == 1 and c not in but]


def _admitted(specs: Sequence[Trials], hopeful: Sequence[Choice], places: int) -> list[Choice]:
    """In their order, while every spec has a place. The stated one has been run, and is free."""
    admitted, taken = [AS_STATED], [{AS_STATED} for _ in specs]
    for choice in hopeful:
        wider = [{*own, t.case.part(choice)} for own, t in zip(taken, specs, strict=True)]
        if choice and max(map(len, wider)) <= places + 1:
            admitted.append(choice)
            taken = wider
    return admitted
