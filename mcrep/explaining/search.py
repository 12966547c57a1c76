"""`mcrep explain`, from specs to verdicts."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from mcrep import files
from mcrep.comparison.inconsistencies import inconsistencies
from mcrep.errors import InputError
from mcrep.explaining import listings, page, recording, wording
from mcrep.explaining.combinations import Case, shared_choices, sharing
from mcrep.explaining.distance import their_count
from mcrep.explaining.matching import Matcher, settle
from mcrep.explaining.race import race
from mcrep.explaining.trials import Trials, most_fits, rounds
from mcrep.explaining.verdict import Judgement
from mcrep.running.runner import Runner
from mcrep.spec.study import MOST_FITS

FOLDER = "explained"


@dataclass(frozen=True)
class Explanation:
    judgement: Judgement
    contents: Mapping[str, str]  # of its text files, by suffix

    @property
    def stem(self) -> str:
        return self.judgement.trials.case.stated.stem

    def is_smaller_than(self, out: Path) -> bool:
        """Than a search of the same spec that is already there."""
        try:
            there = json.loads((out / FOLDER / f"{self.stem}.json").read_text(encoding="utf-8"))
            here = json.loads(self.contents["json"])
            sizes = ("cells", "replications", "search_replications")
            same = all(here[key] == there[key] for key in ("format", "digest"))
            return same and any(here[size] < there[size] for size in sizes)
        except (OSError, ValueError, KeyError, TypeError):
            return False

    def write(self, out: Path) -> None:
        from mcrep.explaining.pictures import pictures  # matplotlib takes a second to import

        drawn = pictures(self.judgement).items()
        images = {out / FOLDER / f"{self.stem}.{ending}": image for ending, image in drawn}
        files.write_files(out / FOLDER, self.stem, self.contents, images)


def check_cases(cases: Sequence[Case], record: bool) -> None:
    """Whatever would stop a search, before its work."""
    for case in cases:
        study = case.stated
        if study.spec.published is None:
            raise InputError(
                f"{case.file.path} has no published table to explain; "
                "add `published: {file: paper.csv}`."
            )
        if study.stands_in:
            raise InputError(
                f"{case.file.path}: stand-in data cannot explain the paper's figures; "
                "name the folder of its own series with --data."
            )
        with case.file.locating(study.reading):
            inconsistencies(study.spec)
        if (fits := len(study.cells) * their_count(study)) > MOST_FITS:
            raise InputError(
                f"{case.file.path}: a verdict at the paper's replications takes {fits:,} fits and "
                f"the limit is {MOST_FITS:,}; search fewer cells, with --only."
            )
        if record:
            recording.check_recordable(study)
    for group in sharing(cases):
        shared_choices(group)


def announcements(cases: Sequence[Case]) -> Iterator[str]:
    total = 0
    for group in sharing(cases):
        stages = rounds(case.stated for case in group)
        for case in group:
            total += (fits := most_fits(case, stages))
            count, refused = len(case.studies), len(case.refused)
            skipped = f" ({refused:,} more cannot be run)" * bool(refused)
            yield (
                f"{case.stated.stem}: {wording.counted(count, 'combination')}{skipped}, "
                f"{wording.counted(len(stages), 'round')}, about {fits:,} fits."
            )
    if len(cases) > 1:
        yield f"In all, about {total:,} fits, less those that are cached or shared."


def explanations(
    cases: Sequence[Case], runner: Runner, starting: Callable[[str], None] = lambda name: None
) -> Iterator[Explanation]:
    for group in sharing(cases):
        first, *others = (case.stated.stem for case in group)
        starting(first + f" and {len(others)} more" * bool(others))
        stages = rounds(case.stated for case in group)
        specs = [Trials(case, runner) for case in group]
        choices, matchers = shared_choices(group), [Matcher(t, stages[0]) for t in specs]
        winners = settle(matchers, choices, race(specs, choices, stages))
        for matcher, winner in zip(matchers, winners, strict=True):
            rest = [other.case.stated.stem for other in specs if other is not matcher.trials]
            judged = Judgement(matcher, winner, rest)
            contents = {
                "csv": listings.combinations_csv(judged),
                "json": listings.outcome_json(judged),
                "md": page.markdown(judged, runner),
            }
            yield Explanation(judged, contents)
