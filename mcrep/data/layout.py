"""Where the table starts among the first rows, and what its columns are called."""

import re
from collections import Counter
from dataclasses import dataclass

from mcrep.data.cells import Content, content, filled_width
from mcrep.data.rows import Row, Sheet
from mcrep.data.words import Role, role
from mcrep.errors import InputError

_TIME_ROLES = (Role.DATE, Role.TIME, Role.YEAR, Role.MONTH, Role.DAY, Role.COUNTER)


@dataclass(frozen=True)
class Field:
    """One column of the table."""

    position: int
    header: str
    labels: tuple[str, ...]  # its cells in the other rows of the header
    content: Content
    sample: list[str]

    @property
    def name(self) -> str:
        return self.header or f"column {self.position + 1}"

    @property
    def role(self) -> Role | None:
        return role(self.header)


@dataclass(frozen=True)
class Layout:
    fields: list[Field]
    header_rows: list[list[str]]
    body: list[Row]  # as far as the sample goes


def find_layout(sheet: Sheet) -> Layout:
    if not sheet.sample:
        raise InputError("it is empty. Export the prices again.")
    width = max(filled_width(cells) for _, cells in sheet.sample)
    grid = [_padded(cells, width) for _, cells in sheet.sample]
    contents = [[content(cell) for cell in cells] for cells in grid]
    usual = _usual_contents(contents)
    start = _body_start(grid, contents, usual)
    widths = Counter(filled_width(cells) for cells in grid[start:])
    body_width = widths.most_common(1)[0][0]
    above = [
        _aligned(cells, body_width, usual, grid[start:])
        for cells in grid[:start]
        if not re.match("sep=|```", cells[0], re.IGNORECASE)
    ]
    names = _names_row(above, usual)
    if names and sheet.separator == " " and filled_width(names) > max(widths):
        raise InputError(
            "its header has more words than its rows have fields. "
            "Put quotation marks around names with spaces, or separate the fields with commas."
        )
    # Columns beyond a header are left out, so that a split number is noticed.
    known_width = max(map(filled_width, above)) if names else body_width
    others = [_spread(cells) for cells in above[-4:] if cells is not names]
    fields = [
        Field(
            position,
            " ".join(names[position].split()) if names else "",
            tuple(cells[position] for cells in others if cells[position]),
            usual[position],
            [cells[position] for cells in grid[start:]],
        )
        for position in range(known_width)
    ]
    return Layout(fields, above, sheet.sample[start:])


def _padded(cells: list[str], width: int) -> list[str]:
    return [cell.strip() for cell in cells[:width]] + [""] * (width - len(cells))


def _spread(cells: list[str]) -> list[str]:
    """Repeat a merged heading over the columns that it covers."""
    spread = cells[:2]
    for cell in cells[2:]:
        spread.append(cell or spread[-1])
    return spread


def _usual_contents(contents: list[list[Content]]) -> list[Content]:
    data = [row for row in contents if Content.NUMBER in row or Content.DATE in row]
    if not data:
        raise InputError("it has no rows of numbers. Give a table with a column of prices.")
    usual = []
    for column in zip(*data, strict=True):
        # The later rows count double, since a long title may outnumber a short table.
        counts = Counter(column) + Counter(column[len(column) // 2 :])
        del counts[Content.GAP]
        usual.append(counts.most_common(1)[0][0] if counts else Content.GAP)
    return usual


def _body_start(grid: list[list[str]], contents: list[list[Content]], usual: list[Content]) -> int:
    numeric = [at for at, held in enumerate(usual) if held is Content.NUMBER]
    dated = Content.DATE in usual
    if not dated and not numeric:
        raise InputError("it has no column of numbers. Give a table with a column of prices.")
    key = usual.index(Content.DATE) if dated else numeric[0]

    def is_heading(at: int) -> bool:
        row = contents[at]
        return row[key] is not usual[key] and any(row[j] is Content.TEXT for j in numeric)

    keyed = [at for at, row in enumerate(contents) if row[key] is usual[key]]
    start = keyed[0]
    # A title may hold a date or number too, but the header comes after it.
    for at in range(start + 1, keyed[min(2, len(keyed) - 1)]):
        has_values = any(contents[start][j] is Content.NUMBER for j in numeric if j != key)
        named = any(role(cell) for cell in grid[at])
        if is_heading(at) and (named or (dated and not has_values)):
            start = next(later for later in keyed if later > at)
    # A first row with a gap or a slip of the pen belongs to the body, where it is judged.
    while start and _is_damaged_data(grid[start - 1], key, numeric, dated, start > 1):
        start -= 1
    return start


def _is_damaged_data(
    cells: list[str], key: int, numeric: list[int], dated: bool, has_rows_above: bool
) -> bool:
    has_value = any(content(cells[at]) is Content.NUMBER for at in numeric)
    if dated:
        has_decimals = any(re.search(r"\d[.,]\d", cells[at]) for at in numeric)
        has_digits = sum(map(str.isdigit, cells[key])) >= 4
        return has_value and (has_digits or (has_rows_above and has_decimals))
    if content(cells[key]) is Content.GAP:
        is_blank = not cells[key]
        return not is_blank or (has_rows_above and has_value)
    return bool(re.fullmatch(r"\D{0,10}\d+[.,]\d+\D{0,10}", cells[key]))


def _aligned(
    header: list[str], body_width: int, usual: list[Content], body: list[list[str]]
) -> list[str]:
    """R's write.table leaves out the name of the column of row names."""
    if filled_width(header) != body_width - 1 or not header[0]:
        return header
    row_names = [cells[0] for cells in body]
    if role(header[0]) in _TIME_ROLES:
        is_short = usual[1] in (Content.DATE, Content.TIME) or row_names[:2] == ["1", "2"]
    else:
        numbered = all(name.isdigit() for name in row_names) and len(set(row_names)) == len(body)
        is_short = numbered or usual[0] is not Content.NUMBER
    return ["", *header[:-1]] if is_short else header


def _names_row(above: list[list[str]], usual: list[Content]) -> list[str] | None:
    """The row that names the columns, among titles, tickers and units."""
    numeric = [at for at, held in enumerate(usual) if held is Content.NUMBER] or range(len(usual))

    def merit(cells: list[str]) -> tuple[int, bool, int]:
        roles = {role(cell) for cell in cells} - {None, Role.TICKER}
        is_unit = all(
            re.fullmatch(r"[(\[].*[)\]]|\W*|USD|EUR", cells[at]) is not None for at in numeric
        )
        return len(roles), not is_unit, len(set(cells) - {""})

    candidates = [
        cells
        for cells in above
        if any(cells[at] for at in numeric) and (len(usual) == 1 or any(cells[1:]))
    ]
    return max(reversed(candidates), key=merit, default=None)
