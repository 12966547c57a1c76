"""The choice of the Fourier order k, among fits of orders 0, 1, 2 and so on."""

from collections.abc import Sequence
from typing import NamedTuple

from scipy.special import chdtrc

from mcrep.estimation.fitted import FitResult

RULES = {
    "bic": "the least BIC",
    "lr": "the lowest order that a likelihood-ratio test against the highest keeps at 5%",
}


class Order(NamedTuple):
    k: int
    loglik: float
    bic: float
    p_value: float  # of the likelihood ratio against the highest order


def compare_orders(fits: Sequence[FitResult]) -> list[Order]:
    """A failed fit is no candidate, unless all failed."""
    usable = {k: fit for k, fit in enumerate(fits) if fit.status != "failed"} or {0: fits[0]}
    top = max(usable)

    def p_value(k: int) -> float:
        ratio = max(2 * (usable[top].loglik - usable[k].loglik), 0.0)
        return float(chdtrc(2 * (top - k), ratio)) if k < top else 1.0

    return [Order(k, fit.loglik, fit.bic, p_value(k)) for k, fit in usable.items()]


def chosen_order(orders: Sequence[Order], rule: str) -> int:
    if rule == "bic":
        return min(orders, key=lambda order: order.bic).k
    return next(order.k for order in orders if order.p_value > 0.05)
