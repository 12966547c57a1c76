"""A paper's printed numbers, and the checks that are made on them alone."""
