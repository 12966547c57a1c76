"""`mcrep explain`, from specs to verdicts."""

import io
import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from mcrep.analysis.printed.audits import audits
from mcrep.errors import InputError
from mcrep.explaining import listings, page, recording, wording
from mcrep.explaining.combinations import Case, shared_choices, sharing
from mcrep.explaining.distance import their_count
from mcrep.explaining.judgement import Judgement
from mcrep.explaining.matching import Matcher, settle
from mcrep.explaining.race import race
from mcrep.explaining.trials import Trials, most_fits, rounds
from mcrep.output import files
from mcrep.running.runner import Runner
from mcrep.running.study import MOST_FITS, Study
from mcrep.shipped import DEFAULT_CACHE
from mcrep.spec.loading.source import Source
from mcrep.studies import PluginFiles, as_path, notebook_runner, study_of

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
            audits(study.spec)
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


def explain(
    *specs: Source | Sequence[Source],
    replications: int | None = None,
    only: Mapping[str, Any] | None = None,
    reading: str | None = None,
    jobs: int | None = None,
    out: str | Path | None = None,
    cache: str | Path = DEFAULT_CACHE,
    data: str | Path | None = None,
    scheduler: str | None = None,
    plugins: PluginFiles = (),
    target_mcse: float | None = None,
    record: bool = False,
    usual: bool = False,
) -> pd.DataFrame:
    """Search the doubts of one or more specs for what produces their published tables.

    A spec is a path, a shipped name or a dict, and the keywords are the flags of `mcrep explain`.
    Returns the rows of its CSV: one for each combination, the winner first with the verdict.
    The column `spec` tells several specs apart. Files are written only if `out` is given.
    """
    listed: list[Any] = [
        s for one in specs for s in (one if isinstance(one, list | tuple) else [one])
    ]
    if not listed:
        raise InputError("there is no spec to explain; give a path, a shipped name or a dict.")
    studies = [study_of(s, reading, replications, only, plugins, data, target_mcse) for s in listed]
    cases = [Case(study, usual) for study in _named_apart(studies)]
    check_cases(cases, record)
    if out is not None:
        files.check_writable(as_path("out", out) / FOLDER)
    tables = {}
    with notebook_runner("explain", cache, jobs, scheduler) as runner:
        for found in explanations(cases, runner):
            if out is not None:
                found.write(Path(out))
            if record:
                recording.record(found.judgement)
            case = found.judgement.trials.case
            names = dict.fromkeys([*case.file.doubts, listings.slip_column(case)], str)
            text = io.StringIO(found.contents["csv"])
            tables[found.stem] = pd.read_csv(text, dtype=names, keep_default_na=False, na_values="")
    if len(cases) == 1:
        return tables[cases[0].stated.stem]
    ordered = {case.stated.stem: tables[case.stated.stem] for case in cases}
    return pd.concat(ordered, names=["spec", None]).reset_index("spec").reset_index(drop=True)


def _named_apart(studies: Sequence[Study]) -> list[Study]:
    """Dicts have no names of their own, so several are numbered."""
    found: dict[str, Study] = {}
    for number, study in enumerate(studies, start=1):
        if not (file := study.file).on_disk and len(studies) > 1:
            file.name += str(number)
        if (first := found.setdefault(file.name, study).file).path.resolve() != file.path.resolve():
            raise InputError(f"{first.path} and {file.path} would share their output; rename one.")
    return list(found.values())
