"""Which of several tables hold the positions, and those tables as one."""

from collections import Counter
from collections.abc import Hashable
from typing import Any, NamedTuple

from ...base.decisions import Decision, doubt, listed
from ...cells.dates import is_date
from ...cells.grid import label
from ...cells.numbers import is_number
from ...lexicon.holdings_lines import SHORT_SECTION, TOTAL, says_cash
from ...lexicon.section_words import BALANCES
from ...lexicon.words import words_of
from ..classifier.type_words import type_of
from ..table.header import AMOUNT_ROLES, LABEL, NAME_ROLES, UNKNOWN, Evidence, Header, holds_dates
from ..table.sheet_column import Knows, Rows
from .given_headers import GivenHeaders
from .header_row import is_heading, names_an_asset
from .sections import COUNT_ROLES, Section, is_line_of_cash

_FIELDS_KNOWN_BY_THEIR_TEXT = (UNKNOWN, LABEL, "other", "cost", "aside")
_ROLES_OF_TRADES = ("trade date", "date", "status")
_TITLES_AS_TYPES = Header("Section", "type", Evidence.TITLE)


class Joined(NamedTuple):
    """The tables of positions as one, the first of them as it stands, and what became of the others."""

    headers: list[Header]
    lines: Rows
    main: Section
    decisions: list[Decision]


def join_positions(sections: list[Section], found: Section, knows: Knows, given: GivenHeaders) -> Joined:
    """Return the positions in these tables. `found` is the one that would be read if it stood alone."""
    what = given.what
    main = _main_table(sections, found, knows)
    held = [main]
    for section in sections:
        if section is not main and _continues(section, held, knows) and _numbers_fit(section, main, given):
            held.append(section)
    held.sort(key=lambda section: section.number)

    decisions = []
    sections = [section for section in sections if section.lines or section is main]
    count = f"{what} has {len(sections)} tables"
    if len(held) > 1:
        text = f"{count}; those that begin at rows {_rows_of(held)} are read together"
        is_sure = all(section.header_row == main.header_row or _is_titled_as_held(section) for section in held)
        decisions.append(Decision("Position", text, not is_sure))
    summaries = [section for section in sections if section not in held and _is_only_figures(section, knows)]
    if summaries:
        decisions.append(Decision("Left out", f"{what} has only sums under the headers at rows {_rows_of(summaries)}"))
    left_out = [section for section in sections if section not in (*held, *summaries)]
    if left_out:
        if len(left_out) == 1:
            text = f"{count}; another table begins at {what} row {left_out[0].number}, and is left out"
        else:
            text = f"{count}; other tables begin at {what} rows {_rows_of(left_out)}, and are left out"
        holds_nothing = _is_titled_as_held(main) and all(section.is_titled_as_no_holdings for section in left_out)
        decisions.append(
            Decision("Left out", text) if holds_nothing else doubt("Left out", text + _lost(left_out, held, knows))
        )
    headers, lines = _as_one(held)
    return Joined(headers, lines, main, decisions)


def _numbers_fit(section: Section, main: Section, given: GivenHeaders) -> bool:
    """Return whether each column that `headers=` names by its number has the same header in both tables."""
    places = given.by_number(max(len(main.header_row), len(section.header_row)))
    return all(main.header_row[place : place + 1] == section.header_row[place : place + 1] for place in places)


def _is_only_figures(section: Section, knows: Knows) -> bool:
    """Return whether a table is one row of numbers, as the sums over a section are."""
    if len(section.lines) != 1 or not section.roles.isdisjoint((*NAME_ROLES, *COUNT_ROLES)):
        return False
    row = section.lines[0][1]
    return all(cell is None or is_number(cell) for cell in row) and not names_an_asset(row, knows)


def _lost(left_out: list[Section], held: list[Section], knows: Knows) -> str:
    """Return the end of a warning: the assets or the cash that only these tables have."""
    held_texts = {label(cell) for section in held for _, row in section.lines for cell in row}
    for section in left_out:
        if section.is_titled_as_no_holdings or _lists_trades(section):
            continue
        texts = dict.fromkeys(label(cell) for _, row in section.lines for cell in row)
        names = [text for text in texts if text not in held_texts and knows(text)]
        if names:
            advice = "if that is held, give the amounts of both tables one role with headers="
            return f"; the table at row {section.number} has {listed(names, 3)}; {advice}"
    for section in left_out:
        has_cash = any(is_line_of_cash(row, knows) for _, row in section.lines)
        if not section.is_titled_as_no_holdings and (has_cash or any(map(_says_balances, section.title_texts))):
            return (
                f"; the table at row {section.number} seems to hold cash, whose value and currency risk are not counted"
            )
    return ""


def _says_balances(title: str) -> bool:
    words = words_of(title)
    return says_cash(words) or BALANCES.search(words) is not None


def _rows_of(sections: list[Section]) -> str:
    return listed([str(section.number) for section in sections])


def _type_in_title(section: Section) -> str:
    return next((text for text in section.title_texts if type_of(text) not in ("", "unknown")), "")


def _is_titled_as_held(section: Section) -> bool:
    return section.titled == "positions" or (not section.titled and bool(_type_in_title(section)))


def _main_table(sections: list[Section], found: Section, knows: Knows) -> Section:
    """Return the table that was found, unless another is more surely the positions."""
    possible = [section for section in sections if section.may_be_positions]
    titled = [section for section in possible if _is_titled_as_held(section)]
    if found in titled:
        return found
    of_assets = [section for section in sections if any(names_an_asset(row, knows) for _, row in section.lines)]
    if found in of_assets and found in possible:
        return found
    possible.sort(key=lambda section: (section not in titled, section not in of_assets, _lists_trades(section)))
    if possible and possible[0] in of_assets and (possible[0] in titled or found not in (*of_assets, *possible)):
        return possible[0]
    if of_assets and _is_only_figures(found, knows):
        return of_assets[0]
    # Numbers under an unknown header may be the amounts, unless the table's other headers are all of another subject.
    may_have_amounts = not found.roles.isdisjoint((*AMOUNT_ROLES, UNKNOWN))
    return found if may_have_amounts or not possible else possible[0]


def _continues(section: Section, held: list[Section], knows: Knows) -> bool:
    """Return whether a table surely holds more positions, and is no list of trades or second view of those held."""
    main = held[0]
    if twin := next((table for table in held if table.header_row == section.header_row), None):
        return section.titled == twin.titled or not section.is_titled_as_no_holdings
    if not (section.may_be_positions and main.may_be_positions and _have_like_amounts(section, main)):
        return False
    if _lists_trades(section) or _lists_trades(main):
        return False
    lines = _lines_with_amounts(section)
    instruments = [row for row in lines if names_an_asset(row, knows) or _cells_under(section, row, "maturity")]
    if 2 * len(instruments) <= len(lines):
        return False
    earlier = {key for table in held for row in _lines_with_amounts(table) for key in _keys(table, row)}
    return all(earlier.isdisjoint(_keys(section, row)) for row in instruments)


def _have_like_amounts(first: Section, second: Section) -> bool:
    """Return whether both have counts, or both have money in one unit."""
    if all(not COUNT_ROLES.isdisjoint(section.roles) for section in (first, second)):
        return True
    kinds = [
        {_kind_of_column(header, section) for header in section.headers if header.role in AMOUNT_ROLES}
        for section in (first, second)
    ]
    named = {
        _kind_of_column(header, section)
        for section in (first, second)
        for header in section.headers
        if header.source is Evidence.GIVEN
    }
    return (kinds[0] == kinds[1] or bool(kinds[0] & kinds[1] & named)) and first.roles.isdisjoint({"weight"})


def _lists_trades(section: Section) -> bool:
    """Return whether its lines have a date, in any language, that is no term of an instrument."""
    if _is_titled_as_held(section):
        return False
    if not section.roles.isdisjoint(_ROLES_OF_TRADES):
        return True
    first_row = section.lines[0][1]
    return any(
        is_date(cell) and not is_number(cell) and not holds_dates(header.field) and header.role != "as of"
        for header, cell in zip(section.headers, first_row, strict=True)
    )


def _cells_under(section: Section, row: list[Any], *roles: str) -> list[str]:
    cells = zip(section.headers, row, strict=True)
    return [label(cell).casefold() for header, cell in cells if header.role in roles and cell is not None]


def _lines_with_amounts(section: Section) -> list[list[Any]]:
    """Return the rows that have figures and a name, which a total has not."""
    rows = []
    for _, row in section.lines:
        names = _cells_under(section, row, *NAME_ROLES)
        if names and not is_heading(row) and not TOTAL.search(words_of(names[0])):
            rows.append(row)
    return rows


def _keys(section: Section, row: list[Any]) -> set[tuple[str, bool]]:
    """Return each name of a line, with whether it has terms, since an option may go by the name of its stock."""
    has_terms = bool(_cells_under(section, row, "strike", "maturity"))
    names = _cells_under(section, row, "asset", "name") or _cells_under(section, row, "underlying")
    return {(name, has_terms) for name in names}


def _kind_of_column(header: Header, section: Section) -> Hashable:
    """Return what two tables' columns must share to be one column."""
    if header.field in _FIELDS_KNOWN_BY_THEIR_TEXT:
        return header.text.casefold()
    may_be_a_face = "maturity" in section.roles and header.role in COUNT_ROLES and not header.counts_units
    units = (header.unit, header.is_scaled, header.says_percent, header.currency, header.counts_contracts)
    return header.field, units, may_be_a_face


def _as_one(sections: list[Section]) -> tuple[list[Header], Rows]:
    """Return the headers of all the tables, and their lines under them. A title such as Futures gives a Type."""
    if len(sections) == 1:
        return sections[0].headers, sections[0].lines
    headers: dict[Hashable, Header] = {}
    cells_by_row: list[tuple[int, dict[Hashable, Any]]] = []
    for section in sections:
        keys = _column_keys(section)
        for key, header in zip(keys, section.headers, strict=True):
            headers.setdefault(key, header)
        # The title of short positions stays, as the signs under it are checked.
        for number, row in section.titles:
            shorts = [cell for cell in row if SHORT_SECTION.search(words_of(label(cell)))]
            if shorts or (cells_by_row and _has_title_of_shorts(sections)):
                cells_by_row.append((number, {keys[0]: next(filter(None, [*shorts, *row]))}))
        kind = _type_in_title(section)
        needs_type = "type" not in section.roles and type_of(kind) not in ("", "stock")
        if needs_type:
            headers.setdefault(_TITLES_AS_TYPES, _TITLES_AS_TYPES)
        held_rows = {id(row) for row in _lines_with_amounts(section)} if needs_type else set()
        for number, row in section.lines:
            cells = dict(zip(keys, row, strict=True))
            if id(row) in held_rows:
                cells[_TITLES_AS_TYPES] = kind
            cells_by_row.append((number, cells))
    return list(headers.values()), [(number, [cells.get(key) for key in headers]) for number, cells in cells_by_row]


def _has_title_of_shorts(sections: list[Section]) -> bool:
    return any(SHORT_SECTION.search(words_of(text)) for section in sections for text in section.title_texts)


def _column_keys(section: Section) -> list[Hashable]:
    seen: Counter[Hashable] = Counter()
    keys: list[Hashable] = []
    for header in section.headers:
        kind = _kind_of_column(header, section)
        keys.append((kind, seen[kind]))
        seen[kind] += 1
    return keys
