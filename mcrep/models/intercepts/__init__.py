"""The ways in which the intercept omega can move with time, a file each."""
