"""Which combinations, with or without slips of printing, agree with a table.

The race finds the nearest combination. This asks of each whether it is near enough.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from mcrep.explaining import slips
from mcrep.explaining.combinations import AS_STATED, Choice
from mcrep.explaining.distance import PLAINLY, Gaps, Metric, is_judged, strays
from mcrep.explaining.places import Lines, Name
from mcrep.explaining.race import Standings
from mcrep.explaining.slips import Slip
from mcrep.explaining.trials import JUDGED, Round, Trials

_HOPELESS = 3.5  # standard deviations above zero, of a distance in an early round
_MOST_SLIPS = 3  # in one table


@dataclass(frozen=True, eq=False)
class Candidate:
    """The figures that a combination would print, after any slips."""

    trials: Trials
    choice: Choice
    lines: Lines
    count: int  # of replications
    slips: tuple[Slip, ...] = ()

    @property
    def departures(self) -> int:
        return len(self.choice) + len(self.slips)

    @property
    def phrases(self) -> list[str]:
        return [*self.trials.case.phrases(self.choice), *(slip.says for slip in self.slips)]

    @cached_property
    def own_metric(self) -> Metric:
        """The one that it would have as the stated spec, and so the one for the same test."""
        return self.trials.metric.set_by(self.lines)

    @cached_property
    def metric(self) -> Metric:
        """The stated spec's, but a slip that scales a figure scales its error too."""
        rows = [name for slip in self.slips for name in slip.rows(self.lines)]
        return self.trials.metric.set_by(self.lines, rows) if rows else self.trials.metric

    def gaps(self, names: Sequence[Name], of: Lines | None = None) -> Gaps:
        """Its own, or those `of` other figures on its metric."""
        return self.metric.measure(of or self.lines, names, self.count)

    def stated_gaps(self, names: Sequence[Name]) -> Gaps:
        return self.metric.measure(self.trials.stated, names, self.trials.replications)

    def passes(self, names: Sequence[Name], misprints: float = 1) -> bool:
        return self.own_metric.passes(self.lines, names, self.count, misprints)

    def after(self, slip: Slip) -> "Candidate":
        lines = slip.applied(self.lines, self.trials.case.stated)
        return Candidate(self.trials, self.choice, lines, self.count, (*self.slips, slip))


class Matcher:
    def __init__(self, trials: Trials, first: Round) -> None:
        self.trials, self.first = trials, first
        self._printed = {name: line for name, line in trials.stated.items() if is_judged(line)}
        self._slips = list(slips.of_statistics(self._printed))
        self.choosing, self.held_out = (trials.names(JUDGED, half) for half in (False, True))
        self.judged: dict[Choice, list[Candidate]] = {}
        self._sifted: set[Choice] = set()
        self.stated = Candidate(trials, AS_STATED, trials.stated, trials.replications)

    def candidates(self, choice: Choice) -> list[Candidate]:
        """At full size, with each set of slips that both halves bear out. The best is first."""
        if choice not in self.judged:
            trials = self.trials
            for held_out in (False, True):
                trials.run([choice], JUDGED, held_out)
            plain = Candidate(trials, choice, trials.whole(choice), trials.replications)
            off = {
                n: abs(plain.lines[n].z)
                for n in strays(plain.lines, self.choosing)
                if n in plain.lines
            }
            swaps = slips.of_places(self._printed, off, trials.case.stated) if off else []
            found = _amended(plain, self._slips + swaps, self.choosing, self.held_out)
            # Where much else is off, one of so many swaps would mend a few figures by luck.
            if swaps and not found[0].passes(self.choosing):
                found = _amended(plain, self._slips, self.choosing, self.held_out)
            self.judged[choice] = found
        return self.judged[choice]

    def sift(self, choices: Iterable[Choice]) -> None:
        """Take those to full size that no smaller round shows to be off."""
        trials, stage = self.trials, self.first
        left = [c for c in dict.fromkeys(choices) if c not in {*self._sifted, *self.judged}]
        self._sifted.update(left)
        while left:
            names, count = trials.names(stage), trials.count(stage)
            found = trials.lines([c for c in left if c not in trials.failed], stage)
            left = [
                choice
                for choice, lines in found.items()
                if self._is_hopeful(Candidate(trials, choice, lines, count), names)
            ]
            if count == trials.replications:
                break
            stage = Round(stage.number - 1)
        for choice in left:
            self.candidates(choice)

    def _is_hopeful(self, plain: Candidate, names: Sequence[Name]) -> bool:
        def near(candidate: Candidate) -> bool:
            gaps = candidate.own_metric.measure(candidate.lines, names, candidate.count)
            return gaps.excess <= _HOPELESS * gaps.chance

        return near(plain) or any(map(near, _amended(plain, self._slips, names)))

    def matches(self, choice: Choice) -> list[Candidate]:
        """Of those at full size, the ones that pass in the choosing cells, and not by noise."""
        names, sound = self.choosing, self.stated.passes(self.choosing)
        return [
            found
            for found in self.judged.get(choice, ())
            if choice not in self.trials.failed
            and found.passes(names)
            and (sound or found.gaps(names).is_nearer(found.stated_gaps(names)))
        ]

    def replicates(self, rival: Candidate) -> bool:
        """Whether the stated spec passes in the whole table, and the rival is no nearer."""
        nearer = rival.gaps(self.held_out).is_nearer(rival.stated_gaps(self.held_out), PLAINLY)
        return self.stated.passes([*self.choosing, *self.held_out]) and not nearer


def _amended(plain: Candidate, tried: Sequence[Slip], *halves: Sequence[Name]) -> list[Candidate]:
    """With each slip that is borne out and any that follow it, or else as it is."""
    found = {}
    for candidate in _borne_out(plain, tried, halves):
        while len(candidate.slips) < _MOST_SLIPS and (
            more := list(_borne_out(candidate, tried, halves))
        ):
            candidate = min(more, key=lambda one: one.gaps(halves[0]).excess)
        found[frozenset(candidate.slips)] = candidate
    rank = {one: (not one.passes(halves[0]), len(one.slips)) for one in found.values()}
    best = [one for one in rank if rank[one] == min(rank.values())]
    return sorted(best, key=lambda one: one.gaps(halves[0]).excess) or [plain]


def _borne_out(
    before: Candidate, tried: Sequence[Slip], halves: Sequence[Sequence[Name]]
) -> Iterator[Candidate]:
    """A slip is exact, so it counts only if, in each half, it mends the figures that it touches."""
    targets, sets = before.trials.metric.targets, [set(half) for half in halves]
    for slip in tried:
        if any(slip.sources.keys() & earlier.sources.keys() for earlier in before.slips):
            continue
        parts = [[name for name in slip.sources if name in half] for half in sets]
        # A quick look first, as there are many slips.
        gaps = (
            (
                abs(value - targets[n].printed),
                abs(before.lines[n].figure.value - targets[n].printed),
            )
            for n, value in zip(parts[0], slip.values(before.lines, parts[0]), strict=True)
            if n in before.lines
        )
        if not all(parts) or 3 * sum(new < old for new, old in gaps) < len(parts[0]):
            continue
        after = before.after(slip)
        if all(
            after.passes(
                part, misprints=math.inf if after.count < before.trials.replications else 1
            )
            and after.gaps(part).is_nearer(after.gaps(part, of=before.lines))
            for part in parts
        ):
            yield after


def settle(specs: Sequence[Matcher], choices: Sequence[Choice], nearest: Choice) -> list[Candidate]:
    """Each spec's part of the simplest combination that matches all, or else of the nearest."""

    def parts(choice: Choice) -> Iterator[tuple[Matcher, Choice]]:
        return ((spec, spec.trials.case.part(choice)) for spec in specs)

    fallback = [spec.candidates(part)[0] for spec, part in parts(nearest)]
    if any(one.choice in one.trials.failed for one in fallback):
        fallback = [spec.candidates(AS_STATED)[0] for spec in specs]
    plain = [spec.candidates(AS_STATED)[0] for spec in specs]
    sound = {
        spec: spec.replicates(one) and spec.replicates(other)
        for spec, one, other in zip(specs, fallback, plain, strict=True)
    }
    if all(sound.values()):
        return [spec.stated for spec in specs]
    for spec in sorted(specs, key=sound.__getitem__):
        case = spec.trials.case
        spec.sift(map(case.part, choices) if sound[spec] else case.studies)
        choices = [choice for choice in choices if spec.matches(case.part(choice))]
    if not choices:
        return fallback
    matches = {c: [spec.matches(part)[0] for spec, part in parts(c)] for c in choices}
    gaps = {
        choice: [one.gaps(spec.choosing) for spec, one in zip(specs, found, strict=True)]
        for choice, found in matches.items()
    }
    standings = Standings([spec.trials for spec in specs], gaps)
    return matches[standings.favourite(lambda c: len(c) + max(len(m.slips) for m in matches[c]))]
