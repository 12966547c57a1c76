"""Where the table starts among the first rows, and what its columns are called."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mcrep.data.cells.content import Content, content, filled_width, is_mistyped_number
from mcrep.data.cells.dates import disorder
from mcrep.data.cells.numerals import Floats, persistence, read_numbers
from mcrep.data.cells.shapes import CellError
from mcrep.data.cells.words import DATE_PARTS, PRICES, Role, role
from mcrep.data.tables.rows import SAMPLE_ROWS, Row, Sheet
from mcrep.errors import InputError

_MAX_COLUMNS = 16_384  # as in a spreadsheet
_TIME_ROLES = (Role.DATE, Role.TIME, *DATE_PARTS, Role.COUNTER)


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

    @cached_property
    def numbers(self) -> Floats:
        """Those in the sample."""
        cells = [cell for cell in self.sample if content(cell) is Content.NUMBER]
        try:
            return read_numbers(cells, None, [], "")[0] if cells else np.empty(0)
        except CellError:  # it is reported with its row if the column is read
            return np.empty(0)

    @cached_property
    def role(self) -> Role | None:
        """What the header says, unless the cells belie it: T, DIA and ROK are tickers too."""
        meaning = role(self.header)
        if meaning not in _TIME_ROLES or self.content is not Content.NUMBER:
            return meaning
        values = self.numbers
        if disorder(values) <= len(values) / 5:
            return meaning
        # Shuffled dates do not wander, and have decimals only as serial numbers.
        has_decimals = (values[values < 10_000] % 1).any() and len(set(values)) > len(values) / 4
        return None if persistence(values) > 0.7 or has_decimals else meaning


@dataclass(frozen=True)
class Layout:
    fields: list[Field]
    header_rows: list[list[str]]
    body: list[Row]  # as far as the sample goes


def find_layout(sheet: Sheet) -> Layout:
    if not sheet.sample:
        raise InputError("it is empty. Export the prices again.")
    width = max(filled_width(cells) for _, cells in sheet.sample)
    if width > _MAX_COLUMNS:
        raise InputError(f"it has over {_MAX_COLUMNS:,} columns. Give one row to each date.")
    grid = [_padded(cells, width) for _, cells in sheet.sample]
    contents = [[content(cell) for cell in cells] for cells in grid]
    holds_data = [Content.NUMBER in row or Content.DATE in row for row in contents]
    if (
        sheet.sample[-1][0] >= SAMPLE_ROWS
        and sum(holds_data) < len(grid) / 20
        and not holds_data[-1]
    ):
        raise InputError(
            f"no table of numbers starts within its first {SAMPLE_ROWS} rows, which is as far as "
            "one is sought. Remove the text above the table."
        )
    usual = _usual_contents(contents)
    start = _body_start(grid, contents, usual)
    widths = Counter(filled_width(cells) for cells in grid[start:])
    body_width = widths.most_common(1)[0][0]
    above = [cells for cells in grid[:start] if not re.match("sep=|```", cells[0], re.IGNORECASE)]
    if above and _lacks_first_name(above[-1], body_width, usual, grid[start:], sheet.separator):
        above[-1] = ["", *above[-1][:-1]]
    names = _names_row(above, usual)
    if names and sheet.separator == " " and filled_width(names) > max(widths):
        raise InputError(
            "its header has more words than its rows have fields. "
            "Put quotation marks around names with spaces, or separate the fields with commas."
        )
    # Columns beyond a header are left out, so that a split number is noticed.
    known_width = max(map(filled_width, above)) if names else body_width
    if known_width < body_width and _holds_dates([cells[body_width - 1] for cells in grid[start:]]):
        known_width = body_width
    if names and filled_width(above[-1]) == 1 and role(above[-1][0]) is Role.DATE:
        names[0] = above[-1][0]  # pandas names the index in a row of its own
    if names and (at := above.index(names)):
        names[:] = map(_with_qualifier, above[at - 1], names)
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


def _with_qualifier(upper: str, name: str) -> str:
    """A name may run over two rows, as "Real" above "Price". Capitals are a ticker."""
    whole = f"{upper} {name}"
    qualifies = role(name) in PRICES and role(whole) not in (role(name), *_TIME_ROLES)
    return whole if qualifies and not upper.isupper() and len(upper.split()) < 3 else name


def _holds_dates(cells: list[str]) -> bool:
    dates = [re.fullmatch(r"(19|20)\d{6}", cell) or content(cell) is Content.DATE for cell in cells]
    return sum(map(bool, dates)) > len(cells) / 2


def _padded(cells: list[str], width: int) -> list[str]:
    return [cell.strip() for cell in cells[:width]] + [""] * (width - len(cells))


def _spread(cells: list[str]) -> list[str]:
    """Repeat a merged heading over the columns that it covers."""
    spread = cells[: 1 if any(cells[1:]) else 2]  # alone in its row, the first cell is a title
    for cell in cells[len(spread) :]:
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

    numbered = grid[0] == [str(at) for at in range(len(usual))]
    if numbered and len(grid) > 2 and all("." in cells[-1] or not cells[-1] for cells in grid[1:]):
        return 1  # pandas heads unnamed columns 0, 1, ...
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
    has_decimals = any(re.fullmatch(r"\W*\d+[.,][\d.,]+\W*", cells[at]) for at in numeric)
    has_digits = sum(map(str.isdigit, cells[key])) >= 4
    if has_value and (has_digits or (has_rows_above and has_decimals)):
        return True
    if dated:
        return False
    if content(cells[key]) is Content.GAP:
        is_blank = not cells[key]
        return not is_blank or (has_rows_above and has_value)
    return is_mistyped_number(cells[key])


def _lacks_first_name(
    header: list[str], body_width: int, usual: list[Content], body: list[list[str]], separator: str
) -> bool:
    """R's write.table leaves out the name of the column of row names."""
    if filled_width(header) != body_width - 1 or not header[0]:
        return False
    row_names = [cells[0] for cells in body]
    if role(header[0]) in _TIME_ROLES:
        is_row_number = row_names[:2] == ["1", "2"] and separator != ","
        is_quarter = re.fullmatch("Q[1-4]", body[0][1]) is not None
        return usual[1] in (Content.DATE, Content.TIME) or is_row_number or is_quarter
    ends = (",".join(cells[body_width - 2 : body_width]) for cells in body)
    may_be_split = separator == "," and all(re.fullmatch(r"-?\d+,\d*", end) for end in ends)
    if may_be_split or _holds_dates([cells[body_width - 1] for cells in body]):
        return False
    if usual[body_width - 1] is not Content.NUMBER:
        return False
    return usual[0] is not Content.NUMBER or len(set(row_names)) == len(body)


def _names_row(above: list[list[str]], usual: list[Content]) -> list[str] | None:
    """The row that names the columns, among titles, tickers and units."""
    numeric = [at for at, held in enumerate(usual) if held is Content.NUMBER] or range(len(usual))

    def merit(cells: list[str]) -> tuple[bool, int, bool, int]:
        roles = {role(cell) for cell in cells} - {None, Role.TICKER}
        is_unit = all(
            re.fullmatch(r"[(\[].*[)\]]|\W*|USD|EUR", cells[at]) is not None for at in numeric
        )
        is_complete = role(cells[0]) is Role.DATE and not roles.isdisjoint(PRICES)
        return is_complete, len(roles), not is_unit, len(set(cells) - {""})

    candidates = [
        cells
        for cells in above
        if any(cells[at] for at in numeric) and (len(usual) == 1 or any(cells[1:]))
    ]
    return max(reversed(candidates), key=merit, default=None)
