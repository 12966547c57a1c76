"""From stored records to statistics, and to verdicts on published figures and claims."""
