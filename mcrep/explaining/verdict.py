"""The verdict on one table, from the cells that had no part in the choice."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from mcrep.explaining.blocks import Block, every_block, passing
from mcrep.explaining.combinations import AS_STATED, Choice
from mcrep.explaining.distance import Gaps, is_judged
from mcrep.explaining.matching import Candidate, Matcher
from mcrep.explaining.places import Name
from mcrep.explaining.slips import Slip
from mcrep.explaining.trials import Trials
from mcrep.tables.lines import Line

OUTCOMES = ("agrees", "explained", "nearer", "inconclusive", "unexplained")


class Tried(NamedTuple):
    """A combination's distances, each from the last round in which it ran."""

    choice: Choice
    slips: tuple[Slip, ...]
    choosing: Gaps
    held_out: Gaps


class Outcome(NamedTuple):
    """Of one printed figure."""

    stated: Line
    chosen: Line | None
    word: str


@dataclass(frozen=True)
class Judgement:
    matcher: Matcher
    winner: Candidate
    shared_with: Sequence[str]  # the other specs that had a say in the winner

    @property
    def trials(self) -> Trials:
        return self.matcher.trials

    @property
    def names(self) -> list[Name]:
        """Of the figures that count in the distance."""
        return list(self.trials.metric.targets)

    @cached_property
    def verdict(self) -> str:
        matcher, winner, held_out = self.matcher, self.winner, self.matcher.held_out
        if matcher.replicates(winner) and matcher.replicates(matcher.candidates(AS_STATED)[0]):
            return "replicates"
        if not winner.gaps(held_out).is_nearer(winner.stated_gaps(held_out)):
            return "unexplained"
        return "explained" if self._passes(winner) else "partly"

    def _passes(self, candidate: Candidate) -> bool:
        return candidate.passes(self.matcher.held_out) and candidate.passes(self.names)

    @property
    def closed(self) -> float:
        """The share of the held-out distance."""
        stated = self.winner.stated_gaps(self.matcher.held_out).distance
        return 1 - self.winner.gaps(self.matcher.held_out).distance / stated if stated else 0.0

    @property
    def unseen(self) -> tuple[float, Candidate] | None:
        """The gap that the test could have missed, if one was passed, and in whose errors it is."""
        if self.verdict not in ("replicates", "explained"):
            return None
        explained = self.verdict == "explained"
        passed = self.winner if explained else self.matcher.stated
        names = self.matcher.held_out if explained else self.names
        return passed.own_metric.measure(passed.lines, names, passed.count).unseen, passed

    @cached_property
    def rivals(self) -> list[Candidate]:
        """The other combinations that pass in both halves."""
        matcher, chosen = self.matcher, (self.winner.choice, self.winner.slips)
        found = [
            one
            for choice in (matcher.judged if self.verdict != "replicates" else ())
            for one in matcher.matches(choice)
            if one.departures and (one.choice, one.slips) != chosen and one.passes(matcher.held_out)
        ]
        return sorted(found, key=lambda one: one.departures)

    @cached_property
    def blocks_looked_at(self) -> list[Block]:
        whole = self.verdict in ("replicates", "explained")
        return [] if whole else every_block(self.names, self.matcher.held_out)

    @cached_property
    def blocks(self) -> list[Block]:
        return passing(self.blocks_looked_at, self.matcher, self.winner)

    def phrases_in(self, block: Block) -> list[str]:
        """Of those parts of the choice that change the block."""
        case, winner, targets = self.trials.case, self.winner, self.trials.metric.targets
        cells = {frozenset(targets[name].home.keys.items()) for name in block.names}
        options = frozenset(o for o in winner.choice if cells & case.changed_by(o, winner.choice))
        slips = [slip.says for slip in winner.slips if slip.sources.keys() & block.names]
        return [*case.phrases(options), *slips] if block.verdict == "explained" else []

    @property
    def helps(self) -> bool:
        """Whether the held-out cells bear the choice out, in the table or in a block of it."""
        verdicts = {self.verdict, *(block.verdict for block in self.blocks)}
        return bool(verdicts & {"explained", "partly"})

    @cached_property
    def tried(self) -> list[Tried]:
        """The winner, then the rest by how far they got and how near they came."""
        matcher, trials = self.matcher, self.trials
        trials.run([c for c in trials.choosing if c not in trials.held_out], matcher.first, True)
        found = [
            Tried(one.choice, one.slips, one.gaps(matcher.choosing), one.gaps(matcher.held_out))
            for candidates in matcher.judged.values()
            for one in candidates
            if one.slips
        ]
        for choice in trials.choosing:
            stages = trials.choosing[choice], trials.held_out[choice]
            found.append(Tried(choice, (), *(gaps[min(gaps)] for gaps in stages)))
        found.sort(key=lambda t: (-t.choosing.replications, -t.choosing.cells, t.choosing.excess))
        chosen = (self.winner.choice, self.winner.slips)
        return sorted(found, key=lambda t: (t[:2] != chosen, t.choice in trials.failed))

    def alike(self, choices: Sequence[Choice]) -> list[Gaps | None]:
        """In the choosing cells of the last round in which all of them ran, if they can be run."""
        ran = {c: self.trials.choosing.get(c) for c in choices if c not in self.trials.failed}
        stages = [{*gaps} for gaps in ran.values() if gaps]
        stage = min(set.intersection(*stages)) if stages else self.matcher.first
        return [(ran.get(choice) or {}).get(stage) for choice in choices]

    def agreeing(self, block: Block | None = None) -> dict[str, int]:
        """The printed figures, and those that agree as stated and under the choice."""
        stated, chosen = self.trials.stated, self.winner.lines
        names = [
            n for n, line in stated.items() if is_judged(line) and (not block or block.holds(n))
        ]
        return {
            "stated": sum(stated[name].verdict == "agrees" for name in names),
            "chosen": sum(chosen[name].verdict == "agrees" for name in names if name in chosen),
            "of": len(names),
        }

    def outcomes(self) -> Iterator[Outcome]:
        everywhere = self.verdict in ("explained", "partly")
        explained = [block for block in self.blocks if block.verdict == "explained"]
        for name, stated in self.trials.stated.items():
            if not is_judged(stated):
                continue
            chosen, word = self.winner.lines.get(name), "unexplained"
            if stated.verdict in ("agrees", "inconclusive"):
                word = stated.verdict
            elif chosen and (everywhere or any(block.holds(name) for block in explained)):
                if chosen.verdict == "agrees":
                    word = "explained"
                elif gap(chosen) <= gap(stated) / 2:
                    word = "nearer"
            yield Outcome(stated, chosen, word)


def gap(line: Line) -> float:
    return abs(line.figure.value - line.published_value)
