"""Our table against a paper: verdicts on its figures and claims, and its inconsistencies."""
