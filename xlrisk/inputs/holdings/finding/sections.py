"""The tables that stand one under another in a range, and what each holds."""

from collections.abc import Set
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ...base.currencies import currency_of
from ...cells.grid import label
from ...cells.text import is_text
from ...lexicon.holdings_lines import TOTAL, says_account_entry, says_cash
from ...lexicon.section_words import SECTIONS
from ...lexicon.words import words_of
from ..table.header import AMOUNT_ROLES, LABEL, NAME_ROLES, UNKNOWN, Evidence, Header, header_of
from ..table.sheet import Sheet
from ..table.sheet_column import Knows, Rows
from .given_headers import GivenHeaders
from .header_row import (
    count_of_texts,
    has_shape_of_header,
    heads_each_cell,
    is_heading,
    is_row_of_units,
    known_roles,
    names_an_asset,
    words_over_numbers,
)

COUNT_ROLES = frozenset({"shares", "face"})
_FEWEST_HEADERS_OF_A_CASH_TABLE = 4  # Fewer words after the last line are a footer.
_ROLES_IN_A_TITLE = (*NAME_ROLES, "book", "type", "aside", "currency")  # As in Stocks, Account B.
_FEWEST_UNKNOWN_HEADERS = 3  # Fewer words are a title.
_MOST_TITLE_ROWS = 2
_MOST_CELLS_OF_A_TITLE = 3  # Such as BOS, POST, Open Positions.
_MOST_TAGS = 4  # Data, SubTotal, Total and Notes.


@dataclass(frozen=True, eq=False)
class Section:
    """One table: the number of its first row, its headers, its lines, and the titles just above it.

    `header_row` is blank if it has none.
    """

    number: int
    header_row: list[Any]
    headers: list[Header]
    lines: Rows
    titles: Rows

    @classmethod
    def of(cls, rows: Rows, place: int | None, stop: int, knows: Knows, given: GivenHeaders) -> "Section":
        """Return the table that is headed at this place among the rows, without the columns that it does not use."""
        header_row: list[Any]
        if place is None:
            header_row = [None] * len(rows[0][1])
            lines = rows[:stop]
        else:
            header_row = rows[place][1]
            lines = rows[place + 1 : stop]
            if lines and is_row_of_units(lines[0][1], knows):
                lines = lines[1:]

        # A title, or a note at the side, may have brought columns that the table does not use.
        used = [
            j for j, cell in enumerate(header_row) if cell is not None or any(row[j] is not None for _, row in lines)
        ]
        if len(used) < len(header_row):
            header_row = [header_row[j] for j in used]
            lines = [(number, [row[j] for j in used]) for number, row in lines]
        headers = given.headers(header_row)
        for tag in _tag_columns(header_row, headers, lines, knows):
            headers[tag] = headers[tag].read_as(LABEL, Evidence.TAG)
        return cls(rows[place or 0][0], header_row, headers, lines, [])

    @cached_property
    def roles(self) -> set[str]:
        return {header.role for header in self.headers}

    @cached_property
    def title_texts(self) -> list[str]:
        """The cells of its titles, the nearest first, or the tag that each of its rows begins with."""
        tags = [header.text for header in self.headers if header.source is Evidence.TAG]
        return [*tags, *(label(cell) for _, row in reversed(self.titles) for cell in row if is_text(cell))]

    @cached_property
    def titled(self) -> str:
        """What its title says that it holds: one of `SECTIONS`, or an empty string."""
        return next(filter(None, (SECTIONS.of(words_of(text)) for text in self.title_texts)), "")

    def with_names_found(self, knows: Knows) -> "Section":
        """Return the table with its first column of names that have prices as its assets, if no header says which."""
        if not self.roles.isdisjoint(NAME_ROLES):
            return self
        for place, header in enumerate(self.headers):
            if header.role == UNKNOWN and any(knows(label(row[place])) for _, row in self.lines):
                headers = list(self.headers)
                headers[place] = header.read_as("asset", Evidence.CELLS)
                return replace(self, headers=headers)
        return self

    @property
    def is_titled_as_no_holdings(self) -> bool:
        return self.titled not in ("", "positions")

    @property
    def may_be_positions(self) -> bool:
        has_names = not self.roles.isdisjoint(NAME_ROLES)
        has_amounts = not self.roles.isdisjoint(AMOUNT_ROLES)
        return has_names and has_amounts and bool(self.lines) and not self.is_titled_as_no_holdings


def _tag_columns(header_row: list[Any], headers: list[Header], lines: Rows, knows: Knows) -> list[int]:
    """Return the first two columns, if they only mark each row, as in Open Positions, Data or in DATA, POST."""
    if len(header_row) < _MOST_TAGS or not lines:
        return []
    for tag, other in ((0, 1), (1, 0)):
        if is_text(header_row[tag]) and all(row[tag] == header_row[tag] for _, row in lines):
            if headers[tag].meaning or knows(label(header_row[tag])):
                continue
            marks = {label(row[other]) for _, row in lines}
            are_marks = len(marks) <= _MOST_TAGS and all(mark.isalpha() and not knows(mark) for mark in marks)
            return [tag, other] if are_marks and headers[other].role == UNKNOWN else [tag]
    return []


# Where other tables begin.


def other_tables(rows: Rows, place: int | None, sheet: Sheet, given: GivenHeaders) -> set[int]:
    """Return the places of the rows that begin other tables. `sheet` has every row under the header at `place`."""
    first_line = len(rows) - sheet.height
    header_row = None if place is None else rows[place][1]
    unpriced = _unpriced_lines(sheet)
    if not (unpriced or place):
        return set()
    last_priced = max(set(range(sheet.height)) - set(unpriced), default=sheet.height)
    below = set()
    for line in unpriced:
        row = rows[first_line + line][1]
        if line == 0 or row == header_row:
            continue
        here = first_line + line
        if is_heading(row):
            is_known = _is_header_of_amounts(row, given) or _heads_lines(rows, here, given)
            is_known = is_known or _has_headers_shape(rows, here, header_row, sheet.knows)
            is_of_cash = line > last_priced and _is_header_of_cash(row, given)
            if is_known or is_of_cash or (header_row is not None and _heads_another_shape(rows, here, header_row)):
                below.add(here)
        elif line > last_priced and _is_a_summary(row, given):
            below.add(here)
    return below | _tables_above(rows, place or 0, sheet.knows, given)


def _tables_above(rows: Rows, place: int, knows: Knows, given: GivenHeaders) -> set[int]:
    """Return the places of the headers in a preamble, from the first that stands over quantities, assets or cash."""
    starts: set[int] = set()
    for here in range(place):
        row = rows[here][1]
        is_over_assets = has_shape_of_header(rows, here) and names_an_asset(rows[here + 1][1], knows)
        if is_over_assets or _heads_cash(rows, here, knows):
            starts.add(here)
        elif _heads_lines(rows, here, given):
            has_counts = not COUNT_ROLES.isdisjoint(known_roles(row, given))
            if starts or has_counts or names_an_asset(rows[here + 1][1], knows):
                starts.add(here)
        elif starts and is_heading(row) and (_is_header_of_amounts(row, given) or has_shape_of_header(rows, here)):
            starts.add(here)
    return starts


def _unpriced_lines(sheet: Sheet) -> list[int]:
    """Return the lines in which no cell is a name with prices. The likeliest columns are searched first."""
    lines = list(range(sheet.height))
    for column in sorted(sheet.columns, key=lambda column: column.role not in NAME_ROLES):
        texts = column.texts
        unpriced = {text for text in set(texts) if not sheet.knows(text)}
        if not unpriced:
            return []
        lines = [line for line in lines if texts[line] in unpriced]
        if not lines:
            return []
    return lines


def _is_header_of_amounts(row: list[Any], given: GivenHeaders) -> bool:
    roles = known_roles(row, given)
    return len(roles) > 1 and not roles.isdisjoint(AMOUNT_ROLES)


def _is_header_of_cash(row: list[Any], given: GivenHeaders) -> bool:
    is_all_headers = count_of_texts(row) == len(row) - row.count(None) >= _FEWEST_HEADERS_OF_A_CASH_TABLE
    return is_all_headers and "currency" in known_roles(row, given)


def _is_a_summary(row: list[Any], given: GivenHeaders) -> bool:
    """Return whether a row has a label before each figure."""
    roles = known_roles(row, given)
    return len(roles) > 1 and "market value" in roles


def _heads_lines(rows: Rows, place: int, given: GivenHeaders) -> bool:
    """Return whether a row has a header of names and one of figures, and stands over such a line."""
    row = rows[place][1]
    if not is_heading(row) or place + 1 == len(rows) or is_heading(rows[place + 1][1]):
        return False
    claims = [given.header(cell).claim for cell in row if is_text(cell)]
    has_names = any(role in NAME_ROLES and evidence is not Evidence.WORD for role, evidence in claims)
    has_figures = not {role for role, _ in claims} <= {UNKNOWN, *_ROLES_IN_A_TITLE}
    return has_names and has_figures and heads_each_cell(row, rows[place + 1][1])


def _has_headers_shape(rows: Rows, place: int, header_row: list[Any] | None, knows: Knows) -> bool:
    """Return whether a row heads numbers. One word over them will do, given another sign of a header."""
    row = rows[place][1]
    if names_an_asset(row, knows):
        return False
    shares_a_word = any(is_text(cell) and cell in (header_row or ()) for cell in row)
    has_a_sign = shares_a_word or _are_only_titles(row, is_set_apart=rows[place - 1][0] < rows[place][0] - 1)
    is_like_header = has_a_sign and count_of_texts(row) > 1 and words_over_numbers(rows, place) > 0
    return is_like_header or has_shape_of_header(rows, place)


def _are_only_titles(row: list[Any], is_set_apart: bool) -> bool:
    """Return whether a row that is full, or follows a blank one, has no ticker, remark, total or cash in it."""
    texts = [label(cell) for cell in row if cell is not None]
    if not is_set_apart and (None in row or any(text.islower() or text.isupper() for text in texts)):
        return False
    is_ticker = texts[0].isupper() and not all(map(str.isupper, texts))
    if is_ticker or header_of(texts[-1]).role in _ROLES_IN_A_TITLE:
        return False
    return not any(
        says_cash(words) or says_account_entry(words) or TOTAL.search(words) for words in map(words_of, texts)
    )


def is_line_of_cash(row: list[Any], knows: Knows) -> bool:
    """Return whether a row has figures, no asset, and a first cell that is a currency or a word for cash."""
    if is_heading(row) or names_an_asset(row, knows):
        return False
    first = next(label(cell) for cell in row if cell is not None)
    return (first.isupper() and currency_of(first) is not None) or says_cash(words_of(first))


def _heads_cash(rows: Rows, place: int, knows: Knows) -> bool:
    """Return whether a row heads balances, by its own first word or by that of the line under it."""
    row = rows[place][1]
    if count_of_texts(row) < 2 or not words_over_numbers(rows, place):
        return False
    return says_cash(words_of(label(row[0]))) or is_line_of_cash(rows[place + 1][1], knows)


def _heads_another_shape(rows: Rows, place: int, header_row: list[Any]) -> bool:
    """Return whether a row of words in any language begins a block, and heads other columns than the header does."""
    row = rows[place][1]
    if count_of_texts(row) < _FEWEST_UNKNOWN_HEADERS or not is_heading(row) or place + 1 == len(rows):
        return False
    number_above, row_above = rows[place - 1]
    is_set_apart = number_above < rows[place][0] - 1 or len(row_above) - row_above.count(None) == 1
    has_another_shape = [cell is None for cell in row] != [cell is None for cell in header_row]
    next_row = rows[place + 1][1]
    return is_set_apart and has_another_shape and heads_each_cell(row, next_row) and not is_heading(next_row)


# The range, cut at those places.


def split(rows: Rows, place: int | None, others: Set[int], knows: Knows, given: GivenHeaders) -> list[Section]:
    """Return every table, from the top. The header at `place` may come again, as it does for each account."""
    starts = sorted({*others, *_headers_like(rows, place, others), place or 0})
    title_starts = [
        _top_of_titles(rows, start, earlier, knows) for earlier, start in zip([-1, *starts], starts, strict=False)
    ]
    stops = [*title_starts[1:], len(rows)]
    closing = _closing_marks([rows[start + 1 : stop] for start, stop in zip(starts, stops, strict=True)], knows)
    sections = []
    for start, stop, title_start in zip(starts, stops, title_starts, strict=True):
        stop = next((end for end in range(start + 1, stop) if rows[end][1][0] in closing), stop)
        is_headed = place is not None or start > 0
        section = Section.of(rows, start if is_headed else None, stop, knows, given)
        sections.append(replace(section, titles=rows[title_start:start]))
    return sections


def _headers_like(rows: Rows, place: int | None, others: Set[int]) -> set[int]:
    """Return the places of the rows that repeat the header, or that bear the mark which all the headers bear."""
    if place is None:
        return set()
    header_row = rows[place][1]
    alike = {other for other, (_, row) in enumerate(rows) if row == header_row}
    for mark, tag in ((1, 0), (0, 1)):
        all_bear_the_mark = all(rows[other][1][mark] == header_row[mark] for other in others)
        is_tagged = is_text(header_row[tag]) and rows[place + 1][1][tag] == header_row[tag]
        if is_tagged and all_bear_the_mark and is_text(header_row[mark]):
            alike |= {other for other, (_, row) in enumerate(rows) if row[mark] == header_row[mark]}
    return alike


def _top_of_titles(rows: Rows, start: int, earlier_start: int, knows: Knows) -> int:
    """Return the place of the first of the short rows of words that stand just over a header."""
    top = start
    while top > max(earlier_start + 1, start - _MOST_TITLE_ROWS):
        row = rows[top - 1][1]
        is_short = len(row) - row.count(None) <= min(_MOST_CELLS_OF_A_TITLE, count_of_texts(rows[start][1]) - 1)
        if not (is_short and is_heading(row)) or names_an_asset(row, knows):
            break
        top -= 1
    return top


def _closing_marks(bodies: list[Rows], knows: Knows) -> set[str]:
    """Return the words that open a short last row in several tables, as EOS does before the count of their lines."""
    ends: list[str] = []
    for body in filter(None, bodies):
        widest = max(len(row) - row.count(None) for _, row in body)
        for _, row in reversed(body):
            if names_an_asset(row[1:], knows) or 2 * (len(row) - row.count(None)) > widest or not is_text(row[0]):
                break
            ends.append(row[0])
    repeated = {word for word in ends if ends.count(word) > 1 and not says_cash(words_of(word)) and not knows(word)}
    # Within a table, such a row is a total or a title, and lines follow it.
    return {word for word in repeated if ends.count(word) == sum(row[0] == word for body in bodies for _, row in body)}
