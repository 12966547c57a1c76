"""From a spec's `data` block to the series that it names, or to a stand-in for it."""

import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from mcrep.arrays import Array, checked_series
from mcrep.errors import InputError, under
from mcrep.spec.form.schema import SeriesBlock, Span, StandIn

if TYPE_CHECKING:
    from mcrep.data.reading import Column


@dataclass(frozen=True, eq=False)
class Observed:
    title: str  # of the series that was read
    stands_in_for: str | None
    values: Array
    times: Array | None  # local time, of each block's last point
    realised: Array  # the sum of squared returns in each block
    origin: dict[str, Any]  # where the values came from, for the record beside a table
    notes: tuple[str, ...] = ()  # what the reader decided, and what is implausible in the span

    def description(self) -> dict[str, Any]:
        return {"values": _checksum(self.values.astype("<f8").tobytes())}


def observe(block: SeriesBlock, folder: Path) -> Observed:
    from mcrep.data.reading import read_column  # simulations need not wait for pandas
    from mcrep.data.stand_ins import packaged_prices

    wanted = block.name or block.file
    if (path := folder / block.file).exists():
        return _prepared(read_column(path, **block.reading), block, block, wanted, None)
    for i, other in enumerate(block.stand_in):
        with under("stand_in", i):
            if other.package:
                title, column = packaged_prices(other.package)
                return _prepared(column, block, other, other.name or title, wanted)
            if (folder / other.file).exists():
                column = read_column(folder / other.file)
                return _prepared(column, block, other, other.name or other.file, wanted)
    raise InputError(f"there is no {path}; pass the folder of {block.file} with --data.", "file")


def _prepared(
    column: "Column", block: SeriesBlock, span: Span, title: str, stands_in_for: str | None
) -> Observed:
    from mcrep.data.plausibility import plausibility_notes

    values, times, missing = _within(column, span, carry=block.holidays == "carry")
    notes = (*column.decisions, *plausibility_notes(column.kind, values, times))
    if block.use == "prices" and column.kind != "prices":
        raise InputError(f"{column.path} holds returns, not prices; use those.", "use")
    packaged = isinstance(span, StandIn) and span.package
    origin = {
        "file": column.path.name,
        "sha256": _checksum(column.values.tobytes() if packaged else column.path.read_bytes()),
        "column": column.name,
        "first": None if times is None else _date(times[0]),
        "last": None if times is None else _date(times[-1]),
        "carried" if block.holidays == "carry" else "dropped": missing,
    }
    if column.kind == "prices" and block.use != "prices":
        values, times = 100 * np.diff(np.log(values)), None if times is None else times[1:]
    start, end = _whole_blocks(values.size, block)
    blocks = values[start:end].reshape(-1, block.block)
    values = blocks[:, -1] if block.use == "prices" else blocks.sum(axis=1)
    values = checked_series(np.abs(values) if block.use == "absolute" else values, "points", 10)
    times = None if times is None else times[start + block.block - 1 : end : block.block]
    origin |= {"points": values.size}
    return Observed(title, stands_in_for, values, times, (blocks**2).sum(axis=1), origin, notes)


def _whole_blocks(size: int, block: SeriesBlock) -> tuple[int, int]:
    """Where the blocks start and end. Without `skip`, they end with the series."""
    if (skip := block.skip) is None:
        return size % block.block, size
    if skip >= size:
        raise InputError(f"the series has only {size:,} points; leave out fewer.", "skip")
    return skip, size - (size - skip) % block.block


def _within(column: "Column", span: Span, carry: bool) -> tuple[Array, Array | None, int]:
    """The values and times in the span, and the number of its rows that had no value."""
    if column.times is None or column.missing_times is None:
        if span.first or span.last or carry:
            raise InputError(f"{column.path} has no dates; add them, or drop the keys about dates.")
        return column.values, None, column.dropped
    times, holidays = (t.tz_localize(None).to_numpy() for t in (column.times, column.missing_times))
    values = column.values
    if carry:
        holidays = np.sort(holidays[holidays > times[0]])
        after = np.searchsorted(times, holidays)
        filling = values[after - 1] if column.kind == "prices" else 0.0
        values, times = np.insert(values, after, filling), np.insert(times, after, holidays)
    if (kept := on_days(times, span.first, span.last)).sum() < 2:
        raise InputError(
            f"{column.path} runs from {column.first} to {column.last}, outside the span asked for; "
            "change `first` and `last`, or the file."
        )
    return values[kept], times[kept], int(on_days(holidays, span.first, span.last).sum())


def on_days(times: Array, first: str | None, last: str | None) -> Array:
    """Which times fall on the days from `first` to `last`."""
    days = times.astype("datetime64[D]")
    return np.asarray(
        (days >= np.datetime64(first or "0001")) & (days <= np.datetime64(last or "9999"))
    )


def _date(time: Any) -> str:
    return str(np.datetime_as_string(time, unit="D"))


def _checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
