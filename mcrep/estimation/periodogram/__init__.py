"""Estimators of d from the periodogram."""
