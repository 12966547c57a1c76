"""The keys that a spec may have, and the kind of value that each takes."""
