"""Models by name."""

from collections.abc import Mapping
from typing import Any

from mcrep.errors import InputError, unknown
from mcrep.models.base import Model
from mcrep.models.level_family import LevelModel
from mcrep.models.log_family import LogModel
from mcrep.models.settings import SETTING_NAMES, Settings
from mcrep.models.staged import ChangePointModel, SplineModel, ThreeStateModel
from mcrep.models.switching_level import SwitchingLevelModel
from mcrep.models.switching_log import SwitchingLogModel
from mcrep.models.switching_mean import SwitchingMeanModel
from mcrep.models.transitions import TransitionModel

_FAMILIES: tuple[type[Model], ...] = (
    LogModel,
    LevelModel,
    SwitchingLogModel,
    SwitchingLevelModel,
    SplineModel,
    TransitionModel,
    ChangePointModel,
    ThreeStateModel,
    SwitchingMeanModel,
)
MODELS = {name: family for family in _FAMILIES for name in family.names}


def accepted_settings(name: str) -> tuple[str, ...]:
    if not isinstance(name, str) or name not in MODELS:
        raise InputError(unknown("model", name, MODELS), "model")
    return MODELS[name].accepts(name)


def build_model(name: str, given: Mapping[str, Any]) -> Model:
    accepted = accepted_settings(name)
    for key in given:
        if key not in SETTING_NAMES:
            raise InputError(unknown("setting", key, accepted), key)
    settings = Settings.checked(given)
    for key in settings.changed():
        if key not in accepted:
            raise InputError(f"{name} has no setting '{key}'; remove it.", key)
    for key, value in MODELS[name].imposed.items():
        if given.get(key, value) != value:
            raise InputError(f"{name} always has {key} = {value}; remove the setting.", key)
    return MODELS[name](name, settings)
