"""A table that `base=` leaves plain can also be priced as trades, which is tried if the call is refused."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import TypeVar

from ...engine.core.errors import RiskError
from ...engine.core.notes import warn

Result = TypeVar("Result")

_tables_left_plain = ContextVar("tables_left_plain", default=0)
_is_second_attempt = ContextVar("is_second_attempt", default=False)


def note_table_left_plain() -> None:
    _tables_left_plain.set(_tables_left_plain.get() + 1)


def is_second_attempt() -> bool:
    """Whether a plain table is being priced as trades only because it was refused as it stood."""
    return _is_second_attempt.get()


def converted_if_refused(call: Callable[[], Result], forget_warnings: Callable[[], None] | None = None) -> Result:
    """Return what `call` gives. If it is refused for a table that `base=` left plain, try it as a book of trades.

    Trades take more, such as a scenario that also shifts a curve. If both are refused, the first refusal stands.
    """
    left_plain_before = _tables_left_plain.get()
    try:
        return call()
    except RiskError as refusal:
        if _tables_left_plain.get() == left_plain_before or is_second_attempt():
            raise
        if forget_warnings:
            forget_warnings()
        token = _is_second_attempt.set(True)
        try:
            result = call()
        except RiskError:
            raise refusal from None
        finally:
            _is_second_attempt.reset(token)
        warn(f"the lines are measured as trades, since as a plain table: {refusal}")
        return result
