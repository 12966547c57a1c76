"""From the description of a series or a step to its key."""

import hashlib
import json
from functools import cache
from typing import Any

import numpy as np


def canonical(description: Any) -> str:
    return json.dumps(description, sort_keys=True, separators=(",", ":"))


def digest(description: Any) -> str:
    return hashlib.sha256(canonical(description).encode()).hexdigest()[:32]


@cache
def draws_fingerprint() -> str:
    """NumPy may change how it draws a distribution; fits of the old series must not be reused."""
    rng = np.random.Generator(np.random.PCG64(0))
    draws = (rng.random(20), rng.standard_normal(20), rng.standard_t(3, 20))
    return digest([f"{draw:.9g}" for draw in np.concatenate(draws)])[:8]
