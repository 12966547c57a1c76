"""From `--model` and the flags beside it to estimators."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from mcrep.errors import InputError, unknown
from mcrep.estimation.dated_breaks import with_dates_placed
from mcrep.estimation.likelihood.order import RULES
from mcrep.estimation.likelihood.procedure import PROCEDURE_KEYS
from mcrep.estimation.methods import Method, method_for, without_procedure
from mcrep.models.catalogue import accepted_settings, build_model, has_regimes, is_searched
from mcrep.models.model import Model
from mcrep.models.settings import SETTING_NAMES
from mcrep.spec.loading.document import scalar

# A comma before a number continues a list of breaks, but `2s-` and `3s-` start a name.
_BETWEEN_MODELS = re.compile(r",(?!\s*\.?\d(?![sS]))")
_BETWEEN_SETTINGS = re.compile(r":(?!\d\d)")  # not within a time of day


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
        values[name] = _value(name, value)
    return values


def _value(name: str, text: str) -> Any:
    if name == "breaks":
        return [scalar(item.strip()) for item in text.strip("[]() ").split(",")]
    return scalar(text)


def named_model(text: str) -> tuple[str, dict[str, Any]]:
    """`figarch:k=2` as a name and its settings."""
    name, *items = _BETWEEN_SETTINGS.split(text.strip())
    settings, accepted = assignments(f"--model {name}", items), accepted_settings(name.lower())
    for key in settings:
        if key not in (*SETTING_NAMES, *PROCEDURE_KEYS):
            known = (*accepted, *PROCEDURE_KEYS)
            raise InputError(f"--model {text}: {unknown('setting', key, known)}")
    return name.lower(), settings


def requests(
    models: Sequence[str],
    flags: Mapping[str, Any],
    max_k: int,
    fix: Sequence[str],
    bounds: Sequence[str],
    covariance: str,
    start: Sequence[str],
    dates: Any,
) -> list[Request]:
    """A flag goes to each model that has the setting or the parameter, and must suit one."""
    given = {key: _value(key, str(value)) for key, value in flags.items() if value is not None}
    texts = (text for entry in models for text in _BETWEEN_MODELS.split(entry))
    named = {text.strip(): named_model(text) for text in texts}
    takers = {key: _takers(key, [name for name, _ in named.values()]) for key in given}
    built: dict[str, tuple[list[Model], str, dict[str, Any]]] = {}
    for label, (name, own) in named.items():
        suited = {key: value for key, value in given.items() if name in takers[key]}
        settings, procedure = without_procedure(with_dates_placed(suited | own, dates))
        rule = settings.get("k") if isinstance(settings.get("k"), str) else ""
        if rule and rule not in RULES:
            raise InputError(f"--k {rule}: give a number, or {' or '.join(RULES)} to choose one.")
        build_model(name, settings | ({"k": max_k} if rule else {}))
        orders = [{"k": k} for k in range(max_k + 1)] if rule else [{}]
        built[label] = (
            [build_model(name, settings | order) for order in orders],
            rule or "",
            procedure,
        )

    fixed = assignments("--fix", fix)
    limits = {
        name: [scalar(end.strip()) for end in str(ends).split(",")]
        for name, ends in assignments("--bounds", bounds).items()
    }
    known = {name for variants, *_ in built.values() for name in variants[-1].index}

    def own_part(values: dict[str, Any], model: Model) -> dict[str, Any]:
        return {name: v for name, v in values.items() if name in model.index or name not in known}

    def method(model: Model, procedure: dict[str, Any]) -> Method:
        starts = own_part(
            assignments("--start", (s for item in start for s in item.split(","))), model
        )
        procedure = ({"start": starts} if starts else {}) | procedure
        return method_for(
            model, own_part(fixed, model), own_part(limits, model), covariance, procedure
        )

    return [
        Request(label, [method(model, procedure) for model in variants], rule)
        for label, (variants, rule, procedure) in built.items()
    ]


def _takers(key: str, names: list[str]) -> list[str]:
    """A flag that suits no model goes to all, so that the first refuses it."""
    if key in PROCEDURE_KEYS:
        return [name for name in names if is_searched(name)] or names
    suited = [name for name in names if key in accepted_settings(name)]
    return [name for name in suited if key != "k" or not has_regimes(name)] or suited or names
