"""What the figures of any printed row must satisfy, whatever study they come from."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

from mcrep.spec.published import Printed

Figures = Mapping[str, Printed]  # of one row, by statistic
_SHARES = ("frac_rej", "lowest", "coverage", "reject", "share", "p_value")
_SIZES = ("se", "rmse", "mse", "mae", "abs_bias", "model_se", "mean_se", "variance", "width")


class Span(NamedTuple):
    """The sizes that round to a printed figure."""

    low: float
    high: float


def _size(row: Figures, statistic: str) -> Span | None:
    if not (printed := row.get(statistic)) or not printed.text:
        return None
    size, half = abs(printed.value), printed.last_digit * (0.5 + 1e-9)
    return Span(max(size - half, 0.0), size + half)


def _root_mse(row: Figures, statistic: str) -> Span | None:
    size = _size(row, statistic) if statistic in ("rmse", "mse") else None
    return Span(*map(math.sqrt, size)) if size and statistic == "mse" else size


def follows_from_bias_and_se(row: Figures, statistic: str, replications: int) -> bool:
    """Whether it is an RMSE or an MSE with mse = bias^2 + se^2, for either divisor of the SE."""
    bias, se, root = _size(row, "bias"), _size(row, "se"), _root_mse(row, statistic)
    if not (bias and se and root):
        return False
    least = math.hypot(bias.low, se.low * math.sqrt(1 - 1 / replications))
    # A figure may have been cut off and not rounded, or made from the others after rounding.
    # Many programs print five significant digits, to which a table may add zeros.
    slack = max((root.high - root.low) / 2, 5e-5 * root.high)
    return least - slack <= root.high and root.low <= math.hypot(bias.high, se.high) + slack


def _unequal(statistic: str) -> Callable[[Figures, int], dict[str, Printed] | None]:
    def faulty(row: Figures, replications: int) -> dict[str, Printed] | None:
        names = ("bias", "se", statistic)
        if not all(_size(row, name) for name in names):
            return None
        sound = follows_from_bias_and_se(row, statistic, replications)
        return {} if sound else {name: row[name] for name in names}

    return faulty


def _disordered(row: Figures, replications: int) -> dict[str, Printed] | None:
    """|bias| <= mae <= rmse."""
    sizes = {
        name: _root_mse(row, name) or _size(row, name) for name in ("bias", "mae", "rmse", "mse")
    }
    pairs = [
        (small, large, first.low > second.high)
        for small in ("bias", "mae")
        for large in ("mae", "rmse", "mse")
        if small != large and (first := sizes[small]) and (second := sizes[large])
    ]
    return {n: row[n] for *names, bad in pairs if bad for n in names} if pairs else None


def _outside(
    stems: tuple[str, ...], most: float
) -> Callable[[Figures, int], dict[str, Printed] | None]:
    def faulty(row: Figures, replications: int) -> dict[str, Printed] | None:
        own = {n: p for n, p in row.items() if p.text and n.rstrip("_.-0123456789") in stems}
        return {n: p for n, p in own.items() if not 0 <= p.value <= most} if own else None

    return faulty


class Rule(NamedTuple):
    says: str  # of a table that breaks it
    what: str  # after a count of rows
    # A row's figures that break it, from the row and the paper's replications; None if it has none.
    faulty: Callable[[Figures, int], dict[str, Printed] | None]


RULES = (
    Rule(
        "Printed RMSEs contradict the biases and SEs beside them.",
        "rows break RMSE^2 = bias^2 + SE^2 beyond rounding",
        _unequal("rmse"),
    ),
    Rule(
        "Printed MSEs contradict the biases and SEs beside them.",
        "rows break MSE = bias^2 + SE^2 beyond rounding",
        _unequal("mse"),
    ),
    Rule(
        "Printed errors are smaller than the figures beside them allow.",
        "rows break |bias| <= MAE <= RMSE beyond rounding",
        _disordered,
    ),
    Rule(
        "Printed shares lie outside [0, 1].",
        "rows have a share or a p-value outside [0, 1]",
        _outside(_SHARES, 1.0),
    ),
    Rule(
        "Printed spreads are negative.",
        "rows have a negative SE, RMSE or the like",
        _outside(_SIZES, math.inf),
    ),
)
