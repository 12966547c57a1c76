"""Every statistic over replications. One entry here serves tables, claims, figures and verdicts."""

import math
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Real
from typing import Literal, NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.errors import InputError, shorten, unknown
from mcrep.plugins.library import Plugins, UserError, UserFunction
from mcrep.statistics import formulas
from mcrep.statistics.draws import Averaged, Bootstrapped, Draws
from mcrep.statistics.formulas import centred, quantile, root_mean_square, share
from mcrep.statistics.spellings import SPELLINGS, fold

Need = Literal["truth", "nonzero truth", "std_errors", "intervals", "p_values", "rivals"]


class Noise(NamedTuple):
    """Of a published figure, which comes without its Monte Carlo error."""

    of_one_draw: float  # that error, times the root of the number of replications
    yardstick: float  # what a difference is large against, when the figure itself is near zero


@dataclass(frozen=True)
class Statistic:
    heading: str
    phrase: str  # a quantity's name follows it
    reduce: Callable[[Draws], Averaged | Bootstrapped]
    noise: Callable[[float, "Figure", float], Noise]  # from their figure, ours, and their SE
    needs: tuple[Need, ...] = ()
    ideal: float | None = None  # where a figure draws its rule
    rival: str | None = None  # the label of the one estimator that it is set against
    ordinal: bool = False  # it only compares estimates, so an infinite one counts

    def figure(self, draws: Draws) -> "Figure":
        with np.errstate(all="ignore"):  # wild estimates overflow, and the figure shows it
            reduced = self.reduce(draws)
            n = int(np.count_nonzero(~np.isnan(reduced.terms)))
            return Figure(*reduced.measure(), n, self, reduced.is_dominated())


class Figure(NamedTuple):
    value: float
    mcse: float
    n: int
    of: Statistic | None = None  # None on real data
    dominated: bool = False  # by a few replications
    why_none: str = ""  # if the statistic is not defined in this cell


def _of_a_mean(theirs: float, ours: Figure, their_se: float) -> Noise:
    return Noise(their_se, their_se)


def _in_proportion(theirs: float, ours: Figure, their_se: float) -> Noise:
    # No paper prints a kurtosis, so their relative error is taken to be like ours.
    return Noise(theirs * (ours.n**0.5 * ours.mcse / ours.value if ours.value else 0.5**0.5), 0.0)


def _binomial(theirs: float, ours: Figure, their_se: float) -> Noise:
    spread = math.sqrt(max(theirs * (1 - theirs), 0))
    return Noise(spread, max(spread, 0.1))


def _like_ours(theirs: float, ours: Figure, their_se: float) -> Noise:
    return Noise(ours.n**0.5 * ours.mcse, ours.n**0.5 * ours.mcse)


def _unknown_unit(theirs: float, ours: Figure, their_se: float) -> Noise:
    return Noise(ours.n**0.5 * ours.mcse, 0.0)


def _errors(draws: Draws) -> Array:
    return draws.estimates - draws.truth


_TRUTH: tuple[Need, ...] = ("truth",)
# fmt: off
PLAIN = {
    "mean": Statistic("Mean", "the mean of", lambda d: Averaged(d.estimates), _of_a_mean),
    "bias": Statistic(
        "Bias", "the bias of", lambda d: Averaged(_errors(d)), _of_a_mean, _TRUTH, 0.0),
    "abs_bias": Statistic(
        "Absolute bias", "the absolute bias of",
        lambda d: Averaged(_errors(d), np.abs, folded=True), _of_a_mean, _TRUTH),
    "relative_bias": Statistic(
        "Relative bias", "the relative bias of", lambda d: Averaged(_errors(d) / d.truth),
        _like_ours, ("truth", "nonzero truth"), 0.0),
    "median": Statistic(
        "Median", "the median of", lambda d: quantile(d.estimates, 0.5), _like_ours, ordinal=True),
    "median_bias": Statistic(
        "Median bias", "the median bias of", lambda d: quantile(_errors(d), 0.5),
        _like_ours, _TRUTH, 0.0, ordinal=True),
    "se": Statistic(
        "SE", "the SE of", lambda d: root_mean_square(centred(d.estimates)), _in_proportion),
    "variance": Statistic(
        "Variance", "the variance of", lambda d: Averaged(centred(d.estimates) ** 2),
        _in_proportion),
    "mean_se": Statistic(
        "Mean SE", "the mean SE of", lambda d: Averaged(d.std_errors + 0 * d.estimates),
        _in_proportion, ("std_errors",)),
    "model_se": Statistic(
        "Model SE", "the model SE of", lambda d: root_mean_square(d.std_errors + 0 * d.estimates),
        _in_proportion, ("std_errors",)),
    "mae": Statistic(
        "MAE", "the MAE of", lambda d: Averaged(np.abs(_errors(d))), _in_proportion, _TRUTH),
    "mse": Statistic(
        "MSE", "the MSE of", lambda d: Averaged(_errors(d) ** 2), _in_proportion, _TRUTH),
    "rmse": Statistic(
        "RMSE", "the RMSE of", lambda d: root_mean_square(_errors(d)), _in_proportion, _TRUTH),
    "frac_rej": Statistic(
        "Rejected", "the share of fits that reject a zero", formulas.t_rejections,
        _binomial, ("std_errors",), ordinal=True),
    "lowest": Statistic(
        "Lowest", "the share of series on which it has the lowest", formulas.lowest,
        _binomial, ("rivals",), ordinal=True),
    "true_value": Statistic("True", "the true value of", formulas.constant, _of_a_mean, _TRUTH),
}
# Those that take a level between 0 and 1, as in `quantile_0.05`.
_AT_A_LEVEL: dict[str, Callable[[float, str], Statistic]] = {
    "quantile": lambda level, words: Statistic(
        f"{words} quantile", f"the {words} quantile of",
        lambda d: quantile(d.estimates, level), _like_ours, ordinal=True),
    "reject": lambda level, words: Statistic(
        f"{words} rejections", f"the share of rejections at {words} by",
        lambda d: formulas.rejections(d, level), _binomial, ("p_values",), level),
    "coverage": lambda level, words: Statistic(
        f"{words} coverage", f"the coverage of {words} intervals for",
        lambda d: formulas.coverage(d, level), _binomial, ("truth", "intervals"), level,
        ordinal=True),
    "width": lambda level, words: Statistic(
        f"{words} width", f"the mean width of {words} intervals for",
        lambda d: formulas.width(d, level), _in_proportion, ("intervals",)),
}
# fmt: on
PLAIN |= {
    name: replace(_AT_A_LEVEL[name](0.95, "95%"), heading=name.title())
    for name in ("coverage", "width")
}
_EXAMPLES = ("quantile_0.05", "reject_0.05", "coverage_0.9", "share_1", "efficiency")


_LATER = ("variance", "mae", "mean_se")  # users had these names first, and may keep them


def our_spelling(name: str) -> str:
    """`se` for "S.D.", say. A name that is none of ours stays as it is."""
    spellings = {fold(ours): ours for ours in PLAIN} | SPELLINGS
    return (
        name
        if _ours(name)
        else spellings.get(fold(name), name.lower() if _ours(name.lower()) else name)
    )


def statistic_named(name: str, plugins: Plugins | None = None) -> Statistic:
    """Ours, or else a user's."""
    ours, function = _ours(name), plugins.find("statistic", name) if plugins else None
    if ours and function and name not in _LATER:
        raise InputError(f"'{name}' is a statistic of mcrep; rename yours.")
    if found := _users(function) if function else ours:
        return found
    stem = name.partition("_")[0]
    if stem in _AT_A_LEVEL:
        example = f"{stem}_{0.9 if stem in PLAIN else 0.05}"
        raise InputError(f"found {shorten(name)}; give a level between 0 and 1, as {example}.")
    known = [*PLAIN, *_EXAMPLES, *(plugins.names("statistic") if plugins else ())]
    raise InputError(unknown("statistic", name, known))


def _ours(name: str) -> Statistic | None:
    stem, _, rest = name.partition("_")
    number = float(rest) if re.fullmatch(r"-?\d*\.?\d+(e-\d+)?", rest) else math.nan
    if stem in _AT_A_LEVEL and 0 < number < 1:
        return _AT_A_LEVEL[stem](number, f"{100 * number:.10g}%")
    if stem == "share" and not math.isnan(number):
        return Statistic(
            f"Share at {rest}",
            f"the share of fits with a value of {rest} for",
            lambda draws: share(np.isclose(draws.estimates, number, 1e-14, 0), draws.estimates),
            _binomial,
            ordinal=True,
        )
    if stem == "efficiency":  # without a label, against the spec's first estimator
        words = f"Efficiency{f' against {rest}' * bool(rest)}"
        phrase = f"the e{words[1:]} for"
        return Statistic(words, phrase, formulas.efficiency, _in_proportion, ("rivals",), 1, rest)
    return PLAIN.get(name)


def _users(function: UserFunction) -> Statistic:
    name, second = function.name, next(iter(function.arguments()))

    def call(estimates: Array, truth: float) -> float:
        try:
            with warnings.catch_warnings(action="ignore"):  # each resample would repeat them
                found = function(estimates.copy(), {second: truth})
        except UserError as error:
            raise InputError(f"the statistic '{name}' failed: {error}. Correct it.") from None
        found = found.item() if isinstance(found, np.ndarray) and found.size == 1 else found
        if not isinstance(found, Real | np.bool_):
            raise InputError(f"the statistic '{name}' returned {shorten(found)}; return a number.")
        return float(found)

    def reduce(draws: Draws) -> Bootstrapped:
        return Bootstrapped(draws.estimates, lambda sample: call(sample, draws.truth))

    return Statistic(name, f"the {name} of", reduce, _unknown_unit)
