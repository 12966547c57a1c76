"""Checks of a published table against its own arithmetic."""

import math
from collections.abc import Callable, Iterator

from mcrep import shipped
from mcrep.comparison import arithmetic, plausibility
from mcrep.comparison.contents import CheckedInconsistency
from mcrep.comparison.printed_rows import Found, PrintedRows, tally
from mcrep.errors import InputError, under, unknown
from mcrep.spec.cells.selection import Selector, check_selector, selects
from mcrep.spec.form.report_schema import Inconsistency
from mcrep.spec.form.schema import Published, Spec
from mcrep.spec.published import Printed, PublishedTable, Row
from mcrep.text import literal

_SLACK = 1e-9  # for binary fractions
_MOST_EXAMPLES = 5


def inconsistencies(spec: Spec) -> list[CheckedInconsistency]:
    """The checks that any table gets, if it fails them, and then those that its spec asks for."""
    found = list(_arithmetic(spec, spec.published)) if spec.published else []
    for i, entry in enumerate(spec.inconsistencies):
        with under("inconsistencies", i):
            tallies, worked = _checked(entry, spec)
        found.append(
            CheckedInconsistency(says=literal(entry.says).plain, tallies=tallies, arithmetic=worked)
        )
    return found


def _arithmetic(spec: Spec, published: Published) -> Iterator[CheckedInconsistency]:
    rows, count = PublishedTable(published).rows(), published.replications or spec.replications
    subject = PrintedRows(Inconsistency(says="arithmetic"), rows, published, spec)
    for rule in arithmetic.RULES:
        checked = [(row, f) for row in rows if (f := rule.faulty(row.figures, count)) is not None]
        if faulty := [(row, figures) for row, figures in checked if figures]:
            row, figures = faulty[0]
            printed = ", ".join(f"{name} {figure.text}" for name, figure in figures.items())
            yield CheckedInconsistency(
                says=rule.says,
                tallies=[tally([bool(figures) for _, figures in checked], rule.what)],
                arithmetic=[f"{subject.label(row)}: {printed}."],
                arithmetic_fault=True,
            )


def _checked(entry: Inconsistency, spec: Spec) -> Found:
    if entry.check is None:
        return [], []
    if (published := spec.published) is None:
        raise InputError("a check is made on a published table; add the key 'published'.", "check")
    subject = PrintedRows(entry, _rows(published, entry.where, "where"), published, spec)
    tallies, worked = _CHECKS[entry.check](subject)
    if not (tallies := [count for count in tallies if count.total]):
        raise InputError(f"{published.name} prints nothing for this check; remove it.", "check")
    return tallies, worked


def _rows(table: Published | str, selector: Selector, key: str) -> list[Row]:
    if isinstance(table, str) and table not in (tables := shipped.published_tables()):
        raise InputError(unknown("table", table, tables), "table")
    rows = PublishedTable(table).rows()
    with under(key):
        check_selector(selector, [row.keys for row in rows])
    return [row for row in rows if selects(selector, row.keys)]


def _range(subject: PrintedRows) -> Found:
    """A variable on [a, b] with mean m has a variance of at most (m - a)(b - m)."""
    name, (low, high) = subject.entry.of, subject.entry.between
    count, hits, examples = subject.published.replications, [], []
    divisor = math.sqrt(1 - 1 / count) if count else 1.0  # the SE may have had n - 1
    for row, (bias, se) in subject.having("bias", "se"):
        if row.keys["parameter"] != name or not isinstance(truth := row.keys.get(name), float):
            continue
        mean, rounding = truth + bias.value, bias.last_digit / 2
        kindest = min(max((low + high) / 2, mean - rounding), mean + rounding)
        room = (kindest - low) * (high - kindest)
        hits.append(room < max((se.value - se.last_digit / 2) * divisor, 0) ** 2)
        if hits[-1]:
            cause = f"which is outside [{low:g}, {high:g}]"
            if low <= mean <= high:
                most = math.sqrt((mean - low) * (high - mean))
                cause = (
                    f"so the SE is at most sqrt(({mean:.4f} - {low:g})({high:g} - {mean:.4f})) = "
                    f"{most:.4f}, and {se.text} is printed"
                )
            examples.append(
                f"{subject.label(row)}: the mean is {truth:g} + {bias.text} = {mean:.4f}, {cause}."
            )
    what = f"cells have a mean or an SE that no variable on [{low:g}, {high:g}] can have"
    return [tally(hits, what)], examples[:1]


def _rmse(subject: PrintedRows) -> Found:
    sums, smaller, examples = [], [], []
    for row, (bias, rmse, se) in subject.having("bias", "rmse", "se"):
        other = bias.value**2 + se.value
        rounding = (rmse.last_digit + se.last_digit) / 2 + abs(bias.value) * bias.last_digit
        sums.append(abs(rmse.value - other) <= rounding + _SLACK)
        smaller.append(rmse.value < abs(bias.value))
        if smaller[-1] and sums[-1]:
            examples.append(
                f"{subject.label(row)}: bias {bias.text} and SE {se.text} give an RMSE of "
                f"{math.hypot(bias.value, se.value):.3f}; bias^2 + SE is {other:.3f}, "
                f"and {rmse.text} is printed."
            )
    tallies = [
        tally(sums, "legible rows have an RMSE equal to bias^2 + SE, within rounding"),
        tally(smaller, "legible rows have an RMSE below the absolute bias"),
    ]
    return tallies, examples[:1]


def _criteria(subject: PrintedRows) -> Found:
    """AIC = 2k - 2L and BIC = k ln(n) - 2L, for a whole number k of parameters and n points."""
    cells = subject._replace(rows=[row._replace(keys=row.cell) for row in subject.rows])
    fits: dict[str, dict[str, Printed]] = {}
    for row, (value,) in subject.having("value"):
        fits.setdefault(cells.label(row._replace(keys=row.cell)), {})[row.keys["parameter"]] = value
    points, no_count, other_size, examples = subject.entry.points, [], [], []
    for label, fit in fits.items():
        if not {"loglik", "aic", "bic"} <= fit.keys():
            continue
        loglik, aic, bic = fit["loglik"], fit["aic"], fit["bic"]
        count, slack = aic.value / 2 + loglik.value, aic.last_digit / 4 + loglik.last_digit / 2
        whole = range(max(math.ceil(count - slack - _SLACK), 1), int(count + slack + _SLACK) + 1)
        no_count.append(not whole)
        worked = f"{label}: AIC {aic.text} and L {loglik.text} give k = AIC/2 + L = {count:.2f}"
        if whole and points:
            penalty, slack = bic.value + 2 * loglik.value, bic.last_digit / 2 + loglik.last_digit
            other_size.append(all(abs(k * math.log(points) - penalty) > slack for k in whole))
            power = penalty / whole[-1]
            worked += (
                f"; with k = {whole[-1]}, BIC {bic.text} gives ln n = (BIC + 2L)/k = {power:.2f}"
            )
            worked += f", or {math.exp(power):,.0f} points" if power < 20 else ""
        examples.append(worked + ".")
    tallies = [
        tally(no_count, "fits have an AIC that no whole number k of parameters gives"),
        tally(
            other_size, f"fits with a whole k have a BIC that {points or 0:,} points do not give"
        ),
    ]
    return tallies[bool(other_size) and not any(no_count) :], examples[:_MOST_EXAMPLES]


def _replications(subject: PrintedRows) -> Found:
    """Shares are counts over n, and rmse^2 = bias^2 + se^2 (n - 1)/n if the SE has n - 1."""
    stated, used = subject.entry.stated or 0, subject.published.replications
    shares = [(row, s) for row, (s,) in subject.having("frac_rej") if 0 < s.value < 1]
    trios = list(subject.having("bias", "rmse", "se"))
    what = f"rejection shares between 0 and 1 are a count out of {stated}"
    tallies = [tally([_is_count(share, stated) for _, share in shares], what)]
    examples = []
    if used and used != stated:
        sizes = range(used, used * 9 // 10 - 1, -1)  # a few fits may have been left out
        bases = [next((n for n in sizes if _is_count(share, n)), 0) for _, share in shares]
        what = f"rejection shares between 0 and 1 are a count out of {sizes[-1]} to {used}"
        tallies.append(tally([base > 0 for base in bases], what))
        examples = [
            f"{subject.label(row)}: the share {share.text} is {round(share.value * n)}/{n}."
            for (row, share), n in zip(shares, bases, strict=True)
            if n and not _is_count(share, stated)
        ]
    for n in dict.fromkeys((stated, used or stated)):
        what = f"rows have RMSE^2 = bias^2 + SE^2 (n - 1)/n with n = {n}, within rounding"
        tallies.append(tally([_fits_size(trio, n) for _, trio in trios], what))
    return tallies, examples[:1]


def _is_count(share: Printed, size: int) -> bool:
    return abs(round(share.value * size) / size - share.value) <= share.last_digit / 2 + _SLACK


def _fits_size(trio: list[Printed], size: int) -> bool:
    bias, rmse, se = trio
    implied = math.hypot(bias.value, se.value * math.sqrt(1 - 1 / size))
    return abs(rmse.value - implied) <= (bias.last_digit + rmse.last_digit + se.last_digit) / 2


def _signs(subject: PrintedRows) -> Found:
    errors = [(row, error) for row, (error,) in subject.having("std_error")]
    examples = [f"{subject.label(row)}: {error.text}." for row, error in errors if error.value < 0]
    hits = [error.value < 0 for _, error in errors]
    return [tally(hits, "standard errors have a minus sign")], examples[:1]


def _repeats(subject: PrintedRows) -> Found:
    there = {
        (row.keys["parameter"], statistic): figure
        for row in _rows(subject.entry.table, subject.entry.there, "there")
        for statistic, figure in row.figures.items()
    }
    hits, pairs = [], []
    for row in subject.rows:
        for statistic, figure in row.figures.items():
            if other := there.get((row.keys["parameter"], statistic)):
                hits.append(figure.value == other.value)
                pairs.append(f"{row.keys['parameter']} is {figure.text} and {other.text}")
    what = "figures that both tables print are equal"
    return [tally(hits, what)], [f"Here and there, {'; '.join(pairs)}."]


_CHECKS: dict[str, Callable[[PrintedRows], Found]] = {
    "range": _range,
    "rmse": _rmse,
    "criteria": _criteria,
    "replications": _replications,
    "signs": _signs,
    "repeats": _repeats,
    "follows": plausibility.follows,
    "shrinks": plausibility.shrinks,
    "information": plausibility.information,
    "scatter": plausibility.scatter,
}
