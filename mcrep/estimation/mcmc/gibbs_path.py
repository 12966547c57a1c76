"""The former name of `path_density`, until the model imports that."""

from mcrep.estimation.mcmc.path_density import garch_shocks

__all__ = ["garch_shocks"]
