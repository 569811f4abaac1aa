"""The one function that the add-in calls. It runs only what the registry holds.

Every number leaves as a float. A positive int is the number of an Excel error, or TABLE_WANTED. A negative one is the
ticket of work that is still going on, which the add-in sends back with "wait" or "stop".
"""

import datetime
import hashlib
import pickle
import time
from functools import partial
from typing import Any

from .. import log
from ..engine.core.cache import FitCache
from ..engine.core.progress import checkpoint
from ..inputs.cells.date_system import counting_from, result_days_behind
from ..inputs.cells.dates import to_serial
from ..inputs.cells.grid import ERROR_NUMBERS
from ..inputs.cells.packed import PackedGrid
from ..udfs import FUNCTIONS
from ..udfs.about import ABOUT, NOTHING_TO_SAY, warnings_table
from ..udfs.registry import NotAvailable, Outcome, xlwings_in_use
from . import reasons
from .packing import TABLE_WANTED, with_tables
from .worker import Task

_LONGEST_TEXT = 255  # A longer one makes Excel refuse the whole array.
_SLOW_SECONDS = 0.1

# The add-in's check of a cell's reasons repeats the cell's call, and so does the Function Wizard.
_slow_outcomes = FitCache(64 * 2**20)
_pending: dict[int, tuple[Task, str, str]] = {}


def _cell(value: Any) -> Any:
    if isinstance(value, NotAvailable):
        return ERROR_NUMBERS["#N/A"]
    if isinstance(value, str):
        return value[:_LONGEST_TEXT]
    return to_serial(value) - result_days_behind() if isinstance(value, datetime.date) else value


def _for_excel(outcome: Outcome) -> Any:
    if outcome.error is not None:
        return ERROR_NUMBERS[outcome.error.excel_error]
    if isinstance(outcome.value, list):
        # Lists, as pywin32 takes a returned tuple for a result and its output arguments, and keeps only the first row.
        return [[cell if type(cell) is float else _cell(cell) for cell in row] for row in outcome.value]
    return outcome.value


def _digest(arguments: list[Any]) -> bytes:
    content = [each.digest if isinstance(each, PackedGrid) else each for each in arguments]
    return hashlib.sha256(pickle.dumps(content)).digest()


def _evaluate(name: str, arguments: list[Any], years: tuple[int, ...]) -> Outcome:
    key = (name, _digest(arguments), years)
    outcome: Outcome | None = _slow_outcomes.get(key)
    if outcome is None:
        start = time.monotonic()
        outcome = FUNCTIONS[name].evaluate(*arguments)
        slow = time.monotonic() - start > _SLOW_SECONDS
        if slow and outcome.error is None and FUNCTIONS[name].subject != ABOUT:
            _slow_outcomes.put(key, outcome)
    return outcome


def _help() -> str:
    from . import help_page

    page = log.home() / "help.html"
    page.parent.mkdir(parents=True, exist_ok=True)
    page.write_text(help_page.html(), encoding="utf-8")
    return str(page)


def _why(described: Any) -> str:
    cell = reasons.Cell(*described)
    if reasons.functions_in(cell.formula):
        return reasons.reason(cell) or NOTHING_TO_SAY
    # It may be a plain reference to a cell that has a formula of ours.
    said = FUNCTIONS["RISK_WHY"].evaluate(cell.shown).cell
    return "That cell has no xlrisk formula" if said == NOTHING_TO_SAY else str(said)


def _warnings(described: Any) -> Any:
    cells = [cell for cell in (reasons.Cell(*each) for each in described) if reasons.functions_in(cell.formula)]
    return _for_excel(Outcome(warnings_table([(cell.place, reasons.reason(cell)) for cell in cells])))


def _known_years(sent: Any) -> tuple[int, ...]:
    """The calling cell's year, and then each argument's. 0 is sent for a macro, a constant or a computed array."""
    years = [int(year) for year in sent or [0]]
    formulas_year = next(filter(None, years), 1900)
    return tuple(year or formulas_year for year in years)


def _computed(name: str, cell: str, sent: Any, years: tuple[int, ...]) -> Any:
    arguments = with_tables(sent)
    if arguments is None:
        return TABLE_WANTED
    with counting_from(years[0], zip(arguments, years[1:], strict=False)):
        outcome = _evaluate(name, arguments, years)
        checkpoint()  # A result that was given up never reached its cell, and must not speak for it.
        reasons.record(cell, name, outcome.why)
        return _for_excel(outcome)


def answer(name: str, cell: str, arguments: Any, years: Any = None) -> Any:
    """A worksheet function, called from `cell`, or one of the add-in's own requests. These are in lower case.

    `years` says from which year the cell's workbook counts its dates, and then each argument's.
    """
    arguments = arguments or ()
    if name == "help":
        return _help()
    if name == "why":
        return _why(arguments)
    if name == "warnings":
        return _warnings(arguments)
    if name not in FUNCTIONS:
        reasons.record(cell, name, f"this engine has no function {name}; close Excel and run install.bat again")
        return ERROR_NUMBERS["#NAME?"]
    return _computed(name, cell, arguments, _known_years(years))


def _safely(name: str, cell: str, arguments: Any, years: Any) -> Any:
    try:
        return answer(name, cell, arguments, years)
    except Exception as error:
        reasons.record(cell, name, log.unexpected(name, error))
        return ERROR_NUMBERS["#VALUE!"]


def _stop() -> None:
    for job, name, cell in _pending.values():
        job.stop()
        reasons.record(cell, name, reasons.STOPPED)
    _pending.clear()


def _reply(name: str, cell: str, arguments: Any, years: Any) -> Any:
    if name == "wait":
        ticket = int(arguments[0])
    else:
        _stop()  # Excel asks for one thing at a time, so whatever is still pending has been given up.
        if name == "stop":
            return ERROR_NUMBERS["#N/A"]
        job = Task(partial(_safely, name, cell, arguments, years))
        ticket = -job.ticket
        _pending[ticket] = (job, name, cell)
    if ticket not in _pending:
        return ERROR_NUMBERS["#N/A"]
    return _pending.pop(ticket)[0].result() if _pending[ticket][0].wait() else ticket


def dispatch(name, cell, arguments, years=None):  # type: ignore[no-untyped-def]  # xlwings makes converters of hints.
    # CallUDF unwraps one cell, and would flatten a result of one row.
    return [[_reply(name, cell or "", arguments, years)]]


if xlwings := xlwings_in_use():
    xlwings.ret("raw")(dispatch)
    for _name in ("name", "cell", "arguments", "years"):
        xlwings.arg(_name, "raw")(dispatch)
