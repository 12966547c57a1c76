"""The committed searches are of today's specs and numerics, and the specs say what they found."""

import json
from pathlib import Path

import pytest

from mcrep import shipped
from mcrep.running.plan import Plan
from mcrep.spec.source import SpecFile
from mcrep.spec.study import load_study

EXPLAINED = Path(__file__).parents[2] / "results" / "explained"
FILES = {name: SpecFile(name) for name in shipped.specs()}
SEARCHED = [n for n, f in FILES.items() if hasattr(f.default, "dgp") or f.default.explained]


@pytest.mark.parametrize("name", SEARCHED)
def test_a_specs_note_and_reading_are_those_of_its_committed_search(name):
    file, found = FILES[name], json.loads((EXPLAINED / f"{name}.json").read_text())
    spec = file.default
    assert found["digest"] == file.digest == spec.explained.digest
    assert found["fingerprint"] == Plan(load_study(file)).fingerprint(spec)
    assert spec.notes[-1].startswith(f"Verdict: {found['verdict']}. {found['summary']}")
    options = {doubt: option for doubt, option in found["options"].items() if option != "stated"}
    reading = {"chosen_by_search": True, "options": options} if found["reading"] else None
    assert spec.readings.get("searched") == reading
