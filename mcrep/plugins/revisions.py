"""Which of our numerics a user's code calls. Their revisions join the key of what it computes."""

import dis
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from itertools import pairwise
from types import CodeType, FunctionType, ModuleType
from typing import Any

_EVERY_PART = ("models", "methods", "tests")
_PARTS = {"simulate": ("models",), "fit": ("models", "methods"), "diagnostics": ("tests",)}
# The rest of the public names. Any other name of ours may lead to every part.
_WITHOUT_PARTS = {"Fit", "InputError", "Posterior", "Simulation", "read_returns"}
_WITHOUT_PARTS |= {"estimator", "generator", "statistic", "explain", "export", "run"}
_ANYTHING = "*"  # as in `getattr(mcrep, name)`


def current_revisions() -> dict[str, int]:
    """Each is a sum of numbers that only ever rise."""
    from mcrep.diagnostics import named
    from mcrep.estimation.likelihood import estimator
    from mcrep.estimation.mcmc import sampler
    from mcrep.models.catalogue import MODELS

    return {
        "models": sum(family.revision for family in MODELS.values()),
        "methods": estimator.REVISION + sampler.REVISION,
        "tests": named.REVISION,
    }


def code_key(digest: str, names: Iterable[str]) -> str:
    """The digest of a user's code, and the revisions behind those of our names that it uses."""
    parts: set[str] = set()
    for name in names:
        if name not in _WITHOUT_PARTS and not name.startswith("__"):
            parts.update(_PARTS.get(name, _EVERY_PART))
    return " ".join([digest, *(f"{part}={current_revisions()[part]}" for part in sorted(parts))])


def split_key(code: str) -> tuple[str, dict[str, int]]:
    digest, *parts = code.split(" ")
    return digest, {part: int(number) for part, number in (s.split("=") for s in parts)}


def names_in_text(text: str) -> set[str]:
    with suppress(SyntaxError, ValueError):  # running the file will say so
        return names_in_code(compile(text, "<plugin>", "exec"))
    return set()


def names_in_code(code: CodeType, aliases: Collection[str] = ()) -> set[str]:
    """What the code takes from mcrep, which it may also know by the `aliases`."""
    steps = [step for step in instructions(code) if step.opname != "EXTENDED_ARG"]
    names, ours, module = set(), {"mcrep", *aliases}, ""
    for step, after in pairwise(steps):
        if step.opname == "IMPORT_NAME" and (module := step.argval).partition(".")[0] == "mcrep":
            names.update(module.split(".")[1:2])
            if after.opname.startswith("STORE_"):
                ours.add(_variables(after)[0])
            elif module == "mcrep" and after.opname != "IMPORT_FROM":
                names.add(_ANYTHING)
        elif step.opname == "IMPORT_FROM" and module == "mcrep":
            names.add(step.argval)
    for step, after in pairwise(steps):
        loads = "LOAD_" in step.opname and step.opname not in ("LOAD_CONST", "LOAD_CLOSURE")
        if loads and _variables(step)[-1] in ours:
            names.add(after.argval if after.opname in ("LOAD_ATTR", "LOAD_METHOD") else _ANYTHING)
    return names


def names_of(value: Any) -> set[str]:
    """Our name for a function or a module that a user's code holds."""
    if not isinstance(value, FunctionType | ModuleType):
        return set()
    home = value.__name__ if isinstance(value, ModuleType) else value.__module__ or ""
    package, *inner = home.split(".")
    if package != "mcrep" or not inner:
        return set()
    return {inner[0] if inner[0] in _PARTS else value.__name__}


def instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from instructions(constant)


def _variables(step: dis.Instruction) -> tuple[Any, ...]:
    """From Python 3.13, one instruction can name two."""
    return step.argval if isinstance(step.argval, tuple) else (step.argval,)
