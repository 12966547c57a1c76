"""Tables, readings and choices by their short names."""

import itertools
from collections.abc import Iterable

from mcrep.report.folder import Saved
from mcrep.text import literal

_TABLE = "Table "


def source(table: Saved) -> tuple[str, str]:
    """The paper's short name and the table's, if its `source` gives both."""
    paper, comma, rest = table.contents.source.rpartition(f", {_TABLE}")
    return (paper, _TABLE + rest) if comma and table.contents.paper else ("", "")


def number(table: Saved) -> str:
    """Such as `Table 3`; the spec's name if it names no paper."""
    return source(table)[1] or table.spec


def name(table: Saved) -> str:
    return number(table) + (f" ({flags(table)})" if flags(table) else "")


def flags(table: Saved) -> str:
    """Whatever sets it apart from a full run of the default reading on the paper's data."""
    unsaid = table.contents.choices.chosen_by_search and table.reading != "searched"
    stand_in = table.contents.data == "stand-in"
    words = table.reading, "searched" * unsaid, "stand-in" * stand_in, "reduced" * table.reduced
    return ", ".join(filter(None, words))


def numbers(tables: Iterable[Saved]) -> str:
    """Such as `1 to 3, 5`."""
    labels, parts = dict.fromkeys(number(table).removeprefix(_TABLE) for table in tables), []
    runs = itertools.groupby(
        enumerate(labels), lambda x: x[1].isdecimal() and str(int(x[1]) - x[0])
    )
    for whole, members in runs:
        run = [label for _, label in members]
        parts += [f"{run[0]} to {run[-1]}"] if whole and len(run) > 2 else run
    return ", ".join(parts)


def choice(table: Saved) -> dict[str, str]:
    """The phrases of what its search supports, by short name. One without a name is its own."""
    if not table.found:
        return {}
    phrases = table.contents.choices.phrases
    short = {
        phrases.get(doubt, {}).get(option): f"{doubt}: {option}"
        for doubt, option in table.found.options.items()
    }
    return {short.get(literal(phrase).plain, phrase): phrase for phrase in table.found.supported}


def choices(tables: Iterable[Saved]) -> list[tuple[str, str]]:
    """What each short name stands for, once."""
    pairs = (pair for table in tables for pair in choice(table).items())
    return [(short, phrase) for short, phrase in dict.fromkeys(pairs) if short != phrase]
