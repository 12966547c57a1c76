"""Running replications: their seeds, the workers, the cache and the summaries."""
