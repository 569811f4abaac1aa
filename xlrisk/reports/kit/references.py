"""An expression of a formula together with its value, so that a live report and a report of values say the same."""

import datetime
import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, NoReturn

from ...inputs.cells.dates import to_serial
from ...udfs.registry import FUNCTIONS, NA, NotAvailable, Outcome, Rows

_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    ">": operator.gt,
    ">=": operator.ge,
    "<": operator.lt,
    "<=": operator.le,
}


@dataclass(frozen=True)
class Ref:
    """An expression as a formula has it, and the value that it comes to.

    Arithmetic and the four orderings give another Ref, as in `highest > var * 1.25`. Its value is #N/A unless both
    operands are numbers. For a spreadsheet's `=`, use `formulas.equal`.
    """

    text: str
    value: Any

    def __add__(self, other: "Ref | float") -> "Ref":
        return _operation(self, "+", other)

    def __radd__(self, other: float) -> "Ref":
        return _operation(other, "+", self)

    def __sub__(self, other: "Ref | float") -> "Ref":
        return _operation(self, "-", other)

    def __rsub__(self, other: float) -> "Ref":
        return _operation(other, "-", self)

    def __mul__(self, other: "Ref | float") -> "Ref":
        return _operation(self, "*", other)

    def __rmul__(self, other: float) -> "Ref":
        return _operation(other, "*", self)

    def __truediv__(self, other: "Ref | float") -> "Ref":
        return _operation(self, "/", other)

    def __rtruediv__(self, other: float) -> "Ref":
        return _operation(other, "/", self)

    def __gt__(self, other: "Ref | float") -> "Ref":
        return _operation(self, ">", other)

    def __ge__(self, other: "Ref | float") -> "Ref":
        return _operation(self, ">=", other)

    def __lt__(self, other: "Ref | float") -> "Ref":
        return _operation(self, "<", other)

    def __le__(self, other: "Ref | float") -> "Ref":
        return _operation(self, "<=", other)

    def __bool__(self) -> NoReturn:
        # Otherwise `if var > limit:` would always hold, and would not follow a live workbook's data in any case.
        raise TypeError("a Ref is neither true nor false; use choose() in a formula, or test its value")


def is_numeric(value: Any) -> bool:
    """Return whether a spreadsheet would take this value for a number."""
    return isinstance(value, int | float) and not isinstance(value, bool)


def literal(value: Any) -> Ref:
    """Return a constant as a Ref. A Ref is returned as it is."""
    if isinstance(value, Ref):
        return value
    if value is None or isinstance(value, str):
        # Empty text means the default in any spreadsheet. LibreOffice passes a skipped argument as 0.
        escaped = (value or "").replace('"', '""')
        return Ref(f'"{escaped}"', value)
    return Ref(repr(value), value)


def _operation(left_operand: Ref | float, sign: str, right_operand: Ref | float) -> Ref:
    left = literal(left_operand)
    right = literal(right_operand)
    text = f"({left.text}{sign}{right.text})"
    if not (is_numeric(left.value) and is_numeric(right.value)):
        return Ref(text, NA)
    if sign == "/" and right.value == 0:
        return Ref(text, NA)
    return Ref(text, _OPERATORS[sign](left.value, right.value))


class FunctionCall(NamedTuple):
    """A formula that calls one xlrisk function, and the function's outcome, with its warnings or its error."""

    ref: Ref
    outcome: Outcome


def call(name: str, *arguments: Any) -> FunctionCall:
    """Compute an xlrisk function. Each argument is a Ref or a constant."""
    refs = [literal(argument) for argument in arguments]
    outcome = FUNCTIONS[name].evaluate(*(ref.value for ref in refs))
    text = f"{name}({','.join(ref.text for ref in refs)})"
    if outcome.error is not None:
        return FunctionCall(Ref(text, NotAvailable(outcome.error.excel_error)), outcome)
    return FunctionCall(Ref(text, outcome.value), outcome)


def serial(value: Any) -> Any:
    """Return a value as a cell holds it, in which a date is a serial number."""
    return to_serial(value) if isinstance(value, datetime.date) else value


def serial_rows(rows: Rows) -> Rows:
    """Return a table as a formula would be given it."""
    return [[serial(cell) for cell in row] for row in rows]
