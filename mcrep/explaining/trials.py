"""Running one spec's combinations on some of its cells, in rounds of growing size."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from mcrep.analysis.columns import Columns
from mcrep.analysis.summary import summarise
from mcrep.analysis.verdicts import compare
from mcrep.errors import InputError
from mcrep.explaining.combinations import AS_STATED, Case, Choice
from mcrep.explaining.distance import Gaps, Lines, Yardstick, by_name
from mcrep.explaining.halves import halve, spread
from mcrep.running.plan import Plan
from mcrep.running.precision import reach_target
from mcrep.running.runner import Runner
from mcrep.running.study import Study
from mcrep.spec.cells.cell import Cell
from mcrep.spec.cells.selection import address

GROWTH = 3  # each round has so many times the replications, for so many times fewer combinations
_USUAL_LEAST, _LEAST, _USUAL_ROUNDS = 15, 6, 3
_FEWEST_CELLS, _MOST_CELLS = 8, 40  # of a half, in the early rounds


class Round(NamedTuple):
    """Rounds are numbered back from the last, 0, which has every replication and cell."""

    number: int

    @property
    def places(self) -> int:
        """For combinations other than the stated one, unless it is the first round."""
        return int(GROWTH ** (self.number + 1))

    def replications(self, most: int) -> int:
        return max(most // int(GROWTH**self.number), min(most, _LEAST))

    def cells(self, half: int) -> int:
        early = min(max(half // 4, _FEWEST_CELLS), _MOST_CELLS)
        return min(half, (half, 2 * early, early)[min(self.number, 2)])


LAST = Round(0)


def rounds(studies: Iterable[Study]) -> list[Round]:
    most = max(1 if study.observed else study.replications for study in studies)
    count = 1
    while most // GROWTH**count >= (_LEAST if count < _USUAL_ROUNDS else _USUAL_LEAST):
        count += 1
    return [Round(number) for number in reversed(range(count))]


def most_fits(case: Case, stages: Sequence[Round]) -> int:
    """From an empty cache, if no combination drops out before it must."""
    study, others = case.stated, len(case.studies) - 1
    half, each = (len(study.cells) + 1) // 2, 0
    sizes = [stage.cells(half) * stage.replications(study.replications) for stage in stages]
    for stage, size, before in zip(stages[1:], sizes[1:], sizes, strict=False):
        steps = 2 * sum(map(len, case.file.doubts.values())) * (stage.number <= 1)  # from the best
        each += min(others, stage.places + steps) * (size - before)
    each += 2 * others * sizes[0] + min(others, 1) * (sizes[-1] - sizes[0])
    whole = len(study.cells) * study.replications
    return round((each + whole) * Plan(study).fits / whole)


class Trials:
    """The stated spec runs first and whole, since it sets the yardstick."""

    def __init__(self, case: Case, runner: Runner) -> None:
        self.case, self._runner, study = case, runner, case.stated
        self.replications, self.computed = study.replications, 0
        if study.target_mcse:
            plan, self.computed = reach_target(study, study.target_mcse, runner)
            self.replications = max(placed.replications for placed in plan.cells.values())
        self.stated = self.lines(AS_STATED)
        self.yardstick = Yardstick(study, self.stated)
        homes = {target.home for target in self.yardstick.targets}
        if len(homes) < 2:
            raise InputError(
                f"{case.file.path}: {len(homes)} of its cells have a printed figure that ours can "
                "be set against, and a search needs one to choose and one to judge; give more."
            )
        selectors = [o.where for options in case.file.doubts.values() for o in options.values()]
        self.halves = halve([cell for cell in study.cells if cell in homes], selectors)
        # The gaps in each round, of each combination that ran in it.
        self.choosing: dict[Choice, dict[Round, Gaps]] = {}
        self.held_out: dict[Choice, dict[Round, Gaps]] = {}

    def lines(self, choice: Choice) -> Lines:
        """Of the whole table."""
        return self._run([self.study(choice)])[0]

    def study(self, choice: Choice) -> Study:
        return replace(self.case.studies[choice], replications=self.replications, target_mcse=None)

    def run(self, choices: Iterable[Choice], stage: Round, held_out: bool = False) -> None:
        kept = self.held_out if held_out else self.choosing
        half = self.halves[held_out]
        cells, count = spread(half, stage.cells(len(half))), stage.replications(self.replications)
        new = [choice for choice in dict.fromkeys(choices) if stage not in kept.get(choice, {})]
        studies = [self._narrowed(choice, cells, count) for choice in new]
        for choice, lines in zip(new, self._run(studies), strict=True):
            kept.setdefault(choice, {})[stage] = self.yardstick.measure(lines, cells, count)

    def _narrowed(self, choice: Choice, cells: Collection[Cell], count: int) -> Study:
        study = self.case.studies[choice]
        wanted = {(address(t.home.keys), t.name[1]) for t in self.yardstick.within(cells)}
        entries = [e for e in study.entries if (address(e.cell.keys), e.name) in wanted]
        return replace(study, entries=entries, replications=count)

    def _run(self, studies: Sequence[Study]) -> list[Lines]:
        """In one plan, so that a series is drawn once for all the combinations that share it."""
        plan = Plan(*studies)
        self.computed += self._runner.compute(plan)
        summaries = (summarise(Columns(study, plan, self._runner.store)) for study in studies)
        return [
            by_name(compare(summary, study.spec.published))
            for study, summary in zip(studies, summaries, strict=True)
        ]
