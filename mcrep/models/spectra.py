"""What the estimators of d from the periodogram assume: a spectrum, and no way to simulate it."""

from typing import Any, NoReturn

import numpy as np

from mcrep.arrays import Array
from mcrep.errors import InputError
from mcrep.models.model import Model
from mcrep.models.parameters import Parameter
from mcrep.models.settings import Settings

_COMMON = ("m", "bandwidth", "difference", "transform")
ACCEPTED = {
    "gph": _COMMON,
    "local-whittle": (*_COMMON, "taper"),
    "exact-local-whittle": (*_COMMON, "mean"),
    "whittle": (*_COMMON, "p", "q"),
}
_BANDWIDTHS = {"gph": 0.5, "local-whittle": 0.65, "exact-local-whittle": 0.65}
_WIDEST = (-20.0, 20.0)
_FEWEST_FREQUENCIES = 2


def bounds_by_name(model: object, bounds: Any) -> Any:
    """An estimator of d may have its bounds as a bare pair."""
    bare = isinstance(model, str) and model in ACCEPTED and isinstance(bounds, list | tuple)
    return {"d": bounds} if bare and bounds else bounds


class Spectrum(Model):
    revision = 0
    detail_names = ("m",)
    has_variance = False

    def __init__(self, name: str, settings: Settings) -> None:
        if settings.m and settings.bandwidth:
            raise InputError("m and bandwidth both set the frequencies; keep one.", "bandwidth")
        if settings.mean == "ar1":
            raise InputError(f"the mean of {name} is zero or constant; give one of those.", "mean")
        self.accepted, tapered = ACCEPTED[name], settings.taper != "none"
        # Hurvich and Chen's taper is meant for the first differences.
        self.difference = int(tapered) if settings.difference is None else settings.difference
        bounds = _WIDEST if name == "gph" else (-1.0, 2.2 + self.difference)
        lags = {"ar1": settings.p, "ma1": settings.q} if name == "whittle" else {}
        short = (Parameter(n, (-0.99, 0.99), (-0.9999, 0.9999)) for n in lags if lags[n])
        super().__init__(name, settings, [Parameter("d", bounds, _WIDEST), *short])

    @property
    def fewest_points(self) -> int:
        return max(2 * (self.settings.m or 0) + self.difference, 10 + self.difference)

    def frequencies(self, length: int) -> int:
        """How many of the lowest Fourier frequencies are used, for a series of this length."""
        power, most = (
            self.settings.bandwidth or _BANDWIDTHS.get(self.name),
            length - self.difference,
        )
        count = int(length**power + 1e-9) if power else most
        return self.settings.m or max(min(count, (most - 1) // 2), _FEWEST_FREQUENCIES)

    def meaning(self, name: str) -> str:
        subject = "returns" if self.settings.transform == "none" else "returns' sizes"
        return f"the {'memory' if name == 'd' else name} of the {subject}"

    def estimates(self, meaning: str) -> bool:
        of_variances = ("the memory of the squares", "the memory of the log variance")
        return self.settings.transform != "none" and meaning in of_variances

    def generating(self) -> NoReturn:
        raise InputError(f"{self.name} only estimates d; simulate from arfima.", "model")

    def simulate(self, x: Array, length: int, burn: int, rng: np.random.Generator) -> NoReturn:
        self.generating()

    def check(self, x: Array, length: int) -> NoReturn:
        self.generating()
