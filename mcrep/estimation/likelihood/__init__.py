"""Maximum likelihood for any model: the search, the status and the standard errors."""
