"""The tutorial's files and commands, as they stand in it."""

import re
import shlex
from pathlib import Path

import pandas as pd

TUTORIAL = (Path(__file__).parents[1] / "docs" / "tutorial.md").read_text(encoding="utf-8")


def test_the_tutorial_ends_with_a_table_for_the_users_estimator(spec, cli):
    for language, block in re.findall(r"```(\w+)\n(.*?)```", TUTORIAL, re.DOTALL):
        if language != "sh":
            Path(block.splitlines()[0].removeprefix("# ")).write_text(block)
            continue
        for line in block.splitlines():
            command, _, target = line.partition(" > ")
            result = cli(*shlex.split(command)[1:])
            assert result.exit_code == 0, result.stderr
            if target:
                Path(target).write_bytes(result.stdout_bytes)
    biases = pd.read_csv("results/breaks.csv").query("statistic == 'bias'")
    assert (set(biases.model), len(biases)) == ({"FIGARCH", "A-FIGARCH", "Whittle"}, 12)
    assert (biases.mcse <= 0.01).all()
    whittle = biases.query("model == 'Whittle' and d == 0.3").set_index("design").value
    assert whittle["m3"] > whittle["m1"] + 0.05
