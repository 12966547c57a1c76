"""Running one spec's combinations on some of its cells, in rounds of growing size."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from mcrep.comparison.verdicts import compare
from mcrep.errors import InputError
from mcrep.explaining.combinations import AS_STATED, Case, Choice
from mcrep.explaining.distance import Gaps, Metric, strays, their_count
from mcrep.explaining.halves import halve, spread
from mcrep.explaining.places import Lines, Name, by_name
from mcrep.running.plan import Plan
from mcrep.running.runner import Runner
from mcrep.spec.cells.selection import address, selects
from mcrep.spec.study import Study
from mcrep.statistics.catalogue import PLAIN
from mcrep.study.columns import Columns
from mcrep.study.precision import reach_target
from mcrep.study.results import Summary
from mcrep.study.summary import summarise
from mcrep.tables.lines import Line

GROWTH = 3  # each round has so many times the replications, for so many times fewer combinations
_USUAL_LEAST, _LEAST, _USUAL_ROUNDS = 15, 6, 3
_FEWEST_CELLS, _MOST_CELLS = 8, 40  # of a half, in the early rounds


class Round(NamedTuple):
    """Rounds are numbered back from the race's last, 0, which has every cell of a half.

    Those beyond it go on growing, up to the replications at which a table is judged.
    """

    number: int

    @property
    def places(self) -> int:
        """For combinations other than the stated one, unless it is the first round."""
        return int(GROWTH ** (self.number + 1))

    def replications(self, most: int) -> int:
        return max(int(most / GROWTH**self.number), min(most, _LEAST))

    def cells(self, half: int) -> int:
        early = min(max(half // 4, _FEWEST_CELLS), _MOST_CELLS)
        return min(half, (half, 2 * early, early)[min(max(self.number, 0), 2)])


LAST, JUDGED = Round(0), Round(-20)


def rounds(studies: Iterable[Study]) -> list[Round]:
    most = max(1 if study.observed else study.replications for study in studies)
    count = 1
    while most // GROWTH**count >= (_LEAST if count < _USUAL_ROUNDS else _USUAL_LEAST):
        count += 1
    return [Round(number) for number in reversed(range(count))]


def most_fits(case: Case, stages: Sequence[Round]) -> int:
    """From an empty cache, if no combination drops out before it must, and only one matches."""
    study, others = case.stated, len(case.studies) - 1
    half, each = (len(study.cells) + 1) // 2, 0
    sizes = [stage.cells(half) * stage.replications(study.replications) for stage in stages]
    for stage, size, before in zip(stages[1:], sizes[1:], sizes, strict=False):
        steps = 2 * sum(map(len, case.file.doubts.values())) * (stage.number <= 1)  # from the best
        each += min(others, stage.places + steps) * (size - before)
    whole = len(study.cells) * max(study.replications, their_count(study))
    each += 2 * others * sizes[0] + whole + min(others, 1) * (whole - sizes[-1])
    return round(each * Plan(study).fits / (len(study.cells) * study.replications))


class Trials:
    """The stated spec runs first and whole, since it sets the metric."""

    def __init__(self, case: Case, runner: Runner) -> None:
        self.case, self._runner, study = case, runner, case.stated
        self._in_the_race, self.computed = study.replications, 0
        if study.target_mcse:
            plan, self.computed = reach_target(study, study.target_mcse, runner)
            self._in_the_race = max(placed.replications for placed in plan.cells.values())
        # Anything agrees with a few replications, so a verdict takes at least the paper's.
        self.replications = max(self._in_the_race, their_count(study))
        self.failed: dict[Choice, str] = {}  # the cause, where all the fits of a cell have failed
        self._whole: dict[Choice, Lines] = {}
        self.stated = self.whole(AS_STATED)
        self.metric = Metric(study, self.stated)
        targets = self.metric.targets
        homes = {target.home for target in targets.values()}
        if len(homes) < 2:
            raise InputError(
                f"{case.file.path}: {len(homes)} of its cells have a printed figure that ours can "
                "be set against, and a search needs one to choose and one to judge; give more."
            )
        wheres = [o.where for options in case.file.doubts.values() for o in options.values()]
        parts = [{cell for cell in homes if selects(where, cell.keys)} for where in wheres if where]
        parts.append({targets[name].home for name in strays(self.stated, targets)})
        self.halves = halve([cell for cell in study.cells if cell in homes], parts)
        # The gaps in each round, of each combination that ran in it.
        self.choosing: dict[Choice, dict[Round, Gaps]] = {}
        self.held_out: dict[Choice, dict[Round, Gaps]] = {}

    def count(self, stage: Round) -> int:
        return min(stage.replications(self._in_the_race), self.replications)

    def names(self, stage: Round, held_out: bool = False) -> list[Name]:
        """The figures of one half that a round takes."""
        half = self.halves[held_out]
        return self.metric.within(spread(half, stage.cells(len(half))))

    def study(self, choice: Choice) -> Study:
        return replace(self.case.studies[choice], replications=self.replications, target_mcse=None)

    def whole(self, choice: Choice) -> Lines:
        if choice not in self._whole:
            self._whole |= self._lines({choice: self.study(choice)})
        return self._whole[choice]

    def run(self, choices: Iterable[Choice], stage: Round, held_out: bool = False) -> None:
        """Measure those that have not been in this round."""
        kept = self.held_out if held_out else self.choosing
        self.lines([c for c in choices if stage not in kept.get(c, {})], stage, held_out)

    def lines(
        self, choices: Iterable[Choice], stage: Round, held_out: bool = False
    ) -> dict[Choice, Lines]:
        """The figures of some combinations in one round, whose gaps are kept."""
        names, count = self.names(stage, held_out), self.count(stage)
        if stage == JUDGED:
            found = {choice: self.whole(choice) for choice in choices}
        else:
            wanted = {(address(self.metric.targets[n].home.keys), n[1]) for n in names}
            studies = {}
            for choice, study in ((c, self.study(c)) for c in choices):
                entries = [e for e in study.entries if (address(e.cell.keys), e.name) in wanted]
                studies[choice] = replace(study, entries=entries, replications=count)
            found = self._lines(studies)
        kept = self.held_out if held_out else self.choosing
        for choice, lines in found.items():
            kept.setdefault(choice, {})[stage] = self.metric.measure(lines, names, count)
        return found

    def _lines(self, studies: dict[Choice, Study]) -> dict[Choice, Lines]:
        """In one plan, so that a series is drawn once for all the combinations that share it."""
        plan, found = Plan(*studies.values()), dict[Choice, Lines]()
        self.computed += self._runner.compute(plan)
        for choice, study in studies.items():
            summary = summarise(columns := Columns(study, plan, self._runner.store))
            self._note_failures(choice, summary)
            found[choice] = by_name([*_unshown(columns), *compare(summary, study.spec.published)])
        return found

    def _note_failures(self, choice: Choice, summary: Summary) -> None:
        """Fits that failed are no evidence against a combination."""
        dead = {address(c.keys) for c, s in summary.statuses.items() if s["failed"] == s.total()}
        ran, case = {address(cell.keys) for cell in summary.statuses}, self.case
        cause = next(iter(summary.messages.most_common(1)), ["no finite estimate"])[0]
        cause = str(cause).rstrip(".")
        if not self._whole:  # the stated spec, at full size
            self._dead_as_stated = dead
            if dead and dead == ran:
                raise InputError(f"{case.file.path}: every fit failed. {cause}. Correct that.")
        elif choice and dead - self._dead_as_stated:
            (option, *others), self.failed[choice] = choice, cause
            listed = not others and option[0] not in case.usual
            if listed and dead >= ran & case.changed_by(option, choice):
                message = f"every fit of this option failed. {cause}. Correct it, or remove it."
                with case.file.locating(None):
                    raise InputError(message, "doubts", *option)


def _unshown(columns: Columns) -> Iterator[Line]:
    """Statistics that a table lacks, but that a slip may have put in the place of its own."""
    for entry in columns.study.entries:
        for shown, other in (("bias", "mean"), ("se", "rmse")):
            if shown in entry.definitions and other not in entry.statistics:
                draws = columns.draws(entry, shown)
                if draws and math.isfinite(draws.truth):
                    yield Line(entry.cell, entry.name, other, PLAIN[other].figure(draws))
