"""From `--model` and the flags beside it to estimators."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from mcrep.errors import InputError, unknown
from mcrep.estimation.likelihood.order import RULES
from mcrep.estimation.methods import Method, method_for
from mcrep.models.base import Model
from mcrep.models.registry import accepted_settings, build_model
from mcrep.models.settings import SETTING_NAMES
from mcrep.spec.document import scalar


class Request(NamedTuple):
    label: str
    methods: list[Method]  # one, or with a rule one for each k from zero
    rule: str


def assignments(flag: str, items: Iterable[str]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for item in items:
        name, _, value = (part.strip() for part in item.partition("="))
        if not name or not value:
            raise InputError(f"{flag} {item}: give NAME=VALUE.")
        if name in values:
            raise InputError(f"{flag}: {name} is given twice; keep one.")
        values[name] = scalar(value)
    return values


def named_model(text: str) -> tuple[str, dict[str, Any]]:
    """`figarch:k=2` as a name and its settings."""
    name, *items = text.strip().split(":")
    settings, accepted = assignments(f"--model {name}", items), accepted_settings(name.lower())
    for key in settings:
        if key not in SETTING_NAMES:
            raise InputError(f"--model {text}: {unknown('setting', key, accepted)}")
    return name.lower(), settings


def requests(
    models: Sequence[str],
    flags: Mapping[str, Any],
    max_k: int,
    fix: Sequence[str],
    bounds: Sequence[str],
    covariance: str,
) -> list[Request]:
    """A flag goes to each model that has the setting or the parameter, and must suit one."""
    given = {key: scalar(str(value)) for key, value in flags.items() if value is not None}
    named = {text.strip(): named_model(text) for entry in models for text in entry.split(",")}
    accepted = {key for name, _ in named.values() for key in accepted_settings(name)}
    built: dict[str, tuple[list[Model], str]] = {}
    for label, (name, own) in named.items():
        # A flag that suits no model goes to all, so that the first refuses it.
        suited = (k for k in given if k in accepted_settings(name) or k not in accepted)
        settings = {key: given[key] for key in suited} | own
        rule = settings.get("k") if isinstance(settings.get("k"), str) else ""
        if rule and rule not in RULES:
            raise InputError(f"--k {rule}: give a number, or {' or '.join(RULES)} to choose one.")
        build_model(name, settings | ({"k": max_k} if rule else {}))
        orders = [{"k": k} for k in range(max_k + 1)] if rule else [{}]
        built[label] = [build_model(name, settings | order) for order in orders], rule or ""

    fixed = assignments("--fix", fix)
    limits = {
        name: [scalar(end.strip()) for end in str(ends).split(",")]
        for name, ends in assignments("--bounds", bounds).items()
    }
    known = {name for variants, _ in built.values() for name in variants[-1].index}

    def own_part(values: dict[str, Any], model: Model) -> dict[str, Any]:
        return {name: v for name, v in values.items() if name in model.index or name not in known}

    return [
        Request(
            label,
            [method_for(m, own_part(fixed, m), own_part(limits, m), covariance) for m in variants],
            rule,
        )
        for label, (variants, rule) in built.items()
    ]
