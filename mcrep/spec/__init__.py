"""From a YAML file to validated cells, and to what the table shows of each."""
