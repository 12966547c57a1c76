"""Figures set against the published ones, and laid out as tables."""
