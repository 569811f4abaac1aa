"""R writes no heading over its row names, so once pasted each header stands one column too far left."""

from dataclasses import replace

from ..base.decisions import Decision
from ..cells.dates import bare_number, names_dates
from ..cells.grid import Grid, label, plain
from ..cells.numbers import is_number
from ..cells.text import is_text
from ..lexicon.calendar_words import DOUBTFUL_DATE_HEADERS
from ..lexicon.layout_words import INDEX_HEADERS
from .date_columns import DateColumn


def moved_headers(doubtful: bool) -> Decision:
    return Decision("Headers", "they are moved one column right, as R writes none over its row names", doubtful)


def _moved(cells: Grid, row: int, block: list[int]) -> Grid:
    columns = list(cells.columns)
    for j, header in zip(block, [None, *(cells.columns[j][row] for j in block[:-1])], strict=True):
        columns[j] = [*columns[j][:row], header, *columns[j][row + 1 :]]
    return replace(cells, columns=columns)


def _may_head_dates(header: str) -> bool:
    return names_dates(header) or header.casefold() in DOUBTFUL_DATE_HEADERS


def over_dates(cells: Grid, dates: DateColumn, block: list[int]) -> Grid | None:
    """Return the grid with its headers moved, if its row names are the dates, or stand straight before them."""
    if not dates.first or len(block) < 2 or dates.position > block[0] + 1:
        return None
    *headed, last = (plain(cells.columns[j][dates.first - 1]) for j in block)
    if last is not None or not all(map(is_text, headed)) or not is_number(plain(cells.columns[block[-1]][dates.first])):
        return None
    if block[-1] - block[0] != len(block) - 1 or dates.position == block[-1]:
        return None
    headers = [*map(label, headed), ""]
    if dates.position == block[0] and (_may_head_dates(headers[0]) or headers[0].casefold() in INDEX_HEADERS):
        return None
    if dates.position > block[0] and (names_dates(headers[1]) or not names_dates(headers[0])):
        return None
    return _moved(cells, dates.first - 1, block)


def over_a_count(cells: Grid, date_columns: list[DateColumn], first: int) -> Grid | None:
    """Return the grid with its headers moved, if its row names count the rows in column `first`.

    The dates then stand one column right of their header.
    """
    for dates in date_columns:
        if dates.position <= first or not dates.first:
            continue
        row = dates.first - 1
        headers = [label(column[row]) for column in cells.columns[first:]]
        over_them = headers[dates.position - first]
        to_the_left = headers[dates.position - first - 1]
        if "" not in headers or names_dates(over_them) or not _may_head_dates(to_the_left):
            continue
        last = first + headers.index("")
        counts = [bare_number(plain(cell)) for cell in cells.columns[first][row + 1 : row + 4]]
        is_count = counts in ([0, 1, 2], [1, 2, 3])
        if is_count and last >= dates.position and plain(cells.columns[last][row + 1]) is not None:
            return _moved(cells, row, list(range(first, last + 1)))
    return None
