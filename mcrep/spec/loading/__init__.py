"""From a file or a dict to a checked spec, with its readings, doubts and published table."""
