"""Finished fits on disk: their keys, their store, and which of them are outdated."""
