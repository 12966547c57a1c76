"""Distributions of the errors z, with mean zero and variance one, a file each."""
