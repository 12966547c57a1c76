"""Volatility recursions."""
