"""The statistics of a table on real data, and how near each must be to the published figure."""

from collections.abc import Callable
from typing import NamedTuple


class OfOneSample(NamedTuple):
    phrase: str  # a quantity's name follows it
    brackets: tuple[str, str]  # one that has them goes with the figure before it
    tolerance: Callable[[float], float]  # from the published figure
    rule: str  # the tolerance in words


OF_ONE_SAMPLE = {
    "estimate": OfOneSample(
        "",
        ("", ""),
        lambda printed: 0.05 * abs(printed),
        "an estimate within three printed standard errors (5% if none is printed)",
    ),
    # The Hessian, the outer product and the sandwich differ by this much on one fit.
    "std_error": OfOneSample(
        "the standard error of",
        ("(", ")"),
        lambda printed: 0.25 * abs(printed),
        "a standard error within 25%",
    ),
    "value": OfOneSample(
        "", ("", ""), lambda printed: 0.05 * abs(printed), "another figure within 5%"
    ),
    "p_value": OfOneSample(
        "the p-value of", ("[", "]"), lambda printed: 0.05, "a p-value within 0.05"
    ),
}
# Models are told apart by a small part of these.
_CRITERION = OF_ONE_SAMPLE["value"]._replace(
    tolerance=lambda printed: 0.001 * abs(printed), rule="a log-likelihood or criterion within 0.1%"
)


def judged_as(statistic: str, quantity: str) -> OfOneSample:
    criterion = statistic == "value" and quantity.removeprefix("mean_") in ("loglik", "aic", "bic")
    return _CRITERION if criterion else OF_ONE_SAMPLE[statistic]
