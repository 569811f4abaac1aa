"""Spreadsheet expressions that know their value, so that a live report and a report of values say the same thing.

Both branches of a choice are worked out here, so each function gives #N/A for operands that do not suit it.
"""

import operator
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_range_abs

from ...udfs.registry import NA, NotAvailable
from .workbook import Ref, Spill, literal

NO_FIGURE = "no figure"
_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    ">": operator.gt,
    ">=": operator.ge,
}


def _numeric(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _function(name: str, value: Any, *arguments: Any) -> Ref:
    return Ref(f"{name}({','.join(literal(argument).text for argument in arguments)})", value)


def arithmetic(left: Any, sign: str, right: Any) -> Ref:
    a, b = literal(left), literal(right)
    possible = _numeric(a.value) and _numeric(b.value) and (sign != "/" or b.value != 0)
    return Ref(f"({a.text}{sign}{b.text})", _OPERATORS[sign](a.value, b.value) if possible else NA)


def equal(left: Ref, right: Any) -> Ref:
    """As in a spreadsheet, case does not matter, and a blank is empty text."""
    other = literal(right)
    a, b = ("" if v is None else v.lower() if isinstance(v, str) else v for v in (left.value, other.value))
    return Ref(f"({left.text}={other.text})", a == b)


def is_number(ref: Ref) -> Ref:
    return _function("ISNUMBER", _numeric(ref.value), ref)


def is_error(ref: Ref) -> Ref:
    return _function("ISERROR", isinstance(ref.value, NotAvailable), ref)


def has_error(area: Ref) -> Ref:
    found = any(isinstance(cell, NotAvailable) for row in area.value for cell in row)
    return Ref(f"(SUMPRODUCT(--ISERROR({area.text}))>0)", found)


def negated(test: Ref) -> Ref:
    return _function("NOT", test.value is not True, test)


def has_text(ref: Ref) -> Ref:
    return negated(equal(ref, ""))


def replaced(text: Ref, old: str, new: str) -> Ref:
    return _function("SUBSTITUTE", text.value.replace(old, new), text, old, new)


def any_of(*tests: Ref) -> Ref:
    return _function("OR", any(test.value is True for test in tests), *tests)


def all_of(*tests: Ref) -> Ref:
    return _function("AND", all(test.value is True for test in tests), *tests)


def choose(*cases: Any) -> Ref:
    """Pairs of a test and its result, then the result if no test holds."""
    if len(cases) == 1:
        return literal(cases[0])
    test, result, rest = cases[0], literal(cases[1]), choose(*cases[2:])
    return _function("IF", result.value if test.value is True else rest.value, test, result, rest)


def or_else(ref: Ref, fallback: Any) -> Ref:
    value = literal(fallback).value if isinstance(ref.value, NotAvailable) else ref.value
    return _function("IFERROR", value, ref, fallback)


def or_zero(ref: Ref) -> Ref:
    return choose(is_number(ref), ref, 0.0)


def largest(*refs: Ref) -> Ref:
    """Of cells, whose text is ignored."""
    return _function("MAX", max((ref.value for ref in refs if _numeric(ref.value)), default=0.0), *refs)


def words(*pieces: Any) -> Ref:
    refs = [literal(piece) for piece in pieces]
    texts = (f"{ref.value:.15g}" if _numeric(ref.value) else str(ref.value or "") for ref in refs)
    return Ref(f"({'&'.join(ref.text for ref in refs)})", "".join(texts))


def clipped(text: Ref, room: int, more: str) -> Ref:
    value = text.value[:room] + more * (len(text.value) > room)
    return Ref(f'(LEFT({text.text},{room})&IF(LEN({text.text})>{room},"{more}",""))', value)


def fixed(ref: Ref, places: int) -> Ref:
    """A number as text. TEXT's format codes depend on Excel's language, and FIXED has none."""
    if not _numeric(ref.value):
        return _function("FIXED", NA, ref, places)
    rounded = Decimal(f"{ref.value:.15g}").quantize(Decimal(10) ** -places, ROUND_HALF_UP, Context(400))
    return _function("FIXED", f"{rounded:,f}", ref, places)


def amount(ref: Ref) -> Ref:
    """A loss as text: whole units of money, or decimals of a return."""
    return choose(arithmetic(ref, ">=", 100), fixed(ref, 0), fixed(ref, 4))


def raw(spill: Spill, row: int, column: int) -> Ref:
    """A table's cell as it is, errors included."""
    at = spill.top + row, spill.left + column
    return Ref(spill.sheet.address(*at), spill.sheet.values.get(at))


def shown(spill: Spill, row: int, column: int) -> Ref:
    """Empty beyond the table's end. Whoever shows an error's words must show its reason too."""
    cell = raw(spill, row, column)
    return choose(is_error(cell), NO_FIGURE, equal(cell, ""), "", cell)


def figure(spill: Spill, name: str, column: int = 1) -> Ref:
    """The number in a table's named row."""
    found = spill.lookup(name, column)
    return choose(is_number(found), found, NO_FIGURE)


def strip(spill: Spill, column: int, room: int) -> Ref:
    """So many cells of a column, below its header."""
    top, left = spill.top + 1, spill.left + column
    address = f"{quote_sheetname(spill.sheet.name)}!{xl_range_abs(top, left, top + room - 1, left)}"
    return Ref(address, spill.sheet.area(top, left, top + min(room, len(spill.rows)) - 1, left).value)


def picked(column: Ref, place: Ref) -> Ref:
    """The cell of a column at a place that counts from 1."""
    inside = _numeric(place.value) and 1 <= place.value <= len(column.value)
    return _function("INDEX", column.value[int(place.value) - 1][0] if inside else NA, column, place)


def count(column: Ref) -> Ref:
    return _function("COUNTA", float(sum(cell is not None for (cell,) in column.value)), column)


def total(column: Ref, rows: Ref) -> Ref:
    """The sum of a column's first rows, or an error if one is."""
    cells = [cell for (cell,) in column.value[: max(int(rows.value), 1)]]
    value = NA if any(isinstance(cell, NotAvailable) for cell in cells) else sum(filter(_numeric, cells), 0.0)
    return Ref(f"SUM(INDEX({column.text},1):INDEX({column.text},MAX(1,{rows.text})))", value)
