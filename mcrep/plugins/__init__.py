"""Users' own generators, estimators and statistics.

`marks.py` names them, `library.py` finds them for a run, and `calls.py` calls them. Their code keys
the cache: by its text for a plugin file (`files.py`), and by a hash of the objects for a notebook,
which has no text (`interactive.py`). `revisions.py` adds those of our numerics that the code calls.
"""
