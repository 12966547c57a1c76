"""The page that says, in plain words, what a search found."""

import math
import statistics
from collections.abc import Iterable, Iterator, Sequence

from mcrep.explaining import recording, wording
from mcrep.explaining.combinations import AS_STATED, Choice
from mcrep.explaining.distance import Lines, is_judged
from mcrep.explaining.judgement import Judgement, gap
from mcrep.output.text import describe, literal
from mcrep.pipeline import produce
from mcrep.running.runner import Runner
from mcrep.spec.loading.changes import STATED, listing
from mcrep.spec.loading.editing import as_yaml
from mcrep.spec.table_plan import varying

_MOST_LEFT = 5
_CAUTION = "A match shows what produces such figures. It does not show what the authors did."
_DISTANCE = (
    "The distance is the mean gap between our figures and the printed ones, in units of the "
    "printed figures' own standard errors. Gaps are capped, so that one wild row cannot dominate, "
    "and what chance alone would give is taken off."
)


def markdown(judged: Judgement, runner: Runner) -> str:
    study = judged.trials.case.stated
    blocks = [
        f"# {_text(study.spec.source or study.name)}: {judged.verdict}",
        _text(wording.summary(judged)) + f" {_CAUTION}" * judged.helps,
        *_nearness(judged),
        *_choices(judged),
        *_left_over(judged),
        *_claims_and_checks(judged, runner),
    ]
    if judged.helps and not study.reading:
        blocks += [
            "## Run the chosen combination",
            "`mcrep explain --record` adds this reading to the spec, and `mcrep run` with "
            f"`--reading {recording.READING}` then gives its whole table.",
            f"```yaml\nreadings:\n{as_yaml(recording.reading(judged), 2)}```",
        ]
    return "\n\n".join(blocks) + "\n"


def _text(words: str) -> str:
    return literal(words).markdown


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    body = [[_text(cell) for cell in row] for row in (header, *rows)]
    body.insert(1, ["---"] * len(header))
    return "\n".join(f"| {' | '.join(row)} |" for row in body)


def _nearness(judged: Judgement) -> Iterator[str]:
    trials, study = judged.trials, judged.trials.case.stated
    choosing, held_out = map(len, trials.halves)
    size = f" Each has {trials.replications:,} replications here." * (not study.observed)
    if (left_out := len(study.all_cells) - len(study.cells)) > 0:
        size += f" The search was narrowed, and leaves out {wording.counted(left_out, 'cell')}."
    others = listing([_text(name) for name in judged.shared_with])
    shared = f" The choice is shared with {others}, since a paper has one procedure."
    yield "## How near it comes"
    yield (
        f"The combination is chosen on {wording.counted(choosing, 'cell')}, and judged on "
        f"{held_out:,} that are held out.{size}{shared * bool(others)} {_DISTANCE}"
    )
    columns = {"as stated": (AS_STATED, trials.stated)}
    columns |= {"as chosen": (judged.winner, judged.chosen)} if judged.winner else {}
    names = ["Distance in the choosing cells", "Distance in the held-out cells"]
    names += ["Mean absolute difference", "Figures that agree"]
    figures = [_measures(judged, choice, lines) for choice, lines in columns.values()]
    yield _table(["", *columns], zip(names, *figures, strict=True))


def _measures(judged: Judgement, choice: Choice, lines: Lines) -> list[str]:
    tried, targets = judged.of(choice), judged.trials.yardstick.targets
    gaps = [gap(lines[target.name]) for target in targets if target.name in lines]
    mean = statistics.fmean([size for size in gaps if not math.isnan(size)] or [math.nan])
    verdicts = [line.verdict for line in lines.values() if is_judged(line)]
    agree = f"{verdicts.count('agrees'):,} of {len(verdicts):,}"
    return [
        f"{tried.choosing.distance:.1f}",
        f"{tried.held_out.distance:.1f}",
        f"{mean:.3g}",
        agree,
    ]


def _choices(judged: Judgement) -> Iterator[str]:
    case = judged.trials.case
    if not case.file.doubts:
        return
    rows, winning = [], case.options(judged.winner)
    for doubt, options in case.file.doubts.items():
        rest = frozenset(pair for pair in judged.winner if pair[0] != doubt)
        found = judged.alike([rest, *(rest | {(doubt, option)} for option in options)])
        for option, gaps in zip((STATED, *options), found, strict=True):
            meaning = options[option].says if option in options else ""
            row = [doubt, option + " (chosen)" * (option == winning[doubt]), meaning]
            size = f"{gaps.cells:,}, {gaps.replications:,}" if gaps else ""
            rows.append([*row, f"{gaps.distance:.1f}" if gaps else "cannot be run", size])
    yield "## How much each choice matters"
    yield (
        "Each row takes one option and leaves the other doubts as chosen, so a doubt matters if "
        "its rows differ. A doubt's rows come from the same choosing cells, in the last round that "
        "all of them reached, and are rough if that was a small one. Of combinations that noise "
        "cannot tell apart, the one with the fewest departures from `stated` is chosen."
    )
    yield _table(["Doubt", "Option", "Meaning", "Distance", "Cells, replications"], rows)
    if case.refused:
        yield (
            f"Left out, as their options do not go together: "
            f"{wording.counted(len(case.refused), 'combination')}."
        )
    yield (
        "The specification curve has a column for every combination. Pale ones fell behind, and "
        "ran on fewer cells and replications, which the CSV beside this page gives."
    )
    yield f"![The distance of every combination](<{case.stated.stem}.png>)"


def _left_over(judged: Judgement) -> Iterator[str]:
    trials, study = judged.trials, judged.trials.case.stated
    targets = [t for t in trials.yardstick.targets if t.name in judged.chosen]
    left = [t for t in targets if judged.chosen[t.name].verdict == "differs"]
    if not left:
        return
    keys = varying(list(dict.fromkeys(key for c in study.cells for key in c.keys)), study.cells)
    rows = []
    for target in sorted(left, key=lambda t: -gap(judged.chosen[t.name]) / t.unit)[:_MOST_LEFT]:
        lines = [trials.stated[target.name], *[judged.chosen[target.name]] * bool(judged.winner)]
        cell = describe(lines[0].cell.keys, keys, study.layout.labels)
        ours = [f"{line.figure.value:.4g}" for line in lines]
        rows.append(
            [cell, f"{lines[0].statistic} of {lines[0].parameter}", lines[0].printed, *ours]
        )
    yield "## What still differs"
    yield f"Of the {len(targets):,} figures in the distance, {len(left):,} differ. The farthest:"
    header = ["Cell", "Figure", "printed", "as stated", *["as chosen"] * bool(judged.winner)]
    yield _table(header, rows)


def _claims_and_checks(judged: Judgement, runner: Runner) -> Iterator[str]:
    spec = judged.trials.case.stated.spec
    if not spec.claims and not spec.inconsistencies:
        return
    columns = {"as stated": AS_STATED} | ({"as chosen": judged.winner} if judged.winner else {})
    dossiers = [produce(judged.trials.study(c), runner).dossier for c in columns.values()]
    verdicts = [{found.says: found.verdict for found in dossier.findings} for dossier in dossiers]
    if rows := [[says, *(found.get(says, "") for found in verdicts)] for says in verdicts[0]]:
        yield "## The paper's claims"
        if any(len({*row[1:]}) > 1 for row in rows):
            yield "Where the two columns differ, the verdict on a claim depends on the procedure."
        yield _table(["Claim", *columns], rows)
    if dossiers[0].audits:
        yield "## Checks of the printed table itself"
        yield "\n".join(
            "- "
            + _text(" ".join([a.says, *(f"{t.hits} of {t.total} {t.what}." for t in a.tallies)]))
            for a in dossiers[0].audits
        )
