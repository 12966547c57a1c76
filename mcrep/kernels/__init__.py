"""Compiled loops over arrays. They validate nothing: their callers do."""
