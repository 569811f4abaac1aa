"""Whether `base=` has anything to convert. On a table that is all in that currency, it changes nothing."""

from collections.abc import Callable, Iterable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ...engine.core.arrays import Settings
from ...engine.core.errors import RiskError
from ...engine.core.notes import warn
from ..base.currencies import currency_of, pair_of
from ..options.parsing import TRADING
from .lines.cash_lines import cash_lines, currency_in_name
from .table.distinct_cells import lines_where
from .table.sheet import Sheet
from .trade import Trade

Result = TypeVar("Result")


@dataclass
class _Attempt:
    """One try at a call. The reader sets `left_unconverted` if `base=` had nothing to convert."""

    always_converts: bool = False
    left_unconverted: bool = False


_attempt: ContextVar[_Attempt | None] = ContextVar("attempt", default=None)


def _without_lines_of_zero(sheet: Sheet) -> Sheet:
    amounts = np.array([column.numbers for column in sheet.amount_columns])
    if not len(amounts):
        return sheet
    is_zero = (amounts == 0).any(axis=0) & ~(np.abs(amounts) > 0).any(axis=0)
    return sheet.without(lines_where(is_zero))


def _currencies_named(sheet: Sheet) -> set[str]:
    """Return the currencies of the held lines, of cash and of the amounts' headers. Other text stays as it is."""
    held = _without_lines_of_zero(sheet)
    named = held.quote_currencies
    for column in held.having("currency"):
        named.update(currency_of(text) or text for text in set(column.texts))
    named.update(currency_in_name(held.names[line]) for line in cash_lines(held))
    named.update(column.header.currency or "" for column in held.amount_columns)
    return named - {""}


def needs_converting(sheet: Sheet, options: Settings) -> bool:
    """Return whether a plain table's lines must be priced through exchange rates."""
    if "base" not in options:
        return False
    base = options["base"]
    if not sheet.having("currency") and sheet.quote_currencies <= {base}:
        return False
    if _currencies_named(sheet) - {base} or any(name in options for name in TRADING):
        return True
    attempt = _attempt.get()
    if attempt is None:
        return False
    attempt.left_unconverted = True
    return attempt.always_converts


def has_foreign_money(trades: Iterable[Trade], base: str) -> bool:
    """Whether some line is priced, counted or quoted in another currency than the base."""
    for trade in trades:
        pair = pair_of(trade.underlying)
        if not {trade.currency, trade.amount_currency, pair[1] if pair else ""} <= {"", base}:
            return True
    return False


def is_second_attempt() -> bool:
    """Whether a plain table is being priced as trades only because it was refused as it stood."""
    attempt = _attempt.get()
    return attempt is not None and attempt.always_converts


def _tried(call: Callable[[], Result], attempt: _Attempt) -> Result:
    token = _attempt.set(attempt)
    try:
        return call()
    finally:
        _attempt.reset(token)


def converted_if_refused(call: Callable[[], Result]) -> Result:
    """Return what `call` gives. If it is refused for a table that `base=` left plain, try it as a book of trades.

    A table that names its currency can be priced either way, and trades take more, such as a scenario that also shifts
    a curve. If both are refused, the first refusal stands.
    """
    plain = _Attempt()
    try:
        return _tried(call, plain)
    except RiskError as refusal:
        if not plain.left_unconverted:
            raise
        try:
            result = _tried(call, _Attempt(always_converts=True))
        except RiskError:
            raise refusal from None
        warn(f"the lines are measured as trades, since as a plain table: {refusal}")
        return result
