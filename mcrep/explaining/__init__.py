"""The search of a spec's doubts for what produces a published table."""
