"""The specs and published values that come with the package, and the default cache."""

from pathlib import Path

from mcrep.errors import InputError, unknown
from mcrep.grouping import naturally

DEFAULT_CACHE = Path(".mcrep-cache")
_PACKAGE = Path(__file__).parent
# Inside the package once it is installed; beside it in a checkout.
_CONFIGS = _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parent / "configs"


def _by_name(folder: Path, pattern: str) -> dict[str, Path]:
    paths = sorted(folder.glob(pattern), key=lambda path: naturally(path.stem))
    return {path.stem: path for path in paths}


def specs() -> dict[str, Path]:
    return _by_name(_CONFIGS, "*.yaml")


def published_tables() -> dict[str, Path]:
    return _by_name(_CONFIGS / "published", "*.csv")


def find_spec(spec: str | Path) -> Path:
    """A path as it is, or else the shipped spec of that name."""
    path, shipped = Path(spec), specs()
    if path.is_file():
        return path
    if str(spec) in shipped:
        return shipped[str(spec)]
    if path.is_dir():
        raise InputError(f"{path} is a folder; name a spec file in it.")
    if path.suffix or len(path.parts) > 1:
        hint = f", or the name '{path.stem}' for the shipped spec" if path.stem in shipped else ""
        raise InputError(f"{path}: no such file; give the path of a spec{hint}.")
    raise InputError(unknown("spec", str(spec), shipped))
