"""What all charts share: their words, and their division into panels and curves."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from mcrep.arrays import Array
from mcrep.figures.chart import Chart, Plot
from mcrep.grouping import grouped
from mcrep.spec.form.changes import listing
from mcrep.spec.form.report_schema import FigureBlock
from mcrep.spec.quantities import Entry
from mcrep.spec.study import Study
from mcrep.tables.lines import Line
from mcrep.text import describe, literal

_Item = TypeVar("_Item", Line, Entry)


def chart(
    name: str,
    figure: FigureBlock,
    caption: str,
    axes: tuple[str, str],
    plots: list[Plot],
    columns: int,
) -> Chart:
    """The spec's caption comes before the words that say what is drawn."""
    x_label, y_label = (literal(label).plain for label in axes)
    words = literal(f"{figure.caption} {caption}").plain
    return Chart(
        name=name, caption=words, x_label=x_label, y_label=y_label, plots=plots, columns=columns
    )


def held_fixed(figure: FigureBlock, study: Study, items: Sequence[_Item]) -> str:
    """Such as `, with T = 3000`: what all the cells share, and so no panel or curve would name."""
    keys = [key for key in dict.fromkeys(["T", *figure.where]) if len(by_keys(items, [key])) == 1]
    said = [describe(items[0].cell.keys, [key], study.layout.labels) for key in keys]
    unsaid = [words for words in said if "=" in words and words not in figure.caption]
    return f", with {listing(unsaid)}" * bool(unsaid)


def panelled(
    figure: FigureBlock, study: Study, items: Sequence[_Item]
) -> Iterator[tuple[str, list[tuple[int, str, list[_Item]]]]]:
    """Each panel's title and curves. The keys that still vary tell the curves apart."""
    labels, colours = study.layout.labels, dict[str, int]()
    panels = by_keys(sorted(items, key=lambda item: ranked(item, figure.panels)), figure.panels)
    keys = dict.fromkeys(key for item in items for key in item.cell.keys if key != figure.x)
    varying = [key for key in keys if any(len(by_keys(panel, [key])) > 1 for panel in panels)]
    for panel in panels:
        curves = []
        for group in by_keys(panel, varying):
            label = describe(group[0].cell.keys, varying, labels)
            group.sort(key=lambda item: item.cell.keys.get(figure.x, 0))
            curves.append((colours.setdefault(label, len(colours)), label, group))
        yield describe(panel[0].cell.keys, figure.panels, labels), curves


def ranked(item: Line | Entry, keys: Sequence[str]) -> list[float]:
    return [item.cell.ranks.get(key, math.inf) for key in keys]


def by_keys(items: Iterable[_Item], keys: Sequence[str]) -> list[list[_Item]]:
    return list(grouped(items, lambda item: tuple(map(item.cell.keys.get, keys))).values())


def across(figure: FigureBlock, items: Sequence[_Item]) -> int:
    """The last key of the panels runs across the page, if it fits."""
    wide, count = (len(by_keys(items, keys)) for keys in (figure.panels[-1:], figure.panels))
    return wide if 2 <= wide <= 4 else min(max(count, 1), 3)


def rounded(values: Array) -> list[float | None]:
    return [float(f"{value:.5g}") if math.isfinite(value) else None for value in values]
