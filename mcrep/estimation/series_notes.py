"""Signs that a series is not what a volatility model expects, each as a note for its fit."""

from collections.abc import Callable, Iterator

import numpy as np

from mcrep.arrays import Array, mean

_LONG_RUN, _MANY = 10, 0.1  # equal returns in a row, and zeros as a share


def about_the_series(
    returns: Array, typical: float, has_mean: bool, persistent_mean: bool
) -> Iterator[str]:
    """`typical` is the usual distance of a return from the median."""
    changes, centre, low = returns[1:] - returns[:-1], mean(returns), returns[returns.argmin()]
    deviations = returns - centre
    # For a random walk this ratio is near zero, and for returns near two.
    wanders = mean(changes * changes) < 0.1 * mean(deviations * deviations)
    gross = low > 0 and any(abs(centre - one) < 0.1 * one > 0.5 * typical for one in (1, 100))
    if wanders and (low > 0 or not persistent_mean):
        yield (
            "The series looks like prices, not returns: each value is close to the one before. "
            "Fit 100 * np.diff(np.log(prices)), or read the file with read_returns."
        )
    elif gross:
        yield (
            f"The series looks like gross returns: all are positive, around {centre:.4g}. "
            "Take their logarithm, or subtract the level at which a price is unchanged."
        )
    elif not has_mean and abs(centre) > typical and abs(np.median(returns)) > typical:
        yield (
            f"The series is not centred on zero: its mean is {centre:.4g}, which a model without "
            "a mean takes for volatility. Check that these are returns, and set mean to constant."
        )
    if not (changes.all() and returns.all()):
        yield from _unchanged(returns, changes)


def about_an_outlier(
    returns: Array, typical: float, variance: Callable[[], Array]
) -> Iterator[str]:
    """A return that dwarfs the others, and that the fitted `variance` did not foresee."""
    sizes = np.abs(returns - mean(returns))
    if sizes[at := int(sizes.argmax())] > 100 * typical and np.sum(sizes > sizes[at] / 10) == 1:
        squares = sizes**2 / variance()
        if squares[at] > 0.5 * squares.sum():
            yield (
                f"One return dwarfs the rest: number {at + 1:,} is {returns[at]:.4g}, where "
                f"{typical:.2g} is usual. Check it against the source, since it can rule the fit."
            )


def _unchanged(returns: Array, changes: Array) -> Iterator[str]:
    edges = np.concatenate(([0], np.flatnonzero(changes) + 1, [returns.size]))
    longest = int(np.diff(edges).argmax())
    if (run := edges[longest + 1] - (start := edges[longest])) >= _LONG_RUN:
        yield (
            f"The price was unchanged for a long run: {run:,} returns from number {start + 1:,} "
            f"are all {'zero' if returns[start] == 0 else 'equal'}, as in a trading halt. A fit "
            "chases such a run with a variance near zero, so remove it and fit again."
        )
    if (share := float(np.mean(returns == 0))) >= _MANY:
        yield (
            f"Many returns are exactly zero: {share:.0%} of them, which no continuous distribution "
            "gives, so the tails' estimate is distorted. Use longer periods, or drop idle days."
        )
