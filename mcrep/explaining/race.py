"""Choosing one combination for several specs, from their choosing halves alone."""

import math
from collections.abc import Sequence
from itertools import pairwise

from mcrep.explaining.combinations import AS_STATED, Choice
from mcrep.explaining.distance import Gaps
from mcrep.explaining.trials import Round, Trials

# In standard deviations behind the best. Both are wide, since the best of many has had luck.
_HOPELESS, _TIED = 3.5, 2.5
_NEAR = 2.0  # a table's distance counts as a share of its stated one, or of this if that is less


class _Standings:
    def __init__(self, specs: Sequence[Trials], choices: Sequence[Choice], stage: Round) -> None:
        self._specs, self._stage = specs, stage
        for trials in specs:
            trials.run(map(trials.case.part, [AS_STATED, *choices]), stage)
        self._weights = [1 / max(gaps.excess, _NEAR) for gaps in self._gaps(AS_STATED)]
        self.order = sorted(choices, key=self._distance)

    def within(self, deviations: float) -> list[Choice]:
        best = self.order[0]
        return [
            choice
            for choice in self.order
            if self._distance(choice) - self._distance(best)
            <= deviations * self._noise(choice, best)
        ]

    @property
    def favourite(self) -> Choice:
        """The fewest departures among those that noise cannot tell from the best."""
        return min(self.within(_TIED), key=len)

    def _gaps(self, choice: Choice) -> list[Gaps]:
        return [trials.choosing[trials.case.part(choice)][self._stage] for trials in self._specs]

    def _distance(self, choice: Choice) -> float:
        return sum(w * g.excess for w, g in zip(self._weights, self._gaps(choice), strict=True))

    def _noise(self, one: Choice, other: Choice) -> float:
        trios = zip(self._weights, self._gaps(one), self._gaps(other), strict=True)
        return math.hypot(*(weight * a.noise_against(b) for weight, a, b in trios))


def race(specs: Sequence[Trials], choices: Sequence[Choice], stages: Sequence[Round]) -> Choice:
    crowded_out: list[Choice] = []  # for lack of a place, although noise left them a chance
    for stage, following in pairwise(stages):
        standings = _Standings(specs, choices, stage)
        hopeful = list(dict.fromkeys([standings.favourite, *standings.within(_HOPELESS)]))
        choices = _admitted(specs, hopeful, following.places)
        crowded_out += [choice for choice in hopeful if choice not in choices]
    while True:
        favourite = _Standings(specs, choices, stages[-1]).favourite
        # No departure stays merely because the same combination without it lacked a place.
        simpler = [c for c in crowded_out if c < favourite and len(favourite - c) == 1]
        if not (simpler := [choice for choice in simpler if choice not in choices]):
            return favourite
        choices = [*choices, *simpler]


def _admitted(specs: Sequence[Trials], hopeful: Sequence[Choice], places: int) -> list[Choice]:
    """In their order, while every spec has a place. The stated one has been run, and is free."""
    admitted, taken = [AS_STATED], [{AS_STATED} for _ in specs]
    for choice in hopeful:
        wider = [{*own, t.case.part(choice)} for own, t in zip(taken, specs, strict=True)]
        if choice and max(map(len, wider)) <= places + 1:
            admitted.append(choice)
            taken = wider
    return admitted
