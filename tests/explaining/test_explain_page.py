"""The manual's example, as it stands there."""

import re
from pathlib import Path

PAGE = (Path(__file__).parents[2] / "docs" / "explain.md").read_text(encoding="utf-8")


def test_the_manuals_example_prints_what_the_manual_shows(spec, cli):
    blocks = re.findall(r"```\w+\n(.*?)```", PAGE, re.DOTALL)
    table, stated, plugin, run, doubts, explain, recorded, _ = blocks
    for name, text in {"paper.txt": table, "paper.yaml": stated + doubts, "ar1.py": plugin}.items():
        Path(name).write_text(text, encoding="utf-8")
    for session, flags in ((run, []), (explain, ["--jobs", 1, "--record"])):
        command, _, shown = session.partition("\n")
        result = cli(*command.split()[2:], *flags)
        assert " ".join(shown.split()) in " ".join(result.output.split())
    assert recorded in Path("paper.yaml").read_text(encoding="utf-8")
