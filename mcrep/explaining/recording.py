"""Writing a search's finding into its spec, leaving the rest of the file as it was typed."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import yaml

from mcrep.errors import InputError
from mcrep.explaining import wording
from mcrep.explaining.judgement import Judgement
from mcrep.output import files
from mcrep.running.study import Study
from mcrep.spec.loading.document import parse_document, read_text

READING = "searched"
_WIDTH = 96


def check_recordable(study: Study) -> None:
    file = study.file
    if not file.on_disk:
        raise InputError("record writes into a spec's file, and this spec is a dict; leave it out.")
    if study.reading or len(study.cells) < len(study.all_cells):
        raise InputError("--record is for a whole spec as stated; leave out --only and --reading.")
    if not file.default.readings.get(READING, {"chosen_by_search": True}).get("chosen_by_search"):
        raise InputError(f"{file.path}: --record would replace the reading '{READING}'; rename it.")
    files.check_writable(file.path.parent, "a copy of the spec, from `mcrep show`")
    _rewritten(study, {READING: {}}, {})


def reading(judged: Judgement) -> dict[str, Any]:
    options = judged.trials.case.options(judged.winner)
    departures = {doubt: name for doubt, name in options.items() if (doubt, name) in judged.winner}
    return {READING: {"chosen_by_search": True, "options": departures}}


def record(judged: Judgement) -> None:
    """The note under the table and, if the winner is nearer than the stated spec, its reading."""
    study = judged.trials.case.stated
    page = f"See explained/{study.stem}.md among the results, which `mcrep explain` writes."
    note = {"digest": study.file.digest, "says": f"{wording.summary(judged)} {page}"}
    text = _rewritten(study, reading(judged) if judged.helps else {}, note)
    with files.replacing(study.file.path) as file:
        file.write(text)


def as_yaml(entries: Mapping[str, Any], indent: int) -> str:
    text = yaml.dump(dict(entries), Dumper=_Dumper, sort_keys=False, width=_WIDTH - indent)
    return textwrap.indent(text, " " * indent)


class _Dumper(yaml.SafeDumper):
    def represent_str(self, data: str) -> yaml.ScalarNode:
        """A spec reads 1e3 as a number, and PyYAML would leave it unquoted."""
        quoted = data[:1].isdigit()
        return self.represent_scalar("tag:yaml.org,2002:str", data, style="'" if quoted else None)


_Dumper.add_representer(str, _Dumper.represent_str)


def _rewritten(study: Study, new: dict[str, Any], note: Mapping[str, str]) -> str:
    path = study.file.path
    text = read_text(path)
    before = parse_document(path, text).data
    readings = {name: r for name, r in before.get("readings", {}).items() if name != READING}
    wanted = {key: value for key, value in before.items() if key != "readings"}
    wanted |= {"explained": dict(note)} | ({"readings": readings | new} if readings or new else {})
    try:
        if readings:
            text = _with_entry(text, ["readings", READING], new.get(READING))
        else:
            text = _with_entry(text, ["readings"], dict(new) or None)
        text = _with_entry(text, ["explained"], dict(note))
        faithful = parse_document(path, text).data == wanted
    except (InputError, yaml.YAMLError):
        faithful = False
    if not faithful:
        raise InputError(
            f"{path}: --record needs the spec's keys, and its readings, each on a line of its "
            "own and not within braces; lay them out so, or copy the reading from the page."
        )
    return text.replace("\n", "\r\n") if b"\r\n" in path.read_bytes() else text


def _with_entry(text: str, keys: Sequence[str], value: Any) -> str:
    """An entry is replaced where it stands, added after its last sibling, or with None removed."""
    lines = f"{text.rstrip()}\n".splitlines(keepends=True)
    node: Any = yaml.compose(text, Loader=yaml.BaseLoader)
    end = len(lines)
    for key in keys:
        names = [name for name, _ in node.value]
        indent, starts = names[0].start_mark.column, [name.start_mark.line for name in names]
        at = next((i for i, name in enumerate(names) if name.value == key), None)
        start = None if at is None else starts[at]
        if at is not None:
            node, end = node.value[at][1], [*starts, end][at + 1]
        while lines[end - 1].strip()[:1] in ("", "#"):  # these belong to what follows
            end -= 1
    entry = "" if value is None else as_yaml({keys[-1]: value}, indent)
    apart = "\n" if entry and start is None and len(keys) == 1 else ""
    return "".join([*lines[: end if start is None else start], apart, entry, *lines[end:]])
