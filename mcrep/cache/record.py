"""The outcome of one step on one replication."""

from collections.abc import Mapping
from typing import NamedTuple

STATUSES = ("converged", "boundary", "stalled", "failed")


class Record(NamedTuple):
    status: str
    values: Mapping[str, float]
    message: str = ""  # why it failed, if an error said so
    seconds: float = 0.0  # of processor time
