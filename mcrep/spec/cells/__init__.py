"""From a spec's grid to its cells, each a process paired with an estimator."""
