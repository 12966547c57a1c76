"""Bayesian estimation by MCMC, within bounds and with parameters held fixed."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcrep.errors import InputError
from mcrep.estimation.mcmc.posterior import Posterior
from mcrep.estimation.mcmc.schedule import sample
from mcrep.estimation.mcmc.target import Target
from mcrep.models.model import Model
from mcrep.models.parameters import make_box
from mcrep.models.rs_arfima import SwitchingMeanModel
from mcrep.numerics.first_run import announced

# Raise it whenever a change in the sampler or its kernels can alter a fit: it keys the cache.
REVISION = 4


class Sampler:
    """`fix` conditions the prior on some values, and `bounds` truncates it."""

    def __init__(
        self, model: Model, fix: Mapping[str, float], bounds: Mapping[str, Sequence[float | None]]
    ) -> None:
        if not isinstance(model, SwitchingMeanModel):
            raise TypeError(f"{model.name} is fitted by maximum likelihood, and has no sampler")
        self.model = model
        self.box = make_box(model.parameters, fix, bounds)
        self._check_room(fix, bounds)

    def _check_room(self, fix: Mapping[str, object], bounds: Mapping[str, object]) -> None:
        """Refuse restrictions that leave the prior nothing."""

        def refuse(message: str, *names: str) -> InputError:
            name = next(name for name in names if name in fix or name in bounds)
            return InputError(message, "fix" if name in fix else "bounds", name)

        lower, upper = (dict(zip(self.model.index, ends, strict=True)) for ends in self.box)
        if self.model.switching and lower["mu1"] > upper["mu2"]:
            message = "mu1 is held above mu2; make regime 1 the one of lower mean."
            raise refuse(message, "mu1", "mu2")
        for name in ("omega", "omega1", "omega2"):
            if upper.get(name) == 0:
                raise refuse(f"{name} is held at 0, which leaves no variance; raise it.", name)
        for alpha, beta in [("alpha1", "beta1"), ("alpha2", "beta2")] * self.model.garch:
            if (least := lower[alpha] + lower[beta]) > 1 - 1e-9:
                message = f"{alpha} + {beta} is held at {least:g} or more; let it be below 1."
                raise refuse(message, alpha, beta)

    def restrictions(self) -> dict[str, tuple[float, float]]:
        """The bounds that are not the model's own."""
        return self.box.restrictions(self.model.parameters)

    def description(self) -> dict[str, Any]:
        """Everything that the estimates depend on, besides the series and the random numbers."""
        return self.model.description() | {"bounds": self.restrictions()}

    def fit(self, returns: ArrayLike, rng: np.random.Generator) -> Posterior:
        target = Target(self.model, self.box, returns)
        with announced():
            return Posterior(target, sample(target, self.model.settings, rng), rng)
