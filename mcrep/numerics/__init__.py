"""Compiled arithmetic that knows no model: SIMD lanes, fractional lags and lag polynomials."""
