"""From a file's bytes to the cells of one series and of its dates."""
