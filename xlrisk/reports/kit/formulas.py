"""A spreadsheet's own functions, on expressions that know their value.

Both branches of a choice are worked out here, so each function gives #N/A for operands that do not suit it.
"""

from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any

from ...inputs.cells.dates import spelled
from ...udfs.registry import NA, NotAvailable
from .references import Ref, is_numeric, literal, serial
from .styles import SMALL_MONEY

NO_FIGURE = "no figure"
_EVERY_DIGIT = Context(400)  # The largest float has 309 digits before its point.


def _function(name: str, value: Any, *arguments: Any) -> Ref:
    return Ref(f"{name}({','.join(literal(argument).text for argument in arguments)})", value)


def _as_compared(value: Any) -> Any:
    if value is None:
        return ""
    return value.lower() if isinstance(value, str) else value


def equal(left: Ref, right: Any) -> Ref:
    """Test for equality as a spreadsheet does: case does not matter, and a blank is empty text."""
    other = literal(right)
    return Ref(f"({left.text}={other.text})", _as_compared(left.value) == _as_compared(other.value))


def is_number(ref: Ref) -> Ref:
    return _function("ISNUMBER", is_numeric(ref.value), ref)


def is_error(ref: Ref) -> Ref:
    return _function("ISERROR", isinstance(ref.value, NotAvailable), ref)


def has_error(area: Ref) -> Ref:
    any_error = any(isinstance(cell, NotAvailable) for row in area.value for cell in row)
    return Ref(f"(SUMPRODUCT(--ISERROR({area.text}))>0)", any_error)


def negated(test: Ref) -> Ref:
    return _function("NOT", test.value is not True, test)


def has_text(ref: Ref) -> Ref:
    return negated(equal(ref, ""))


def any_of(*tests: Ref) -> Ref:
    return _function("OR", any(test.value is True for test in tests), *tests)


def all_of(*tests: Ref) -> Ref:
    return _function("AND", all(test.value is True for test in tests), *tests)


def choose(test: Ref, if_true: Any, if_false: Any) -> Ref:
    """Return a spreadsheet's IF."""
    chosen = if_true if test.value is True else if_false
    return _function("IF", literal(chosen).value, test, if_true, if_false)


def first_case(cases: Iterable[tuple[Ref, Any]], otherwise: Any) -> Ref:
    """Return the result of the first test that holds. Each case is a test and its result."""
    chosen = literal(otherwise)
    for test, result in reversed(list(cases)):
        chosen = choose(test, result, chosen)
    return chosen


def or_else(ref: Ref, fallback: Any) -> Ref:
    """Return the expression, or the fallback in place of an error."""
    value = literal(fallback).value if isinstance(ref.value, NotAvailable) else ref.value
    return _function("IFERROR", value, ref, fallback)


def or_zero(ref: Ref) -> Ref:
    """Return the expression, or 0 in place of anything but a number."""
    return choose(is_number(ref), ref, 0.0)


def largest(*cells: Ref) -> Ref:
    """Return the largest number in these cells. Text is ignored."""
    numbers = [cell.value for cell in cells if is_numeric(cell.value)]
    return _function("MAX", max(numbers, default=0.0), *cells)


def picked(column: Ref, place: Ref) -> Ref:
    """Return the cell of a column at a place that counts from 1."""
    if is_numeric(place.value) and 1 <= place.value <= len(column.value):
        return _function("INDEX", column.value[int(place.value) - 1][0], column, place)
    return _function("INDEX", NA, column, place)


def named_value(table: Ref, name: str) -> Ref:
    """Return the second cell of the row that starts with a name, in a table that need not be on a sheet."""
    rows = table.value if isinstance(table.value, list) else []
    value = next((row[1] for row in rows if row[0] == name), NA)
    return _function("VLOOKUP", serial(value), name, table, 2, 0)


def count(column: Ref) -> Ref:
    """Return the number of a column's cells that are filled."""
    return _function("COUNTA", float(sum(cell is not None for (cell,) in column.value)), column)


def total(column: Ref, rows: Ref) -> Ref:
    """Return the sum of a column's first rows, or an error if one of them is."""
    text = f"SUM(INDEX({column.text},1):INDEX({column.text},MAX(1,{rows.text})))"
    cells = [cell for (cell,) in column.value[: max(int(rows.value), 1)]]
    if any(isinstance(cell, NotAvailable) for cell in cells):
        return Ref(text, NA)
    return Ref(text, sum(filter(is_numeric, cells), 0.0))


def _as_text(value: Any) -> str:
    return f"{value:.15g}" if is_numeric(value) else str(value or "")


def words(*pieces: Any) -> Ref:
    """Return the pieces joined into one text."""
    refs = [literal(piece) for piece in pieces]
    return Ref(f"({'&'.join(ref.text for ref in refs)})", "".join(_as_text(ref.value) for ref in refs))


def replaced(text: Ref, old: str, new: str) -> Ref:
    return _function("SUBSTITUTE", text.value.replace(old, new), text, old, new)


def clause_from(text: Ref, opening: str) -> Ref:
    """Return a text's clause from these opening words up to the next semicolon. It is empty if they are not there."""
    _, found, rest = _as_text(text.value).partition(opening)
    start = f'FIND("{opening}",{text.text})'
    length = f'FIND(";",{text.text}&";",{start})-{start}'
    return Ref(f'IFERROR(MID({text.text},{start},{length}),"")', found + rest.partition(";")[0])


def clipped(text: Ref, room: int, ending: str) -> Ref:
    """Return a text's first `room` characters, followed by `ending` if there were more."""
    value = text.value
    if len(value) > room:
        value = value[:room] + ending
    return Ref(f'(LEFT({text.text},{room})&IF(LEN({text.text})>{room},"{ending}",""))', value)


def fixed(ref: Ref, places: int) -> Ref:
    """Return a number as text. TEXT's format codes depend on Excel's language, and FIXED has none."""
    if not is_numeric(ref.value):
        return _function("FIXED", NA, ref, places)
    rounded = Decimal(f"{ref.value:.15g}").quantize(Decimal(10) ** -places, ROUND_HALF_UP, _EVERY_DIGIT)
    return _function("FIXED", f"{rounded:,f}", ref, places)


def amount(loss: Ref) -> Ref:
    """Return a loss as text: whole units of money, or decimals of a return."""
    return choose(loss >= SMALL_MONEY, fixed(loss, 0), fixed(loss, 4))


def iso_day(date: Ref) -> Ref:
    """Return a date as text. It is built from parts, as TEXT's date codes depend on Excel's language."""
    text = f'YEAR({date.text})&"-"&TEXT(MONTH({date.text}),"00")&"-"&TEXT(DAY({date.text}),"00")'
    return Ref(text, spelled(date.value // 1) if isinstance(date.value, float) else NA)


def option_text(*settings: tuple[str, Ref]) -> Ref:
    """Return the options of a formula, from settings that each follow a prefix. A blank one is left out."""
    text = "&".join(f'IF({cell.text}="","","{prefix}"&{cell.text}&"; ")' for prefix, cell in settings)
    value = "".join(f"{prefix}{cell.value}; " for prefix, cell in settings if cell.value not in (None, ""))
    return Ref(text, value)
