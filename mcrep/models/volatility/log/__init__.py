"""The log family: EGARCH, FIEGARCH and HYEGARCH."""
