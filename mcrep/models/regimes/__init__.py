"""Regime schemes: how one recursion, or two, give the density of each return."""
