"""From a file's date and time columns to instants, and to the rows' order."""
