"""The verdict on one table, from the cells that had no part in the choice."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from mcrep.analysis.verdicts import Line
from mcrep.explaining.combinations import AS_STATED, Choice
from mcrep.explaining.distance import Gaps, Lines, is_judged
from mcrep.explaining.trials import LAST, Round, Trials

_BEYOND_NOISE, _PLAINLY = 2.0, 3.0  # standard deviations of a distance
_FAR, _STRAY_SHARE = 4.0, 0.05  # standard errors of a figure; one row may always be a misprint
_ENOUGH = 0.5


class Tried(NamedTuple):
    """A combination's distances, each from the last round in which it ran."""

    choice: Choice
    choosing: Gaps
    held_out: Gaps


class Outcome(NamedTuple):
    """Of one printed figure: agrees, explained, inconclusive or unexplained."""

    stated: Line
    chosen: Line | None
    word: str


def _gain(trials: Trials, choice: Choice) -> tuple[float, float]:
    """The held-out distance that it closes, and the noise in that."""
    trials.run([AS_STATED, choice], LAST, held_out=True)
    stated, chosen = (trials.held_out[c][LAST] for c in (AS_STATED, choice))
    return stated.excess - chosen.excess, stated.noise_against(chosen)


def replicates(trials: Trials, choice: Choice) -> bool:
    """Whether the stated spec agrees as a whole and row by row, and the choice is no nearer."""
    halves, lines = trials.halves, trials.stated
    whole = trials.yardstick.measure(lines, [*halves[0], *halves[1]], trials.replications)
    names = [target.name for target in trials.yardstick.targets]
    strays = {name[:2] for name in names if not abs(lines[name].z) <= _FAR}
    allowed = max(_STRAY_SHARE * len({name[:2] for name in names}), 1)
    gain, noise = _gain(trials, choice)
    near = whole.excess <= _PLAINLY * whole.chance
    return near and len(strays) <= allowed and gain <= _PLAINLY * noise


@dataclass(frozen=True)
class Judgement:
    trials: Trials
    winner: Choice
    first: Round
    shared_with: Sequence[str]  # the other specs that had a say in the winner

    @cached_property
    def tried(self) -> list[Tried]:
        """The winner, then the rest by how far they got and how near they came."""
        trials = self.trials
        trials.run(trials.choosing, self.first, held_out=True)
        trials.run([AS_STATED, self.winner], LAST, held_out=True)
        found = [
            Tried(
                choice, stages[min(stages)], trials.held_out[choice][min(trials.held_out[choice])]
            )
            for choice, stages in trials.choosing.items()
        ]
        found.sort(key=lambda t: (min(trials.choosing[t.choice]), t.choosing.excess))
        return sorted(found, key=lambda t: t.choice != self.winner)

    def of(self, choice: Choice) -> Tried:
        return next(tried for tried in self.tried if tried.choice == choice)

    def alike(self, choices: Sequence[Choice]) -> list[Gaps | None]:
        """In the choosing cells of the last round in which all of them ran, if they can be run."""
        ran = self.trials.choosing
        stage = min(set.intersection(*({*ran[choice]} for choice in choices if choice in ran)))
        return [ran[choice][stage] if choice in ran else None for choice in choices]

    @property
    def helps(self) -> bool:
        """Whether the winner is nearer than the stated spec on the held-out cells, beyond noise."""
        gain, noise = _gain(self.trials, self.winner)
        return gain > _BEYOND_NOISE * noise and self.closed > 0

    @property
    def closed(self) -> float:
        """The share of the held-out distance."""
        stated, chosen = (self.of(choice).held_out.distance for choice in (AS_STATED, self.winner))
        return 1 - chosen / stated if stated else 0.0

    @cached_property
    def verdict(self) -> str:
        if replicates(self.trials, self.winner):
            return "replicates"
        return "explained" if self.helps and self.closed >= _ENOUGH else "unexplained"

    @cached_property
    def chosen(self) -> Lines:
        return self.trials.lines(self.winner)

    def outcomes(self) -> Iterator[Outcome]:
        explained = self.verdict == "explained"
        for name, stated in self.trials.stated.items():
            if not is_judged(stated):
                continue
            chosen = self.chosen.get(name)
            if stated.verdict in ("agrees", "inconclusive"):
                word = stated.verdict
            elif chosen and (chosen.verdict == "agrees" or gap(chosen) <= _ENOUGH * gap(stated)):
                word = "explained" if explained else "inconclusive"
            else:
                word = "unexplained"
            yield Outcome(stated, chosen, word)


def gap(line: Line) -> float:
    return abs(line.figure.value - line.published_value)
