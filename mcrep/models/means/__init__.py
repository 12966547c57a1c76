"""Means of the returns, a file each."""
