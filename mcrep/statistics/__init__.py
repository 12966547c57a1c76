"""What each statistic is: its formula and its Monte Carlo error."""
