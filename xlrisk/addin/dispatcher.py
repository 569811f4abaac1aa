"""The one function that the add-in calls. It runs only what the registry holds.

Every number leaves as a float, and an int is the number of an Excel error.
"""

import datetime
import re
import sys
from collections import OrderedDict
from typing import Any

from .. import log
from ..inputs.cells import ERROR_NUMBERS, is_error, is_missing, plain
from ..inputs.dates import to_serial
from ..udfs import FUNCTIONS, recent
from ..udfs.about import NOTHING_TO_SAY
from ..udfs.registry import NotAvailable, Outcome

_MOST_CELLS = 200_000
_LONGEST_TEXT = 255  # A longer one makes Excel refuse the whole array.
NO_RECORD = "No xlrisk result is on record for that cell. If it has an xlrisk formula, recalculate with Ctrl+Alt+F9."

# By a cell's address: its formula, and the reason that each function in it gave.
_reasons: OrderedDict[str, tuple[str, dict[str, str]]] = OrderedDict()


def _cell(value: Any) -> Any:
    if isinstance(value, NotAvailable):
        return ERROR_NUMBERS["#N/A"]
    if isinstance(value, str):
        return value[:_LONGEST_TEXT]
    return to_serial(value) if isinstance(value, datetime.date) else value


def _for_excel(outcome: Outcome) -> Any:
    if outcome.error is not None:
        return ERROR_NUMBERS[outcome.error.excel_error]
    if isinstance(outcome.value, list):
        # Lists, as pywin32 takes a returned tuple for a result and its output arguments, and keeps only the first row.
        return [[cell if type(cell) is float else _cell(cell) for cell in row] for row in outcome.value]
    return outcome.value


def _record(cell: str, name: str, why: str) -> None:
    address, _, formula = cell.partition("\n")
    known, reasons = _reasons.pop(address, ("", {}))
    reasons = reasons if known == formula else {}
    # A function that is called twice in one formula must not wipe its own reason.
    if why or formula.upper().count(f"{name}(") < 2 or name not in reasons:
        reasons[name] = why
    _reasons[address] = (formula, reasons)
    if len(_reasons) > _MOST_CELLS:
        _reasons.popitem(last=False)


def _why(cell: str, value: Any) -> str:
    address, _, formula = cell.partition("\n")
    known, reasons = _reasons.get(address, ("", {}))
    if not reasons or known != formula:
        failed = is_error(plain(value)) or (value is not None and is_missing(plain(value)))
        ours = any(name in FUNCTIONS for name in re.findall(r"(\w+)\(", formula.upper()))
        return NO_RECORD if failed or ours else "; ".join(recent.recall(value)) or NO_RECORD
    said = [f"{name}: {why}" if len(reasons) > 1 else why for name, why in reasons.items() if why]
    return " | ".join(said) or NOTHING_TO_SAY


def _help() -> str:
    from ..udfs import reference

    page = log.home() / "help.html"
    page.parent.mkdir(parents=True, exist_ok=True)
    page.write_text(reference.html(), encoding="utf-8")
    return str(page)


def answer(name: str, cell: str, arguments: Any) -> Any:
    """`cell` is the caller's address and formula, or for RISK_WHY those of the cell asked about."""
    if name == "help":
        return _help()
    if name == "RISK_WHY" and cell:
        return _why(cell, arguments[0])
    if name not in FUNCTIONS:
        _record(cell, name, f"this engine has no function {name}; close Excel and run install.bat again")
        return ERROR_NUMBERS["#NAME?"]
    outcome = FUNCTIONS[name].evaluate(*(arguments or ()))
    if cell:
        _record(cell, name, outcome.why)
    return _for_excel(outcome)


def dispatch(name, cell, arguments):  # type: ignore[no-untyped-def]  # xlwings would make converters of type hints.
    try:
        reply = answer(name, cell or "", arguments)
    except Exception as error:
        _record(cell or "", name, log.unexpected(name, error))
        reply = ERROR_NUMBERS["#VALUE!"]
    return [[reply]]  # CallUDF unwraps one cell, and would flatten a result of one row.


if sys.platform == "win32":
    import xlwings

    xlwings.ret("raw")(dispatch)
    for _name in ("name", "cell", "arguments"):
        xlwings.arg(_name, "raw")(dispatch)
