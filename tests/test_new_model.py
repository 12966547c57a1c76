"""The walk-through of docs/architecture.md works as it is printed."""

import re
import subprocess
import sys
from pathlib import Path

PAGE = (Path(__file__).parents[1] / "docs" / "architecture.md").read_text(encoding="utf-8")


def test_a_new_volatility_model_is_one_short_file(tmp_path):
    section = PAGE.partition("## Adding a volatility model")[2].partition("\n## ")[0]
    model, use, output = re.findall(r"```(?:python|text)\n(.*?)```", section, re.DOTALL)
    assert len(model.splitlines()) < 100
    (tmp_path / "nagarch.py").write_text(model)
    # As if the file were in the package's folder, which a test should not write to.
    placed = f"from mcrep.models import volatility\nvolatility.__path__.append({str(tmp_path)!r})\n"
    done = subprocess.run([sys.executable, "-c", placed + use], capture_output=True, text=True)
    assert done.stdout == output, done.stderr
