"""The outcome of one step on one replication."""

from collections.abc import Mapping
from typing import NamedTuple

STATUSES = ("converged", "boundary", "stalled", "failed", "stopped", "warned")


class Record(NamedTuple):
    status: str
    values: Mapping[str, float]
    message: str = ""  # why it failed, and any notes and warnings, one a line
    seconds: float = 0.0  # of processor time
