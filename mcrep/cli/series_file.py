"""A series as a CSV file that `mcrep fit` reads."""

import csv
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from mcrep.errors import InputError
from mcrep.files import replacing
from mcrep.models.model import Simulation


def write_series(path: Path, series: Any) -> None:
    with replacing(path) as file:
        print_series(file, series)


def print_series(file: TextIO, series: Any) -> None:
    columns = _columns(series)
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(["t", *columns])
    writer.writerows(
        (t, *row) for t, row in enumerate(zip(*columns.values(), strict=True), start=1)
    )


def _columns(series: Any) -> dict[str, list[Any]]:
    if isinstance(series, Simulation):
        parts = {"return": series.returns, "variance": series.variance, "regime": series.regimes}
        return {name: part.tolist() for name, part in parts.items() if part is not None}
    try:
        values = np.asarray(series, dtype=float)
        values = values.T if isinstance(series, tuple) else values  # a tuple holds columns
        if values.ndim not in (1, 2):
            raise ValueError
    except (TypeError, ValueError):
        raise InputError("this series is no column or table of numbers; drop --save.") from None
    if values.ndim == 1:
        return {"return": values.tolist()}
    return {f"x{i}": column for i, column in enumerate(values.T.tolist(), start=1)}
