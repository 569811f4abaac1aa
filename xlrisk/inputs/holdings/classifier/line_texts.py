"""The terms that each line's own words give: those of an option, or those of a bond."""

import re
from typing import NamedTuple

import numpy as np

from ..table.bond_text import BondText, bond_text_of
from ..table.distinct_cells import Bools, each, flags, lines_where
from ..table.header import UNKNOWN
from ..table.identifiers import worded_texts
from ..table.option_text import Symbol
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from ..table.symbols import symbol_of
from .described import describes_option
from .type_words import type_of

_DIGIT = re.compile(r"\d")
_FIELDS_THAT_MAY_DESCRIBE = (UNKNOWN, "other", "id")


class LineSymbols(NamedTuple):
    """Every symbol that each line has, and the columns that gave some though they are not headed as names."""

    by_line: list[tuple[Symbol, ...]]
    other_columns: list[SheetColumn]


class DescribedBonds(NamedTuple):
    """The lines that are described as bonds, and the columns that say so though they are not headed as names."""

    lines: Bools
    other_columns: list[SheetColumn]


def naming_columns(sheet: Sheet) -> list[SheetColumn]:
    return [*sheet.asset_columns, *sheet.under("underlying")]


def _other_columns(sheet: Sheet) -> list[SheetColumn]:
    columns = sheet.under(*_FIELDS_THAT_MAY_DESCRIBE)
    return [column for column in columns if column.strings and column not in sheet.asset_columns]


def _symbols_in(sheet: Sheet, column: SheetColumn) -> list[Symbol | None]:
    """Return each line's symbol, or nothing if none has one. A name with prices of its own need be no more."""
    if not any(map(symbol_of, set(worded_texts(column)))):
        return []

    def read(text: str) -> Symbol | None:
        symbol = symbol_of(text)
        return None if symbol and not symbol.is_code and sheet.knows(text) and not describes_option(text) else symbol

    return each(read, worded_texts(column))


def _has_own_prices(sheet: Sheet, line: int) -> bool:
    """Return whether its name is an option's, and has prices."""
    name = sheet.assets[line]
    return sheet.knows(name) and symbol_of(name) is not None


def _is_about_its_line(sheet: Sheet, line: int, symbol: Symbol) -> bool:
    """Return whether a symbol under another header is the line's own. A note on a stock may mention its hedge."""
    types = {type_of(column.texts[line]) for column in sheet.under("type")} - {"", "unknown"}
    if _has_own_prices(sheet, line):
        return False
    if types and types <= {"stock", "cash", "bond", "fixed income"}:
        return False
    return symbol.is_bare or bool(types) or not sheet.knows(sheet.names[line])


def line_symbols(sheet: Sheet) -> LineSymbols:
    """Return the symbols among each line's names; or for a line that has none, those under other headers."""
    by_line: list[tuple[Symbol, ...]] = [()] * sheet.height
    for column in naming_columns(sheet):
        if symbols := _symbols_in(sheet, column):
            by_line = [(*old, new) if new else old for old, new in zip(by_line, symbols, strict=True)]

    for line in lines_where(sheet.filled("coupon")):  # The words of a bond may only look like an option's.
        by_line[line] = tuple(symbol for symbol in by_line[line] if symbol.is_code)

    other_columns = []
    lacks_terms = ~sheet.filled("strike") & ~sheet.filled("maturity")
    unnamed = [line for line in lines_where(lacks_terms) if not by_line[line]]
    for column in _other_columns(sheet) if unnamed else ():
        symbols = _symbols_in(sheet, column)
        for line in unnamed if symbols else ():
            symbol = symbols[line]
            if symbol and _is_about_its_line(sheet, line, symbol):
                by_line[line] += (symbol._replace(is_code=False),)
                other_columns.append(column)
    return LineSymbols(by_line, list(dict.fromkeys(other_columns)))


def bond_texts(sheet: Sheet, lines: Bools) -> dict[int, list[tuple[str, BondText]]]:
    """Return the texts of these lines that could give a bond's terms, each with those terms."""
    by_line: dict[int, list[tuple[str, BondText]]] = {}
    wanted = lines_where(lines)
    for column in sheet.asset_columns if wanted else ():
        for line in wanted:
            if terms := bond_text_of(column.texts[line]):
                by_line.setdefault(line, []).append((column.texts[line], terms))

    undescribed = [line for line in wanted if line not in by_line]
    for column in _other_columns(sheet) if undescribed else ():
        for line in undescribed:
            terms = bond_text_of(column.texts[line])
            if terms and terms.looks_like_a_bond:
                by_line.setdefault(line, []).append((column.texts[line], terms))
    return by_line


def described_bonds(sheet: Sheet) -> DescribedBonds:
    """Return the lines whose words have a coupon and a maturity. None has prices, unless they are its issuer's."""
    lines = np.zeros(sheet.height, bool)
    undated = ~sheet.filled("maturity") & ~sheet.filled("strike")
    other_columns = []
    for column in (*sheet.asset_columns, *_other_columns(sheet)) if undated.any() else ():
        is_described = flags(may_describe_bond, column.texts)
        may_be_bond = sheet.filled("face")  # A face shows a bond, as words do.
        if is_described.any():  # So does a place among bonds, for a line with no prices.
            may_be_bond = may_be_bond | ~flags(sheet.knows, sheet.names)
        for line in lines_where(undated & may_be_bond & ~is_described):
            terms = bond_text_of(column.texts[line])
            is_described[line] = terms is not None and terms.coupon is not None and bool(terms.days)
        for line in lines_where(undated & ~lines & is_described):
            name = sheet.names[line]
            lines[line] = not sheet.knows(name) or (name.isalpha() and column.texts[line].startswith(f"{name} "))
            if lines[line] and column not in sheet.asset_columns:
                other_columns.append(column)
    return DescribedBonds(lines, list(dict.fromkeys(other_columns)))


def may_describe_bond(text: str) -> bool:
    terms = bond_text_of(text) if _DIGIT.search(text) else None
    return terms is not None and terms.looks_like_a_bond
