"""Run a study's replications until they are precise enough, and summarise them."""
