"""Where a table's data begin and end: below its preamble and headings, and above a footer or a second table."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.decisions import Decision, doubt
from ..cells.dates import DateCells, names_dates
from ..cells.grid import Grid, is_missing, label, plain
from ..cells.numbers import is_number
from ..cells.text import is_text
from ..lexicon.words import vocabulary, words_of
from .body import Body, place

_MOST_TITLE_ROWS = 200
_MOST_FOOTER_ROWS = 40
_SUMMARY = vocabulary(
    "(grand |sub)?totals?|sum|average|avg|mean|median|std( dev)?|st dev|standard deviation|variance|min(imum)?",
    "max(imum)?|count",
)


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

    def left_out(self, rows: range | list[int], reason: str) -> tuple[Decision, ...]:
        """A warning, if those rows hold anything."""
        rows = [index for index in rows if not all(map(is_missing, self.row(index)))]
        if not rows:
            return ()
        first = place(self.what, self.grid, rows[0])
        span = f"{first} is" if len(rows) == 1 else f"{first.replace(' row ', ' rows ')} to {rows[-1] + 1} are"
        return (doubt("Left out", f"{span} {reason}, and left out"),)

    def below(self, stop: int) -> tuple[Decision, ...]:
        filled = self.grid.filled
        rows = range(stop, filled) if filled - stop < 500 else [*range(stop, stop + 250), *range(filled - 250, filled)]
        return self.left_out(rows, "taken for a footer or another table")


def _could_name(cell: Any) -> bool:
    return cell is None or isinstance(cell, str) or (isinstance(cell, int | float) and cell % 1 == 0)


def _first_dated_row(values: RowBlock, dates: DateCells, dated: np.ndarray) -> int:
    """A date in a title is none of the table's: words come between it and the first run of dates."""
    run: list[int] = []
    for index in range(min(len(dated), 4 * _MOST_TITLE_ROWS)):
        if dated[index]:
            run.append(index)
            if len(run) == 4:
                break
        elif run and (is_text(plain(dates.cells[index])) or values.has_words(index)):
            is_header = values.has_words(index) and not values.has_numbers(index)
            if (is_header or not any(map(values.has_numbers, run))) and dated[index:].sum() >= len(run):
                run = []
    return run[0] if run else int(np.argmax(dated))


def _top(values: RowBlock, dates: DateCells, first: int) -> tuple[int, list[int], list[int]]:
    """The first row of the body, the headings, and the rows of a preamble that hold values."""
    start, headings, preamble = 0, list[int](), []
    for index in range(first):
        corner, row = plain(dates.cells[index]), values.row(index)
        words, others = sum(map(is_text, row)), [cell for cell in row if not is_missing(cell) and not is_text(cell)]
        numeric_names = bool(others) and (is_text(corner) and names_dates(corner) and len(words_of(corner)) < 12)
        if corner is None and others and not headings and index == first - 1 and all(map(_could_name, row)):
            numeric_names = all(not isinstance(cell, float) or cell >= 1000 for cell in others)
        if (words or is_text(corner)) and words >= len(others) or (numeric_names and all(is_number(c) for c in others)):
            headings.append(index)
        elif is_missing(corner) and not words:
            continue  # Blank; or values with no date, which are refused if they are used.
        elif others:
            preamble.append(index)
        start = index + 1
    above = [index for index in range(start) if index not in headings and values.has_numbers(index)]
    return start, headings, sorted({*preamble, *above})


def _end(values: RowBlock, dates: DateCells, dated: np.ndarray, first: int, headings: list[int]) -> int:
    """The row after the last date of the first table.

    A header that is only repeated, as on a new page, ends nothing.
    """
    last = len(dated) - int(np.argmax(dated[::-1]))
    header, odd = [values.row(index) for index in headings], set(dates.odd)
    probes = [values.grid.columns[position] for position in values.positions[:4]]
    checked = first
    for index in (first + np.flatnonzero(~dated[first:last])).tolist():
        if index < checked or not (index in odd or any(isinstance(own[index], str) and own[index] for own in probes)):
            continue
        before, checked = index - int(np.argmax(dated[index::-1])), index + int(np.argmax(dated[index:]))
        between = range(before + 1, checked)
        titled = [i for i in between if (i in odd or values.has_words(i)) and not values.has_numbers(i)]
        following = (checked + np.flatnonzero(dated[checked:])[:3]).tolist()
        renamed = [i for i in titled if values.has_words(i) and values.row(i) not in header]
        earlier = set(map(label, dates.cells[first : before + 1])) if titled else set()
        again = all(label(dates.cells[i]) in earlier for i in following)
        new_header = any(i in odd or sum(map(is_text, values.row(i))) == len(values.positions) for i in renamed)
        if new_header or again or not any(map(values.has_numbers, following)) and len(following) < 3:
            return before + 1
    return last


def dated_extent(values: RowBlock, dates: DateCells) -> Extent:
    """`values` are the columns beside the dates."""
    dated = dates.dated
    first = _first_dated_row(values, dates, dated)
    start, headings, preamble = _top(values, dates, first)
    stop = _end(values, dates, dated, first, headings)
    # Values straight below the last date have lost theirs. They stay, to be refused if they are used.
    while stop < len(dated) and is_missing(plain(dates.cells[stop])) and values.has_numbers(stop):
        if values.has_words(stop):
            break
        stop += 1
    return Extent(start, stop, tuple(headings), values.left_out(preamble, "above the first date"))


def _heading_rows(block: RowBlock) -> tuple[list[int], list[int]]:
    """The title and header rows, and those among them that hold values. Text after a row of data is no heading."""
    headings: list[int] = []
    width, with_values, looked = len(block.positions), list[int](), 0
    for index in range(block.grid.filled):
        row = block.row(index)
        words, filled = sum(map(is_text, row)), sum(not is_missing(cell) for cell in row)
        looked += bool(filled)
        if looked > 60 or (not words and filled >= min(2, width)):
            break
        if width == 1 and headings and words and re.search(r"(?<![\d.])\d+\.\d+(?![\d.])", row[0]):
            break  # "about 101.5" under a header is a spoilt value.
        seen_values = bool(with_values) and with_values[-1] > max(headings, default=-1)
        if words == filled > 0 and (not seen_values or words >= max(2, width - 1)):
            if len(with_values) > 10:
                break  # The header of a second table.
            headings.append(index)
        elif filled:
            with_values.append(index)
    return headings, [index for index in with_values if headings and index < headings[-1]]


def _undated_end(block: RowBlock, start: int, readable: bool) -> int:
    """Words after a blank row begin a footer or another table, and so does a row that is labelled as a summary."""
    filled = block.grid.filled
    if not readable:
        seen, blank = 0, False
        for index in range(start, filled):
            row = block.row(index)
            words = [cell for cell in row if is_text(cell)]
            notice = any(len(cell.split()) > 2 or cell.lower().startswith("source") for cell in words)
            if seen > 2 and words and not any(map(is_number, row)):
                ends_it = notice and not any(map(block.has_numbers, range(index, min(filled, index + 50))))
                if blank or ends_it:
                    filled = index
                    break
            seen, blank = seen + any(map(is_number, row)), all(cell is None for cell in row)
    if len(block.positions) > 1:
        for index in range(max(start + 3, filled - _MOST_FOOTER_ROWS), filled):
            cells = (block.grid.columns[position][index] for position in block.positions[:50])
            if any(isinstance(cell, str) and _SUMMARY.fullmatch(words_of(cell)) for cell in cells):
                filled = index
                break
    while filled > start and all(cell is None for cell in block.row(filled - 1)):
        filled -= 1
    return filled


def undated_body(block: RowBlock, decimal: str | None) -> tuple[Body, tuple[Decision, ...]]:
    headings, preamble = _heading_rows(block)
    body = Body(
        block.what, block.grid, headings[-1] + 1 if headings else 0, block.grid.filled, tuple(headings), decimal
    )
    stop = _undated_end(block, body.start, all(map(body.is_readable, block.positions[:2])))
    if stop < body.stop:
        body = Body(block.what, block.grid, body.start, stop, body.headings, decimal)
    return body, (*block.left_out(preamble, "above the header"), *block.below(stop))
