"""The level family: GARCH, FIGARCH and HYGARCH."""
