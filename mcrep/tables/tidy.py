"""The CSVs: one number a row, and nothing that changes from run to run."""

import csv
import io
import math
from collections.abc import Sequence
from typing import Any, TextIO

from mcrep.spec.published import PublishedTable
from mcrep.spec.study import Study
from mcrep.spec.table_plan import added_keys, varying
from mcrep.study import replications
from mcrep.tables.lines import Line
from mcrep.text import spelt

_COLUMNS = ("model", "parameter", "statistic", "value", "mcse", "n", "published", "z", "verdict")


def tidy_csv(study: Study, lines: Sequence[Line]) -> str:
    header, rows = tidy_rows(study, lines)
    buffer, labels = io.StringIO(), header.index("statistic")
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(map(inert, header))
    writer.writerows([*map(inert, row[:labels]), *row[labels:]] for row in rows)
    return buffer.getvalue()


def tidy_rows(study: Study, lines: Sequence[Line]) -> tuple[list[str], list[list[Any]]]:
    """The header and the rows. Labels are as the spec has them, and figures are their digits."""
    keys, published, rows = _key_columns(study), study.spec.published, []
    implied = published is not None and published.rmse == "from-bias-and-se"
    for line in lines:
        value, mcse, n = line.figure[:3]
        row: list[Any] = [line.cell.facts.get(key, "") for key in (*keys, "model")]
        row += [line.parameter, line.statistic, _digits(value, 12), _digits(mcse, 6), n]
        row += [line.printed, _digits(line.z, 6), line.verdict]
        if implied:
            row.append(line.printed if line.implied is None else _digits(line.implied, 6))
        rows.append(row)
    return header_of(keys, [*_COLUMNS, *["compared_with"] * implied]), rows


def write_replications(found: replications.Replications, file: TextIO) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(map(inert, header_of(found.keys, replications.COLUMNS)))
    # Only NaN differs from itself.
    writer.writerows([inert(x) if x == x else "" for x in row] for row in found.rows())


def header_of(keys: Sequence[str], columns: Sequence[str]) -> list[str]:
    """A grid key with the name of one of our columns, such as `n`, becomes `grid_n`."""

    def free(name: str, taken: Sequence[str]) -> str:
        return free(f"grid_{name}", [*keys, *columns]) if name in taken else name

    return [*(free(key, columns) for key in keys), *columns]


def _key_columns(study: Study) -> list[str]:
    cells = study.all_cells
    grid = [key for key in dict.fromkeys(k for c in cells for k in c.keys) if key != "model"]
    added = added_keys(study.entries)
    if study.spec.published and study.spec.published.table:
        keys = PublishedTable(study.spec.published.table).keys
        return keys + [key for key in varying(grid, cells, keys) + added if key not in keys]
    return varying(["dgp"], cells) + [key for key in grid if key != "dgp"] + added


def _digits(value: float, count: int) -> str:
    return "" if math.isnan(value) else f"{value:z.{count}g}"


def inert(label: Any) -> Any:
    """A spreadsheet would run a label that starts like a formula."""
    runs = isinstance(label, str) and label.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{label}" if runs else spelt(label) if isinstance(label, bool) else label
