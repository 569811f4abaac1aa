"""Where a table's data begin and end: below its preamble and headings, and above a footer or a second table."""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..base.decisions import Decision
from ..cells.dates import DateCells, names_dates
from ..cells.grid import Grid, is_missing, label, plain
from ..cells.numbers import is_number
from ..cells.text import is_text
from ..lexicon.layout_words import NOTICE_STARTS, PREAMBLE_LABEL, REMARK_LABEL, SUMMARY_LABEL
from ..lexicon.words import words_of
from .body import Body, place
from .fields import field_of

_MOST_TITLE_ROWS = 800  # Above the first date.
_MOST_FOOTER_ROWS = 40
_MOST_UNDATED_TITLE_ROWS = 60
_MOST_PREAMBLE_VALUES = 10  # Words below more rows of values are the header of a second table.
_RUN_OF_DATES = 4  # So many are the table's own.
_FEWEST_ROWS = 3  # Of a table, or of its continuation after a break.
_LONGEST_DATE_HEADER = 11  # In characters. A longer text with Date in it is a title.
_LEAST_NUMERIC_TICKER = 1000  # Such as 7203.
_ROWS_PROBED = 250  # At each end of what lies below the table.
_ROWS_AFTER_NOTICE = 50  # If these hold no number, a notice ends the table.
_COLUMNS_PROBED = 4  # For a header among the dates.
_COLUMNS_WITH_SUMMARY = 50
_FEWEST_RESTATED_COLUMNS = 2  # The dates, and a series.
_YEAR_DIGITS = 4
_DECIMAL_NUMBER = re.compile(r"(?<![\d.])\d+\.\d+(?![\d.])")


@dataclass(frozen=True)
class Extent:
    """The rows of data, the heading rows above them, and the decisions about all other rows."""

    start: int
    stop: int
    headings: tuple[int, ...]
    decisions: tuple[Decision, ...] = ()


@dataclass(frozen=True)
class RowBlock:
    """The columns of the table proper. What stands at their side says nothing about a row."""

    what: str
    grid: Grid
    positions: list[int]

    def row(self, index: int) -> list[Any]:
        return [plain(self.grid.columns[position][index]) for position in self.positions]

    def has_words(self, index: int) -> bool:
        return any(map(is_text, self.row(index)))

    def has_numbers(self, index: int) -> bool:
        return any(map(is_number, self.row(index)))

    def left_out(self, rows: range | list[int], reason: str, doubtful: bool) -> tuple[Decision, ...]:
        """Return a note or a warning, if those rows hold anything."""
        rows = [index for index in rows if not all(map(is_missing, self.row(index)))]
        if not rows:
            return ()
        first = place(self.what, self.grid, rows[0])
        span = f"{first} is" if len(rows) == 1 else f"{first.replace(' row ', ' rows ')} to {rows[-1] + 1} are"
        return (Decision("Left out", f"{span} {reason}, and left out", doubtful),)

    def below(self, body: Body) -> tuple[Decision, ...]:
        """Return a note of the rows under the body, or a warning if some may be more of its data."""
        filled = self.grid.filled
        rows: range | list[int] = range(body.stop, filled)
        if len(rows) >= 2 * _ROWS_PROBED:
            rows = [*rows[:_ROWS_PROBED], *rows[-_ROWS_PROBED:]]
        with_figures = [index for index in rows if self._may_be_data(index)]
        doubtful = bool(with_figures) and not self._restates(body, with_figures)
        return self.left_out(rows, "taken for a footer or another table", doubtful)

    def _may_be_data(self, index: int) -> bool:
        """Return whether a row has a number, and is not labelled as a summary or a vendor's remark."""
        row = self.row(index)
        corner = next((cell for cell in row if cell is not None), None)
        if is_text(corner) and is_remark(label(corner)):
            return False
        return any(map(is_number, row))

    def _restates(self, body: Body, rows: list[int]) -> bool:
        """Return whether the rows give the same series again, by year or in another measure, as Kenneth French's do.

        They have the body's header, and no later date. Under a header of fields they would be another asset's.
        """
        if not body.headings or len(self.positions) < _FEWEST_RESTATED_COLUMNS:
            return False
        header = self.row(body.headings[-1])[1:]
        if any(field_of(label(cell)) for cell in header):
            return False
        if not any(self.row(index)[1:] == header for index in range(body.stop, rows[0])):
            return False
        corners = self.grid.columns[self.positions[0]]
        known = {label(cell) for cell in corners[body.start : body.stop]}
        known |= {text[:_YEAR_DIGITS] for text in known}
        return all(label(corners[index]) in known for index in rows if self.row(index)[1:] != header)


def is_remark(text: str) -> bool:
    """Return whether the first cell of a row labels a summary or a vendor's remark, and so no observation."""
    words = words_of(text)
    return bool(SUMMARY_LABEL.fullmatch(words) or PREAMBLE_LABEL.fullmatch(words) or REMARK_LABEL.fullmatch(words))


def _could_name(cell: Any) -> bool:
    return cell is None or isinstance(cell, str) or (isinstance(cell, int | float) and cell % 1 == 0)


def _first_dated_row(values: RowBlock, dates: DateCells, dated: np.ndarray) -> int:
    """Return the row of the table's first date. One in a title is none: words come between it and the run."""
    run: list[int] = []
    for index in range(min(len(dated), _MOST_TITLE_ROWS)):
        if dated[index]:
            run.append(index)
            if len(run) == _RUN_OF_DATES:
                break
        elif run and (is_text(plain(dates.cells[index])) or values.has_words(index)):
            is_header = values.has_words(index) and not values.has_numbers(index)
            if (is_header or not any(map(values.has_numbers, run))) and dated[index:].sum() >= len(run):
                run = []
    return run[0] if run else int(np.argmax(dated))


class _Top(NamedTuple):
    """The first row of the body, the heading rows, and the rows of a preamble that hold values."""

    start: int
    headings: list[int]
    preamble: list[int]


def _is_date_header(cell: Any) -> bool:
    return is_text(cell) and names_dates(cell) and len(words_of(cell)) <= _LONGEST_DATE_HEADER


def _top(values: RowBlock, dates: DateCells, first: int) -> _Top:
    start = 0
    headings: list[int] = []
    preamble = []
    for index in range(first):
        corner = plain(dates.cells[index])
        row = values.row(index)
        words = sum(map(is_text, row))
        others = [cell for cell in row if not is_missing(cell) and not is_text(cell)]
        if corner is None and others and not headings and index == first - 1 and all(map(_could_name, row)):
            may_be_tickers = all(not isinstance(cell, float) or cell >= _LEAST_NUMERIC_TICKER for cell in others)
        else:
            may_be_tickers = bool(others) and _is_date_header(corner)
        is_mostly_words = (words or is_text(corner)) and words >= len(others)
        if is_mostly_words or (may_be_tickers and all(map(is_number, others))):
            headings.append(index)
        elif is_missing(corner) and not words:
            continue  # Blank; or values with no date, which are refused if they are used.
        elif others:
            preamble.append(index)
        start = index + 1
    above = [index for index in range(start) if index not in headings and values.has_numbers(index)]
    return _Top(start, headings, sorted({*preamble, *above}))


def _end(values: RowBlock, dates: DateCells, dated: np.ndarray, first: int, headings: list[int]) -> int:
    """Return the row after the last date of the first table.

    A header that is only repeated, as on a new page, ends nothing.
    """
    last = len(dated) - int(np.argmax(dated[::-1]))
    header_rows = [values.row(index) for index in headings]
    odd = set(dates.odd)
    probes = [values.grid.columns[position] for position in values.positions[:_COLUMNS_PROBED]]
    next_dated = first
    for index in (first + np.flatnonzero(~dated[first:last])).tolist():
        if index < next_dated:
            continue
        if index not in odd and not any(isinstance(column[index], str) and column[index] for column in probes):
            continue
        last_dated = index - int(np.argmax(dated[index::-1]))
        next_dated = index + int(np.argmax(dated[index:]))
        between = range(last_dated + 1, next_dated)
        titles = [i for i in between if (i in odd or values.has_words(i)) and not values.has_numbers(i)]
        new_titles = [i for i in titles if values.has_words(i) and values.row(i) not in header_rows]
        has_new_header = any(i in odd or all(map(is_text, values.row(i))) for i in new_titles)

        following = (next_dated + np.flatnonzero(dated[next_dated:])[:_FEWEST_ROWS]).tolist()
        earlier = set(map(label, dates.cells[first : last_dated + 1])) if titles else set()
        dates_start_again = all(label(dates.cells[i]) in earlier for i in following)
        only_stray_dates = len(following) < _FEWEST_ROWS and not any(map(values.has_numbers, following))
        if has_new_header or dates_start_again or only_stray_dates:
            return last_dated + 1
    return last


def dated_extent(values: RowBlock, dates: DateCells) -> Extent:
    """Return the extent of a table with dates. `values` are the columns beside those."""
    dated = dates.dated
    first = _first_dated_row(values, dates, dated)
    start, headings, preamble = _top(values, dates, first)
    stop = _end(values, dates, dated, first, headings)
    # Values straight below the last date have lost theirs. They stay, to be refused if they are used.
    while stop < len(dated) and is_missing(plain(dates.cells[stop])) and values.has_numbers(stop):
        if values.has_words(stop):
            break
        stop += 1
    header_row = max(headings, default=0)
    corners = {index: plain(dates.cells[index]) for index in preamble}
    may_be_data = [
        index
        for index, corner in corners.items()
        if not (is_text(corner) and is_remark(corner)) and (index > header_row or dated[index])
    ]
    return Extent(start, stop, tuple(headings), values.left_out(preamble, "above the first date", bool(may_be_data)))


def _heading_rows(block: RowBlock) -> tuple[list[int], list[int]]:
    """Return the title and header rows, and the rows of values among them. Text after a row of data is no heading."""
    width = len(block.positions)
    headings: list[int] = []
    with_values: list[int] = []
    rows_seen = 0
    for index in range(block.grid.filled):
        row = block.row(index)
        words = sum(map(is_text, row))
        filled = sum(not is_missing(cell) for cell in row)
        if filled:
            rows_seen += 1
        if rows_seen > _MOST_UNDATED_TITLE_ROWS or (not words and filled >= min(2, width)):
            break
        if width == 1 and headings and words and _DECIMAL_NUMBER.search(row[0]):
            break  # "about 101.5" under a header is a spoilt value.
        follows_values = bool(with_values) and with_values[-1] > max(headings, default=-1)
        if words == filled > 0 and (not follows_values or words >= max(2, width - 1)):
            if len(with_values) > _MOST_PREAMBLE_VALUES:
                break
            headings.append(index)
        elif filled:
            with_values.append(index)
    return headings, [index for index in with_values if headings and index < headings[-1]]


def _is_notice(text: str) -> bool:
    return len(text.split()) > 2 or text.lower().startswith(tuple(NOTICE_STARTS))


def _before_footer(block: RowBlock, start: int) -> int:
    """Return the row at which words begin a footer or another table: after a blank row, or as a last notice."""
    filled = block.grid.filled
    rows_of_numbers = 0
    follows_blank = False
    for index in range(start, filled):
        row = block.row(index)
        words = [cell for cell in row if is_text(cell)]
        if any(map(is_number, row)):
            rows_of_numbers += 1
        elif words and rows_of_numbers >= _FEWEST_ROWS:
            below = range(index, min(filled, index + _ROWS_AFTER_NOTICE))
            if follows_blank or (any(map(_is_notice, words)) and not any(map(block.has_numbers, below))):
                return index
        follows_blank = all(cell is None for cell in row)
    return filled


def _before_summary(block: RowBlock, start: int, stop: int) -> int:
    """Return the first of the last rows that is labelled as a summary, or else `stop`."""
    for index in range(max(start + _FEWEST_ROWS, stop - _MOST_FOOTER_ROWS), stop):
        cells = (block.grid.columns[position][index] for position in block.positions[:_COLUMNS_WITH_SUMMARY])
        if any(isinstance(cell, str) and SUMMARY_LABEL.fullmatch(words_of(cell)) for cell in cells):
            return index
    return stop


def _undated_end(block: RowBlock, start: int, readable: bool) -> int:
    """Return the row after the data. If their first columns are `readable` to the bottom, there is no footer."""
    stop = block.grid.filled if readable else _before_footer(block, start)
    if len(block.positions) > 1:
        stop = _before_summary(block, start, stop)
    while stop > start and all(cell is None for cell in block.row(stop - 1)):
        stop -= 1
    return stop


def undated_body(block: RowBlock, decimal: str | None) -> tuple[Body, tuple[Decision, ...]]:
    """Return the body of a table with no dates, and a note or a warning of any values above its header."""
    headings, preamble = _heading_rows(block)
    start = headings[-1] + 1 if headings else 0
    body = Body(block.what, block.grid, start, block.grid.filled, tuple(headings), decimal)
    stop = _undated_end(block, body.start, all(map(body.is_readable, block.positions[:2])))
    if stop < body.stop:
        body = Body(block.what, block.grid, body.start, stop, body.headings, decimal)
    are_labelled = all(map(block.has_words, preamble))
    return body, block.left_out(preamble, "above the header", doubtful=not are_labelled)
