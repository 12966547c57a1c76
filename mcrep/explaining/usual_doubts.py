"""The usual doubts about mcrep's own models, written out for one spec."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mcrep.estimation.likelihood.procedure import PROCEDURE_KEYS
from mcrep.models.catalogue import MODELS, is_searched
from mcrep.models.settings import Settings
from mcrep.spec.form.changes import Change, labels_of
from mcrep.spec.loading.document import read_document
from mcrep.spec.study import Study

_LIST = Path(__file__).with_suffix(".yaml")


def usual_doubts(study: Study) -> dict[str, dict[str, Change]]:
    """Those that some model of the spec can take, under names that the spec has left free."""
    written, found = study.file.written(study.reading), dict[str, dict[str, Change]]()
    for name, options in read_document(_LIST).data.items():
        while name in study.file.doubts:
            name = f"usual-{name}"
        for option, entry in options.items():
            entries = {
                key: _for_its_models(written, key, entry[key], entry.get("if", {}))
                for key in ("dgp", "fit")
                if key in entry
            }
            if all(entries.values()):
                change = Change(("doubts", name, option), entries, {}, entry["says"])
                found.setdefault(name, {})[option] = change
    return found


def _for_its_models(
    written: Mapping[str, Any], key: str, change: dict[str, Any], stated: Mapping[str, Any]
) -> dict[str, Any]:
    def applies(block: Mapping[str, Any]) -> bool:
        if not (model := MODELS.get(name := block.get("model", ""))):
            return False
        has = {*model.accepted, "params", "burn", *PROCEDURE_KEYS * is_searched(name)}
        has -= set() if is_searched(name) else {"presample"}
        settings = vars(Settings()) | written.get("grid", {}) | dict(block)
        return change.keys() <= has and all(settings[key] == v for key, v in stated.items())

    blocks = written.get(key, {})
    if labels := labels_of(blocks):
        return {label: change for label in labels if applies(blocks[label])}
    return change if applies(blocks) else {}
