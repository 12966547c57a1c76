"""The page that shows what a search found."""

import math
import statistics
from collections.abc import Iterable, Iterator, Sequence

from mcrep.comparison.inconsistencies import inconsistencies
from mcrep.explaining import recording, remainder, slips, wording
from mcrep.explaining.combinations import AS_STATED
from mcrep.explaining.places import Name, heading, place, varied_keys
from mcrep.explaining.trials import LAST
from mcrep.explaining.verdict import Judgement, gap
from mcrep.pipeline import produce
from mcrep.running.runner import Runner
from mcrep.spec.form.changes import STATED, listing
from mcrep.spec.loading.editing import as_yaml
from mcrep.text import literal

_MOST_LONE = 10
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
        *_rivals(judged),
        *_blocks(judged),
        *_left_over(judged),
        *_choices(judged),
        *_claims_and_checks(judged, runner),
    ]
    if (reading := recording.reading(judged)) and not study.reading:
        blocks += [
            "## Run the chosen options",
            "`mcrep explain --record` adds this reading to the spec, and `mcrep run` with "
            f"`--reading {recording.READING}` then gives its whole table.",
            f"```yaml\nreadings:\n{as_yaml({recording.READING: reading}, 2)}```",
        ]
    return "\n\n".join(blocks) + "\n"


def _text(words: str) -> str:
    return literal(words).markdown


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    body = [[_text(cell) for cell in row] for row in (header, *rows)]
    body.insert(1, ["---"] * len(header))
    return "\n".join(f"| {' | '.join(row)} |" for row in body)


def _kind(judged: Judgement, name: Name) -> str:
    return f"{heading(judged.trials.stated[name])} of {name[1]}"


def _nearness(judged: Judgement) -> Iterator[str]:
    trials, study, winner = judged.trials, judged.trials.case.stated, judged.winner
    choosing, held_out = map(len, trials.halves)
    size = f" Each has {trials.replications:,} replications" * (not study.observed)
    if trials.count(LAST) < trials.replications:
        size += f", the paper's count; the race for the choice had up to {trials.count(LAST):,}"
    size += "." * bool(size)
    if (left_out := len(study.all_cells) - len(study.cells)) > 0:
        size += f" The search was narrowed, and leaves out {wording.counted(left_out, 'cell')}."
    others = listing([_text(name) for name in judged.shared_with])
    shared = f" The choice is shared with {others}, since a paper has one procedure."
    yield "## How near it comes"
    yield (
        f"The combination is chosen on {wording.counted(choosing, 'cell')}, and judged on "
        f"{held_out:,} that are held out.{size}{shared * bool(others)} {_DISTANCE}"
    )
    columns = {"stated": trials.stated} | ({"chosen": winner.lines} if winner.departures else {})
    agree, figures = judged.agreeing(), []
    for whose, lines in columns.items():
        halves = (judged.matcher.choosing, judged.matcher.held_out)
        gaps = [gap(lines[name]) for name in judged.names if name in lines]
        usual = statistics.median([size for size in gaps if not math.isnan(size)] or [math.nan])
        distances = [f"{winner.gaps(half, lines).distance:.1f}" for half in halves]
        figures.append([*distances, f"{usual:.3g}", f"{agree[whose]:,} of {agree['of']:,}"])
    names = ["Distance in the choosing cells", "Distance in the held-out cells"]
    names += ["Median absolute difference", "Figures that agree"]
    yield _table(["", *(f"as {whose}" for whose in columns)], zip(names, *figures, strict=True))
    if judged.unseen:
        errors, passed = judged.unseen
        targets = passed.own_metric.targets
        kinds = {_kind(judged, name): name[1:] for name in targets}
        units = ([t.unit for n, t in targets.items() if n[1:] == kind] for kind in kinds.values())
        sizes = [f"{errors * statistics.median(own):.2g}" for own in units]
        yield (
            "Had every figure been off by more than this, the test would nearly always have "
            "failed. A gap in a few figures alone can be larger, and go unseen."
        )
        yield _table(["Figure", "Gap that could go unseen"], zip(kinds, sizes, strict=True))


def _rivals(judged: Judgement) -> Iterator[str]:
    if judged.rivals:
        yield "## Rivals"
        yield "The table cannot tell these apart: each passes the same test, in both halves."
        passing = [judged.winner] * (judged.verdict == "explained") + judged.rivals
        yield "\n".join(
            f"- {_text(listing(one.phrases))}{' (chosen)' * (one is judged.winner)}"
            for one in passing
        )


def _blocks(judged: Judgement) -> Iterator[str]:
    if not (count := len(judged.blocks_looked_at)):
        return
    yield "## Blocks"
    yield (
        "A block is all the figures with one value of a key, or of two keys. It is explained if it "
        "passes the table's test only under the choice, by a gain that allows for the number of "
        f"blocks. Blocks looked at: {count:,}. Those that pass: {len(judged.blocks) or 'none'}."
    )
    rows = []
    for block in judged.blocks:
        counts = map(str, judged.agreeing(block).values())
        choice = listing(judged.phrases_in(block))
        rows.append([wording.where(judged, block.where), block.verdict, *counts, choice])
    if rows:
        yield _table(["Block", "Verdict", "Agree as stated", "as chosen", "of", "With"], rows)


def _left_over(judged: Judgement) -> Iterator[str]:
    winner, stem = judged.winner, judged.trials.case.stated.stem
    gaps, keys = remainder.scores(winner, judged.names), varied_keys(judged.names)
    lone = remainder.lone(gaps)
    yield "## What is left"
    yield f"![The gap of each figure, in the table's layout](<{stem}.gaps.png>)"
    if judged.verdict in ("partly", "unexplained"):
        rows = [
            [
                _kind(judged, found.names[0]),
                f"{sum(abs(gaps[name]) > 3 for name in found.names):,} of {len(found.names):,}",
                f"{found.median:+z.1f}",
                ", ".join(f"{key} ({share:.0%})" for key, share in found.follows.items()),
            ]
            for found in remainder.patterns({n: z for n, z in gaps.items() if n not in lone})
        ]
        yield (
            "The gaps follow a key if at least a quarter of their variance goes with it. "
            "Lone figures are left out of this table."
        )
        yield _table(["Figure", "Differ", "Median gap", "The gaps follow"], rows)
        if rough := remainder.roughness(winner, judged.names):
            yield (
                f"A table's roughness is the distance of its figures from the line through their "
                f"two neighbours, here in {_text(rough.key)}. A procedure that is smooth in that "
                "key cannot be expected to come much nearer than the print's own roughness."
            )
            left = winner.gaps(judged.names).distance
            sizes = [f"{size:.1f}" for size in (left, rough.printed, rough.ours)]
            yield _table(["Distance left", "Roughness of the print", "Roughness of ours"], [sizes])
    if lone:
        yield (
            f"Lone figures stand out from all their neighbours, as a misprint would. That does not "
            f"show that they are misprints. Found: {len(lone):,}"
            f"{', of which these are the farthest' * (len(lone) > _MOST_LONE)}."
        )
        cell = [key for key in keys if key not in ("parameter", "statistic")]
        yield _table(
            ["Cell", "Figure", "Printed", "Ours", "Gap"],
            (
                [
                    wording.where(judged, {k: v for k, v in place(name).items() if k in cell}),
                    _kind(judged, name),
                    winner.lines[name].printed,
                    f"{winner.lines[name].figure.value:.3g}",
                    f"{gaps[name]:+.0f}",
                ]
                for name in lone[:_MOST_LONE]
            ),
        )


def _choices(judged: Judgement) -> Iterator[str]:
    case, choice, failed = judged.trials.case, judged.winner.choice, judged.trials.failed
    rows, winning = [], case.options(choice)
    for doubt, options in case.file.doubts.items():
        rest = frozenset(pair for pair in choice if pair[0] != doubt)
        found = judged.alike([rest, *(rest | {(doubt, option)} for option in options)])
        for option, gaps in zip((STATED, *options), found, strict=True):
            meaning = options[option].says if option in options else ""
            row = [doubt, option + " (chosen)" * (option == winning[doubt]), meaning]
            size = f"{gaps.cells:,}, {gaps.replications:,}" if gaps else ""
            rows.append([*row, f"{gaps.distance:.1f}" if gaps else "not run", size])
    yield "## What was tried"
    if rows:
        yield (
            "Each row takes one option and leaves the other doubts as chosen, before any slip, so "
            "a doubt matters if its rows differ. A doubt's rows come from the same choosing cells, "
            "in the last round that all of them reached, and are rough if that was a small one. Of "
            "combinations that noise cannot tell apart, the one with the fewest departures from "
            "`stated` is chosen."
            + f" From mcrep's usual doubts: {_text(listing(case.usual))}."
            * bool(case.usual)
        )
        yield _table(["Doubt", "Option", "Meaning", "Distance", "Cells, replications"], rows)
    yield f"The slips of printing are {slips.KINDS}."
    if case.refused:
        yield (
            f"Left out, as their options do not go together: "
            f"{wording.counted(len(case.refused), 'combination')}."
        )
    if failed:
        least = [one for one in failed if not any(other < one for other in failed)]
        more = f", nor were {len(failed) - len(least):,} that add to them" * (least != [*failed])
        yield f"These were not run, as all the fits of a cell failed{more}. They are not ruled out."
        causes = [[listing(case.phrases(one)), failed[one]] for one in least]
        yield _table(["Combination", "Cause"], causes)
    yield (
        "The specification curve has a column for every combination. Pale ones fell behind, and "
        "ran on fewer cells and replications, which the CSV beside this page gives."
    )
    yield f"![The distance of every combination](<{case.stated.stem}.png>)"


def _claims_and_checks(judged: Judgement, runner: Runner) -> Iterator[str]:
    study, choice = judged.trials.case.stated, judged.winner.choice
    columns = {"as stated": AS_STATED} | ({"as chosen": choice} if choice else {})
    if study.spec.claims:
        tables = [produce(judged.trials.study(c), runner).contents for c in columns.values()]
        verdicts = [{one.says: one.verdict for one in contents.findings} for contents in tables]
        rows = [[says, *(found.get(says, "") for found in verdicts)] for says in verdicts[0]]
        yield "## The paper's claims"
        if any(len({*row[1:]}) > 1 for row in rows):
            yield "Where the two columns differ, the verdict on a claim depends on the procedure."
        yield _table(["Claim", *columns], rows)
    checks = inconsistencies(study.spec)
    yield "## Checks of the printed table itself"
    if not any(check.arithmetic_fault for check in checks):
        yield "No row contradicts itself, and no share lies outside \\[0, 1\\]."
    if checks:
        yield "\n".join(f"- {_text(' '.join([a.summary, *a.arithmetic[:1]]))}" for a in checks)
