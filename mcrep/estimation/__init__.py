"""Fitting a model to one series, by maximum likelihood or by MCMC."""
