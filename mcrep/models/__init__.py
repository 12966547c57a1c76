"""Volatility models: their parameters, simulation, likelihood and starting points."""
