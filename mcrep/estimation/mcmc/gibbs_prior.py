"""The former name of `prior`, until the model imports that."""

from mcrep.estimation.mcmc.prior import MU, OMEGA, SIZE, STAY, D

__all__ = ["MU", "OMEGA", "SIZE", "STAY", "D"]
