"""Where batches run: worker processes on this machine, or a cluster's."""
