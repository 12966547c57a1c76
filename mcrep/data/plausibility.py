"""Signs that the values read are not the series that the user has in mind."""

import numpy as np

from mcrep.arrays import Array
from mcrep.data.cells.numerals import Floats, persistence
from mcrep.data.cells.shapes import Mask

_SURE_CODES = (-99.99, -999, -9999)
_NINES = np.array([99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.99, 99_999, 999_999])
_LIKELY_CODES = (-44, -55, -66, -77, -88, *_NINES, *-_NINES)


def missing_codes(returns: Floats) -> Mask:
    """Numbers that stand for a missing return. Most count only if far beyond all the others."""
    likely = np.isin(returns, _LIKELY_CODES)
    others = np.abs(returns[~likely & ~np.isnan(returns)])
    far = np.abs(returns) > 3 * (others.max() if len(others) else np.inf)
    return np.asarray(np.isin(returns, _SURE_CODES) | (likely & far))


def plausibility_notes(kind: str, values: Floats, times: Array | None) -> list[str]:
    """Notes on what is implausible in a series, oldest first."""
    found = []
    if kind == "prices":
        moves = np.diff(np.log(values), prepend=np.log(values[0]))
        if persistence(values) < 0.6:
            found.append("the values scatter rather than wander, so they may not be prices")
        elif len(values) >= 50 and (moves.min() >= 0 or moves.max() <= 0):
            found.append("the values never change direction, so they may not be prices")
    else:
        moves = values
        if persistence(values) > 0.9 or (len(values) >= 50 and values.min() >= 0):
            found.append("the values wander or are never negative, so they may not be returns")
    sizes = np.abs(moves)
    usual = np.quantile(sizes, 0.9, method="lower")
    far = sizes > (max(0.25, 8 * usual) if kind == "prices" else 25 * usual or np.inf)
    if far.any() and len(values) >= 20:
        at = int(sizes.argmax())
        where = f"at value {at + 1:,}" if times is None else f"on {_day(times[at])}"
        what, cause = f"the return {values[at]:g}", "a code or a slip"
        if kind == "prices":
            what, cause = f"the move from {values[at - 1]:g} to {values[at]:g}", "a split or a slip"
        more = f" (as {'is' if far.sum() == 2 else 'are'} {far.sum() - 1:,} more)" * int(
            far.sum() > 1
        )
        found.append(f"{what} {where} is far out of line{more} and may be {cause}")
    if times is not None and len(times) >= 20:
        steps = np.diff(times) / np.timedelta64(1, "D")
        if steps[at := int(steps.argmax())] > max(30, 10 * np.median(steps)):
            found.append(f"no value lies between {_day(times[at])} and {_day(times[at + 1])}")
        if times[-1] > np.datetime64("today") + np.timedelta64(366, "D"):
            found.append("the dates run into the future")
    return found


def contradictions(prices: Floats, returns: Floats) -> Mask:
    """Where returns that otherwise follow the prices depart from them, as at a split."""
    moves = np.diff(np.log(prices), prepend=np.nan)
    for stated in (returns, returns / 100):
        with np.errstate(invalid="ignore", divide="ignore"):  # they may be simple or log returns
            gaps = np.fmin(np.abs(moves - stated), np.abs(moves - np.log1p(stated)))
        known = np.isfinite(gaps) & (moves != 0)
        if known.any() and np.median(gaps[known] / np.abs(moves[known])) < 0.3:
            return np.asarray(gaps > 0.1)
    return np.zeros(len(prices), dtype=bool)


def _day(time: np.datetime64) -> str:
    return str(np.datetime_as_string(time, unit="D"))
