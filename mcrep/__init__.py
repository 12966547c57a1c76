"""Replicate Monte Carlo studies of long memory, breaks and regime switching in volatility.

The names below are the public interface; the other subpackages are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mcrep.errors import InputError
from mcrep.plugins.marks import estimator, generator, statistic
from mcrep.version import VERSION

if TYPE_CHECKING:
    from mcrep import diagnostics
    from mcrep.api.series import fit, simulate
    from mcrep.api.studies import explain, export, run
    from mcrep.data.reading import read_returns
    from mcrep.estimation.likelihood.result import Fit
    from mcrep.estimation.mcmc.posterior import Posterior
    from mcrep.models.model import Simulation

__version__ = VERSION
__all__ = [
    "Fit",
    "InputError",
    "Posterior",
    "Simulation",
    "diagnostics",
    "estimator",
    "explain",
    "export",
    "fit",
    "generator",
    "read_returns",
    "run",
    "simulate",
    "statistic",
]

# Loaded on first use, so that `mcrep --help` does not wait for numba and pandas.
_HOMES = {
    "fit": "mcrep.api.series",
    "simulate": "mcrep.api.series",
    "read_returns": "mcrep.data.reading",
    "Fit": "mcrep.estimation.likelihood.result",
    "Posterior": "mcrep.estimation.mcmc.posterior",
    "Simulation": "mcrep.models.model",
    "run": "mcrep.api.studies",
    "export": "mcrep.api.studies",
    "explain": "mcrep.api.studies",
}


def __getattr__(name: str) -> Any:
    if name == "diagnostics":
        return import_module("mcrep.diagnostics")
    if name not in _HOMES:
        raise AttributeError(f"module 'mcrep' has no attribute '{name}'")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
