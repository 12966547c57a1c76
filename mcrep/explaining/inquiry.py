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
from mcrep.explaining.combinations import AS_STATED, Case, shared_choices, sharing
from mcrep.explaining.judgement import Judgement, replicates
from mcrep.explaining.race import race
from mcrep.explaining.trials import Trials, most_fits, rounds
from mcrep.output import files
from mcrep.running.runner import Runner
from mcrep.running.study import Study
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
            smaller = any(here[size] < there[size] for size in ("replications", "cells"))
            return smaller and bool(here["digest"] == there["digest"])
        except (OSError, ValueError, KeyError, TypeError):
            return False

    def write(self, out: Path) -> None:
        from mcrep.explaining.curve import curve  # matplotlib takes a second to import

        image = {out / FOLDER / f"{self.stem}.png": curve(self.judgement)}
        files.write_files(out / FOLDER, self.stem, self.contents, image)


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
                f"{wording.counted(len(stages), 'round')}, up to about {fits:,} fits."
            )
    if len(cases) > 1:
        yield f"In all, up to about {total:,} fits, less those that are cached or shared."


def explanations(
    cases: Sequence[Case], runner: Runner, starting: Callable[[str], None] = lambda name: None
) -> Iterator[Explanation]:
    for group in sharing(cases):
        first, *others = (case.stated.stem for case in group)
        starting(first + f" and {len(others)} more" * bool(others))
        stages = rounds(case.stated for case in group)
        specs = [Trials(case, runner) for case in group]
        winner = race(specs, shared_choices(group), stages)
        if all(replicates(trials, trials.case.part(winner)) for trials in specs):
            winner = AS_STATED
        for trials in specs:
            rest = [other.case.stated.stem for other in specs if other is not trials]
            judged = Judgement(trials, trials.case.part(winner), stages[0], rest)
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
    cases = [Case(study) for study in _named_apart(studies)]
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
            names = dict.fromkeys(found.judgement.trials.case.file.doubts, str)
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
