"""From a YAML file to validated, frozen cells."""
