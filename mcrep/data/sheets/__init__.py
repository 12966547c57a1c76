"""From a file's bytes to the header and the rows of its table."""
