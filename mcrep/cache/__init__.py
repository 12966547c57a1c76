"""Finished fits on disk: their keys and their store."""
