"""The functions that `import mcrep` offers. Those of one series load without a study's code."""
