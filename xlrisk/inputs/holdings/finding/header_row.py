"""Which row of a range heads its table of holdings."""

from typing import Any

from ....engine.core.errors import BadInput
from ...cells.grid import is_error, is_missing, label
from ...cells.numbers import is_number
from ...cells.text import is_text
from ..table.header import AMOUNT_ROLES, NAME_ROLES, UNKNOWN, header_of
from ..table.sheet_column import Knows, Rows
from ..table.symbols import symbol_of
from .given_headers import GivenHeaders

_MOST_ROWS_BEFORE_A_HEADER = 200  # No preamble is longer, and a table without a header is not searched to its end.
_MOST_NAMES_SPELT_AS_HEADERS = 2  # A ticker may be spelt as a header is, but hardly three in one row.
_FEWEST_WORDS_OVER_NUMBERS = 2  # A line may have one word in place of a figure.


def is_heading(row: list[Any]) -> bool:
    if float in map(type, row):  # The usual line.
        return False
    return not any(is_number(cell) or is_error(cell) for cell in row)


def heads_each_cell(row: list[Any], next_row: list[Any]) -> bool:
    return all(header is not None for header, cell in zip(row, next_row, strict=True) if cell is not None)


def words_over_numbers(rows: Rows, place: int) -> int:
    """Return how many numbers stand under a row, if it has a distinct text over each cell of the next; or else 0."""
    row = rows[place][1]
    if place + 1 == len(rows) or not is_heading(row) or not heads_each_cell(row, rows[place + 1][1]):
        return 0
    pairs = zip(row, rows[place + 1][1], strict=True)
    words = [label(cell) for cell, below in pairs if is_number(below) and not is_missing(cell)]
    are_headers = len(set(words)) == len(words) and all(any(map(str.isalpha, word)) for word in words)
    return len(words) if are_headers else 0


def has_shape_of_header(rows: Rows, place: int) -> bool:
    """Return whether a row is a header in any language. A ticker before words in small letters opens a line."""
    if words_over_numbers(rows, place) < _FEWEST_WORDS_OVER_NUMBERS:
        return False
    first, *others = (label(cell) for cell in rows[place][1] if cell is not None)
    is_ticker = first.isascii() and first.isupper() and not header_of(first).role
    return not (is_ticker and any(map(str.islower, others)))


def known_roles(row: list[Any], given: GivenHeaders) -> set[str]:
    read = given.header if given.entries else header_of
    return {read(cell).role for cell in row if is_text(cell)} - {UNKNOWN, "other", "cost", "aside"}


def count_of_texts(row: list[Any]) -> int:
    return sum(map(is_text, row))


def names_are_above(rows: Rows, knows: Knows, given: GivenHeaders) -> bool:
    """Return whether this is a row of names over a row of amounts, perhaps with a label before each."""
    if len(rows) != 2:
        return False
    upper = rows[0][1]
    lower = rows[1][1]
    if not is_heading(upper) or any(map(is_text, lower[1:])) or any(map(given.names, upper)):
        return False
    has_priced_names = any(knows(label(cell)) for cell in upper)
    if is_text(lower[0]):
        return has_priced_names and not knows(lower[0])
    roles = {given.header(cell).role for cell in upper}
    is_header = not roles.isdisjoint(NAME_ROLES) and not roles.isdisjoint(AMOUNT_ROLES)
    return has_priced_names or not (is_header or len(known_roles(upper, given)) > _MOST_NAMES_SPELT_AS_HEADERS)


def header_place(rows: Rows, knows: Knows, given: GivenHeaders) -> int | None:
    """Return the place of the header among the rows, if there is one."""
    place = _place_of_known_header(rows, knows, given)
    if place is None:
        return _place_of_unknown_header(rows, knows, given)
    return place


def _place_of_known_header(rows: Rows, knows: Knows, given: GivenHeaders) -> int | None:
    """Return the place of the widest row of known headers. It stands above any line that names an asset."""
    candidates = []
    with_amounts = []
    unsearched: list[Any] = []  # The cells of the lines so far. They matter only if a heading follows.
    for place, (_, row) in enumerate(rows[:_MOST_ROWS_BEFORE_A_HEADER]):
        named = sum(map(given.names, row)) if given.entries else 0
        if not is_heading(row) and named < 2:  # Beside headers that are named, one may be a number.
            unsearched += row
            continue
        if any(knows(label(cell)) for cell in unsearched):
            break
        unsearched = []
        roles = known_roles(row, given)
        if len(roles) > 1 or (named and count_of_texts(row) > 1):
            candidates.append(place)
            if not roles.isdisjoint((*AMOUNT_ROLES, "horizon")):
                with_amounts.append(place)
    return max(with_amounts or candidates, key=lambda place: count_of_texts(rows[place][1]), default=None)


def _place_of_unknown_header(rows: Rows, knows: Knows, given: GivenHeaders) -> int | None:
    """Return the place of the last row of words that has one over the amounts, which a line with no amount has not."""
    found = None
    for place, (_, row) in enumerate(rows):
        if not is_heading(row):
            break
        ends_in_text = len(row) > 1 and is_text(row[-1])
        is_wide = count_of_texts(row) > 1
        may_end_in_a_blank = is_wide and bool(given.entries)  # headers= may name that column by its number.
        is_over_amounts = ends_in_text and (place == 0 or is_wide)
        is_narrow_header = has_shape_of_header(rows, place) and not names_an_asset(row, knows)  # Over a wider table.
        if is_over_amounts or is_narrow_header or may_end_in_a_blank or any(map(given.names, row)):
            found = place
    if found is None:
        return None

    # A row that names an asset is a line, whatever else is wrong with it.
    for number, row in rows[: found + 1]:
        asset = next((label(cell) for cell in row[:-1] if knows(label(cell))), None)
        if asset and not known_roles(row[-1:], given):
            raise BadInput(f"{given.what} row {number} ({asset}) has an amount that is not a number")
    return found


def is_row_of_units(row: list[Any], knows: Knows) -> bool:
    if not is_heading(row) or label(row[0])[:1].isalnum():
        return False
    return not names_an_asset(row, knows)


def names_an_asset(row: list[Any], knows: Knows) -> bool:
    return any(knows(label(cell)) or symbol_of(label(cell)) for cell in row)
