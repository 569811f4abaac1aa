"""Options as they are written, in text or in a range: each name, with its value as yet unread."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from ...engine.core.errors import BadInput
from ..cells.grid import grid, label, shown
from ..cells.numbers import is_number
from ..lexicon.role_words import ROLE_OF_WORDS
from ..lexicon.words import words_of
from .entries import LIST_OPTIONS, PAIR_OPTIONS, QUOTED, heads_a_mapping
from .option_table import OPTIONS, is_option
from .values import keyword, misspelling_of

Written = Iterator[tuple[Any, Any]]

# An equals sign and its value, and then the commas or spaces that stand before the next name in place of a semicolon.
_LOOSE_SEPARATOR = re.compile(r"(=\s*+[^\s=;][^=;\n]*?)(?<![,\s])[,\s]++(?=[A-Za-z_]\w*+\s*+=)")
_START_OF_A_LIST = re.compile(rf"(?<![^;,\s])({'|'.join(LIST_OPTIONS)})\s*+=", re.IGNORECASE)
# What may end a list, and what hides an end: a name in quotes, or a comma that carries the list over to the next line.
_IN_A_LIST = re.compile(
    rf"(?<=[=,:\[{{])\s*+{QUOTED}(?=\s*+(?:[,:;\]}}]|\Z)|\s)"
    r"|(?<![,\s])[,\s]++(?P<next_name>[A-Za-z_]\w*+)\s*+="
    r"|(?<=,)[ \t\r]*+\n"
    r"|(?P<end>[;\n])"
)


def _single_values(text: str, what: str) -> Written:
    text = _LOOSE_SEPARATOR.sub(r"\1;", text)
    for part in filter(str.strip, re.split(r"[;\n]", text)):
        name, equals, value = part.partition("=")
        if not equals or not value.strip():
            raise BadInput(f'{what} are written name=value, as in "kind=prices; seed=7"; got {shown(part)}')
        yield name, value.strip().strip("\"'")


def _end_of_list(text: str, start: int) -> int:
    """Return where the list that begins at `start` ends. A ticker in capitals, such as CL=F, is no next option."""
    for match in _IN_A_LIST.finditer(text, start):
        name = match["next_name"]
        if match["end"] or (name and (is_option(keyword(name)) or not name.isupper())):
            return match.start()
    return len(text)


def pairs_in_text(text: str, what: str) -> Written:
    """Yield the names and values of such text as "base=USD; alias=SPXW:SPX, NDXP:NDX"."""
    place = 0
    while match := _START_OF_A_LIST.search(text, place):
        yield from _single_values(text[place : match.start()].strip(", \t"), what)
        place = _end_of_list(text, match.end())
        value = text[match.end() : place]
        if not value.strip():
            raise BadInput(f'{what} are written name=value, as in "kind=prices; seed=7"; got {shown(match[0])}')
        yield match[1], value
    yield from _single_values(text[place:].lstrip(", \t") if place else text, what)


def _without_last_blanks(row: Sequence[Any]) -> list[Any]:
    cells = list(row)
    while cells[-1] is None:
        cells.pop()
    return cells


def _continues(list_name: str, cells: list[Any]) -> bool:
    """Return whether a row under a list's name is one of its entries, and not the next option."""
    name = keyword(label(cells[0]).partition("=")[0])
    if not is_option(name):
        is_a_slip = list_name == "alias" and label(cells[0]).islower() and is_number(cells[-1])
        return not (is_a_slip and misspelling_of(name, OPTIONS))  # Such as windw beside 250.
    if len(cells) != 2 or name in LIST_OPTIONS:
        return False
    if heads_a_mapping(cells, list_name):
        return True
    if list_name == "headers":  # A column may be headed Amount or Date, as an option is named.
        return words_of(label(cells[1])) in ROLE_OF_WORDS
    return list_name == "fill" and name in ("style", "side")  # No function of a position has these options.


def _entry(list_name: str, cells: list[Any]) -> Any:
    """Return the cells of one row as a value of the list. A lone cell of a list of pairs may be text, such as A:B."""
    if list_name in PAIR_OPTIONS and len(cells) == 1:
        return cells[0] if ":" in label(cells[0]) else [[cells[0], None]]
    return [cells]


def pairs_in_range(value: Any, what: str) -> Written:
    """Yield the names and values of a range. A blank value means the default.

    A row holds name=value text, or a name and its value. A list may also have an entry in the cells after its name,
    and more in the rows below, down to a blank row or the next option.
    """
    open_list = ""
    is_heading = False  # The list's name stood alone, so its entries need not be set in from the first column.
    last_number = 0
    for number, row in grid(value, what).rows():
        cells = _without_last_blanks(row)
        if number > last_number + 1:
            open_list = ""
        last_number = number
        name = keyword(cells[0]).rstrip(":=")
        if open_list and cells[0] is None:
            yield open_list, _entry(open_list, cells[1:])
        elif name in LIST_OPTIONS:
            open_list = name
            is_heading = len(cells) == 1
            if not is_heading:
                yield name, cells[1] if len(cells) == 2 else [cells[1:]]
        elif open_list and is_heading and _continues(open_list, cells):
            yield open_list, _entry(open_list, cells)
        else:
            open_list = ""
            yield from _pairs_in_row(cells, len(row), number, what)


def _pairs_in_row(cells: list[Any], width: int, number: int, what: str) -> Written:
    if all(cell is None or "=" in label(cell) for cell in cells):
        yield from pairs_in_text(";".join(map(label, cells)), what)
        return
    # A name may stand alone, as when all the values are blank.
    is_unknown_word = width == 1 and not is_option(keyword(cells[0]))
    if not isinstance(cells[0], str) or len(cells) > 2 or is_unknown_word:
        raise BadInput(f"{what} must be name=value text, or two columns of names and values; see row {number}")
    if len(cells) == 2 and not _heads_the_columns(cells):
        yield cells[0], cells[1]


def _heads_the_columns(cells: list[Any]) -> bool:
    """Return whether a row is such as Option beside Value. Beside `holdings` that word is the option's value."""
    return keyword(cells[1]) == "value" and keyword(cells[0]) not in ("holdings", "amount")
