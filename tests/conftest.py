import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings
from specimens import AR1_PLUGIN, AR1_SPEC, SPEC
from typer.testing import CliRunner

from mcrep.cli.main import app

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def peers():
    return json.loads((Path(__file__).parent / "reference" / "peers.json").read_text())


@pytest.fixture(scope="session")
def nasdaq():
    from arch.data import nasdaq

    return 100 * np.diff(np.log(nasdaq.load()["Adj Close"].to_numpy()))


@pytest.fixture
def spec(tmp_path, monkeypatch):
    """A small spec in an empty working folder."""
    monkeypatch.chdir(tmp_path)
    path = Path("study.yaml")
    path.write_text(SPEC, encoding="utf-8")
    return path


@pytest.fixture
def ar1(spec):
    """A user's own study in place of that spec, as the arguments that run it."""
    spec.write_text(AR1_SPEC.replace("2000", "30"))
    Path("ar1.py").write_text(AR1_PLUGIN)
    return spec, "--plugin", "ar1.py"


@pytest.fixture
def edit(spec):
    def replace(old, new, file=spec):
        text = Path(file).read_text(encoding="utf-8")
        assert old in text
        Path(file).write_text(text.replace(old, new, 1), encoding="utf-8")

    return replace


@pytest.fixture
def cli():
    def invoke(*arguments):
        here = arguments[0] in ("run", "export") and "--scheduler" not in arguments
        arguments = [*map(str, arguments), *["--jobs", "1"] * here]
        return CliRunner().invoke(app, arguments, catch_exceptions=False)

    return invoke
