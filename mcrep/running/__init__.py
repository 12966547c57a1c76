"""From a study to stored records: its plan, seeds, steps and workers."""
