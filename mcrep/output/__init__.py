"""Rendering. Nothing here fits, tests or judges."""
