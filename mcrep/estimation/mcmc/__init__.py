"""The sampler of the RS-ARFIMA-GARCH models, with its kernels."""
