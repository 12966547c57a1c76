"""Nyblom's (1989) test that a fit's parameters are constant over the sample."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mcrep.arrays import checked_series
from mcrep.diagnostics.inputs import TestResult
from mcrep.errors import InputError


@dataclass(frozen=True)
class NyblomResult(TestResult):
    """`statistic`, `p_value` and `critical_5pct` are those of the joint test."""

    critical_5pct: float
    individual: tuple[float, ...]


def nyblom(scores: ArrayLike) -> NyblomResult:
    """`scores` has a row for each observation and a column for each estimated parameter."""
    from scipy.optimize import brentq  # slow to import, and most runs do without it

    table = np.asarray(scores)
    if table.ndim != 2 or not 0 < table.shape[1] < table.shape[0]:
        raise InputError(
            f"the scores have shape {table.shape}; pass a row for each observation "
            "and a column for each parameter, with more rows than columns."
        )
    n, k = table.shape
    g = np.column_stack([checked_series(table[:, j], f"scores in column {j}", 2) for j in range(k)])
    g /= np.linalg.norm(g, axis=0)
    # An orthonormal basis gives G' V^-1 G without squaring the condition number.
    basis, spread, _ = np.linalg.svd(g, full_matrices=False)
    if spread[-1] < 1e-10:
        raise InputError(
            "one column of the scores is a combination of the others, so a parameter is not "
            "identified; fix that parameter and leave its column out."
        )
    joint = float(np.sum(np.cumsum(basis, axis=0) ** 2)) / n
    individual = np.mean(np.cumsum(g, axis=0) ** 2, axis=0)
    critical = brentq(lambda x: upper_tail(x, k) - 0.05, k / 6, k + 1)
    return NyblomResult(joint, upper_tail(joint, k), critical, tuple(individual.tolist()))


def upper_tail(statistic: float, k: int) -> float:
    """The chance, to 1e-12, that k squared Brownian bridges integrate to more than `statistic`."""
    out_of_reach = k + 10
    if statistic > out_of_reach:
        return 0.0
    # Gil-Pelaez's inversion, by the midpoint rule, of the characteristic function (z/sin z)^(k/2).
    step = np.pi / out_of_reach
    t = np.arange(step / 2, 5000 / k, step)
    iz = 1j * np.sqrt(2j * t)
    logarithm = np.log(-2 * iz) + iz - np.log1p(-np.exp(2 * iz))  # this form stays on one branch
    terms = np.exp(k / 2 * logarithm - 1j * t * statistic).imag / t
    return float(np.clip(0.5 + step / np.pi * np.sum(terms), 0, 1))
