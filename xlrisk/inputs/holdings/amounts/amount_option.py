"""The option `amount=`: the column that it names, and the columns that are offered for it."""

from collections.abc import Iterable

import numpy as np

from ....engine.core.arrays import Settings
from ....engine.core.errors import BadInput
from ...base.decisions import as_option
from ...lexicon.column_words import RESULT
from ...options.values import nearest
from ..table.header import AMOUNT_ROLES, UNKNOWN
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .arithmetic import is_constant, is_whole
from .held_amounts import names_a_sensitivity

SHARES_OR_MONEY = ("holdings=shares", "holdings=value")
_MOST_OFFERS = 3
_YEARS_OF_DATES = (1990, 2100)  # Between these, a number such as 20261211 is likelier a date than an amount.
_MOST_DIGITS = 9  # Of a column's number. Python refuses to read thousands of digits.


def asked_for(sheet: Sheet, options: Settings) -> SheetColumn | None:
    """Return the column that `amount=` names. It applies to a table other than the position if that has the header."""
    wanted = options.get("amount")
    if not wanted:
        return None
    matches = [column for column in sheet.columns if column.header.text.casefold() == wanted.casefold()]
    if len(matches) == 1:
        return matches[0]
    if not matches and sheet.what != "position":
        return None
    if not matches and wanted.isdecimal() and 1 <= int(wanted[:_MOST_DIGITS]) <= sheet.width:
        return sheet.columns[int(wanted) - 1]
    problem = "heads several columns" if matches else f"is no header of the {sheet.what}"
    headers = [column.header.text for column in sheet.columns]
    raise BadInput(f'amount is "{wanted}", which {problem}{nearest(wanted, headers)}')


def is_asked_for(column: SheetColumn, options: Settings) -> bool:
    return options.get("amount", "").casefold() in (column.header.text.casefold(), str(column.index + 1))


def offer(column: SheetColumn) -> str:
    """Return the options that would take this column for the amounts."""
    option = f"amount={as_option(column.header.text, column.index + 1)}"
    if column.role not in AMOUNT_ROLES and column.header.amount_word == "shares":
        return f"{option}; holdings=shares"
    return option


def _unlikeliness(column: SheetColumn) -> tuple[bool, ...]:
    """Return a key that sorts columns. Under an unknown header, whole numbers are likelier to be what is held."""
    return is_constant(column), column.role == UNKNOWN and not is_whole(column), *column.header.unlikeliness


def _is_a_result(column: SheetColumn) -> bool:
    """Return whether it is headed as something that is worked out from what is held, such as a margin or a gain."""
    is_open = column.role not in AMOUNT_ROLES and not column.header.may_be_held
    return is_open and RESULT.search(column.header.words) is not None


def _has_packed_dates(column: SheetColumn) -> bool:
    """Return whether all its numbers are dates such as 20261211."""
    numbers = column.numbers[~np.isnan(column.numbers)]
    years, months, days = numbers // 10_000, numbers // 100 % 100, numbers % 100
    is_in_range = (years >= _YEARS_OF_DATES[0]) & (years <= _YEARS_OF_DATES[1])
    return bool((is_in_range & np.isin(months, range(1, 13)) & np.isin(days, range(1, 32))).all())


def could_be_held(column: SheetColumn) -> bool:
    """Return whether it has anything but zeros, dates, or the numbers of trades."""
    if column.field == "id" or not column.filled.any():
        return False
    return column.role in AMOUNT_ROLES or not (column.header.names_a_serial_number or _has_packed_dates(column))


def offers(columns: Iterable[SheetColumn]) -> list[str]:
    """Return an offer for each of the likeliest of these columns. One that is the same on every line comes last."""
    possible = [column for column in columns if not names_a_sensitivity(column)]
    possible = [column for column in possible if could_be_held(column)] or possible
    possible = [column for column in possible if not _is_a_result(column)] or possible
    likeliest = sorted(possible, key=_unlikeliness)
    return [offer(column) for column in likeliest[:_MOST_OFFERS]]
