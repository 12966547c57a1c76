"""The catalogue: each public name, as a choice of parts, a sampled model or a spectrum."""

import itertools
import pkgutil
from collections.abc import Mapping
from difflib import get_close_matches
from importlib import import_module
from typing import Any, NamedTuple

from mcrep import models
from mcrep.errors import InputError, shorten, unknown
from mcrep.models.composed import Parts
from mcrep.models.model import Model
from mcrep.models.rs_arfima import SwitchingMeanModel
from mcrep.models.settings import SETTING_NAMES, Settings
from mcrep.models.spectra import ACCEPTED, Spectrum
from mcrep.models.variance_parts import Intercept, Scheme, Volatility


class Sampled(NamedTuple):
    name: str
    revision: int = SwitchingMeanModel.revision
    accepted: tuple[str, ...] = SwitchingMeanModel.accepted
    sampled: bool = True

    def build(self, settings: Settings) -> Model:
        return SwitchingMeanModel(self.name, settings)


class Spectral(NamedTuple):
    name: str
    accepted: tuple[str, ...]
    revision: int = Spectrum.revision
    sampled: bool = False

    def build(self, settings: Settings) -> Model:
        return Spectrum(self.name, settings)


Entry = Parts | Sampled | Spectral


def catalogue() -> dict[str, Entry]:
    """A name joins those of a regime scheme, an intercept and a volatility, as in mrs-s-garch."""
    for module in pkgutil.walk_packages(models.__path__, f"{models.__name__}."):
        if module.name.count(".") > 2:  # a part makes itself known when its file is read
            import_module(module.name)
    kinds = Scheme.known.values(), Intercept.known.values(), Volatility.known.values()
    entries: list[Entry] = [Parts(*parts) for parts in itertools.product(*kinds)]
    entries += [Sampled(name) for name in SwitchingMeanModel.names]
    entries += [Spectral(*item) for item in ACCEPTED.items()]
    return {entry.name: entry for entry in entries}


MODELS = catalogue()


def unknown_model(name: object, others: list[str]) -> str:
    """`others` are further names that would do."""
    close = get_close_matches(str(name)[:100].lower(), [*others, *MODELS], n=1)
    hint = f"; did you mean '{close[0]}'?" if close else "."
    prefixes = ", ".join(f"{name}-" for name in (*Scheme.known, *Intercept.known) if name)
    return (
        f"unknown model {shorten(name)}{hint} Choose from: "
        f"{', '.join([*others, *SwitchingMeanModel.names, *ACCEPTED])}; "
        f"or {', '.join(Volatility.known)}, alone or after one of {prefixes}."
    )


def accepted_settings(name: str) -> tuple[str, ...]:
    if not isinstance(name, str) or name not in MODELS:
        raise InputError(unknown_model(name, []), "model")
    return MODELS[name].accepted


def build_model(name: str, given: Mapping[str, Any], others: tuple[str, ...] = ()) -> Model:
    """`others` are further keys that the caller takes, and that a misspelt one may have meant."""
    accepted = accepted_settings(name)
    for key in given:
        if key not in SETTING_NAMES:
            raise InputError(unknown("setting", key, accepted + others), key)
    settings = Settings.checked({"p": 0, "q": 0, **given} if name == "whittle" else given)
    for key in settings.changed():
        if key not in accepted + others:
            raise InputError(
                f"{name} has no setting '{key}'; remove it. It has: {', '.join(accepted)}.", key
            )
    for key, value in SwitchingMeanModel.imposed.items() if MODELS[name].sampled else ():
        if given.get(key, value) != value:
            raise InputError(f"{name} always has {key} = {value}; remove the setting.", key)
    return MODELS[name].build(settings)


def is_searched(name: str) -> bool:
    """Whether its likelihood is maximised, by a procedure that a spec can state."""
    return isinstance(MODELS.get(name), Parts)


def has_regimes(name: str) -> bool:
    return isinstance(parts := MODELS.get(name), Parts) and parts.scheme.count > 1
