"""The CSVs' rows as DataFrames. They are built from values, so that no label is reinterpreted."""

import math
from collections.abc import Collection, Iterable, Sequence
from itertools import islice
from typing import Any

import pandas as pd

from mcrep.spec.study import Study
from mcrep.study import replications
from mcrep.tables.lines import Line
from mcrep.tables.tidy import header_of, tidy_rows
from mcrep.text import spelt


def table_frame(study: Study, lines: Sequence[Line]) -> pd.DataFrame:
    header, rows = tidy_rows(study, lines)
    figures = {*header[header.index("value") :]} - {"n", "verdict"}
    return _frame(header, rows, figures)


def replications_frame(found: replications.Replications) -> pd.DataFrame:
    frame = _frame(header_of(found.keys, replications.COLUMNS), found.rows(), ())
    # It is text even if no fit has one.
    frame["message"] = pd.Series(frame["message"].astype(object), dtype=str)
    return frame


def _frame(header: list[str], rows: Iterable[list[Any]], figures: Collection[str]) -> pd.DataFrame:
    columns: dict[str, list[Any]] = {name: [] for name in header}
    rest = iter(rows)
    while batch := list(islice(rest, 10_000)):
        for name, values in zip(header, zip(*batch, strict=True), strict=True):
            columns[name] += [float(x or "nan") for x in values] if name in figures else values
    return pd.DataFrame({name: _column(columns.pop(name)) for name in header})


def _column(values: list[Any]) -> "pd.Series[Any]":
    """Empty text is a missing value. Beside text, a number is text too."""
    has_text = any(isinstance(value, str) and value for value in values)
    return pd.Series([math.nan if x == "" else spelt(x) if has_text else x for x in values])
