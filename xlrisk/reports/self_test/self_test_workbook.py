"""The self-test's checks, each a formula beside the value that it should give, and their workbook."""

import math
import re
from typing import Any, NamedTuple

from ... import samples
from ...udfs import FUNCTIONS, examples
from ...udfs.registry import SHARED_NAMES, Function, Rows
from ...version import __version__
from ..kit.input_sheets import add_fixed_data
from ..kit.notice import add_notice
from ..kit.references import Ref, serial_rows
from ..kit.spills import write_spill
from ..kit.summary_parts import traffic_lights
from ..kit.workbook import Workbook
from ..kit.worksheet import Worksheet, add_sheets

_NOT_RUN = "not run"
_TOLERANCE = 1e-6  # Relative. The last digits differ between machines.
_FIRST_ROW = 6
_SIMULATED = ("Market", "Trades")
_HISTORY_SINCE = 2008  # That is over 10,000 cells, which the add-in packs.
_MANY_ROWS = 66_000  # Sources differ on whether a VBA function may return over 65,535.
_TWO_NORMAL_QUANTILES = 4.6526957480816815  # At 99%.
_HOW_TO_RUN = (
    "Enable editing, and the verdict appears in A1. If it does not, press Ctrl+Alt+F9, then Re-enter formulas on the "
    "xlrisk tab."
)
_WHAT_IS_CHECKED = (
    "Each function is called here, and compared with what the Python engine gave when this file was built."
)


class SelfCheck(NamedTuple):
    """One row of the self-test. `compared` says in words what the formula shows."""

    name: str
    compared: str
    formula: str
    expected: Any


_CHECKS_OF_CELLS = (
    SelfCheck("Live", "cannot come from a saved value", "GPD_INV(0.5,Cells!B3,1,0)-Cells!B3", math.log(2)),
    SelfCheck("True error", "ISERROR sees it", "IF(ISERROR(VAR_HIST({1;-2;3},0.999)),1,0)", 1.0),
    SelfCheck(
        "Skipped argument", "takes its default", 'VAR_NORMAL({-1;0;1},0.99,2,1,,"kind=pnl")', _TWO_NORMAL_QUANTILES
    ),
    SelfCheck("Spill", "its last row (Higham 2002)", "ROUND(Cells!B7,4)", 0.1573),
    SelfCheck("Warning", "RISK_WHY of a cell", "LEFT(RISK_WHY(Cells!B4),22)", "EVaR is the worst loss"),
    SelfCheck("Warnings", "RISK_WARNINGS of a range", "LEFT(INDEX(RISK_WARNINGS(Cells!B3:B4),2,2),7)", "EVaR is"),
    SelfCheck(
        "One row",
        "is read as a row",
        'VAR_NORMAL({"A";-1;0;1},0.99,{"A",2},1,"",{"kind","pnl"})',
        _TWO_NORMAL_QUANTILES,
    ),
    SelfCheck("Whole column", "is trimmed", 'VAR_HIST(Holdings!B:B,0.5,1,1,7,"kind=pnl")', -1_000_000.0),
)


def _checksum(rows: Rows) -> float:
    """Return every number of a table in one. The square root keeps dates from drowning the rest."""
    numbers = [cell for row in serial_rows(rows) for cell in row if isinstance(cell, float)]
    return math.fsum(math.sqrt(abs(number)) for number in numbers)


def _check_of_function(function: Function) -> SelfCheck:
    """Return the check of a function's example against the value that the engine gives."""
    formula = re.sub(r'("[^"]*")| ', r"\1", examples.formula(function)[1:])  # As Excel stores it, with no spaces.
    if function.name == "RISK_VERSION":
        start = f"xlrisk {__version__}"
        return SelfCheck(function.name, "the text's start", f"LEFT({formula},{len(start)})", start)
    value = function.evaluate(*examples.arguments(function)).cell
    if not isinstance(value, list):
        return SelfCheck(function.name, "the value", formula, value)
    checksum = f"SUM(IFERROR(SQRT(ABS({formula})),0))"
    if any(f"{name}(" in formula for name in SHARED_NAMES):
        checksum += f"+0*ROWS({formula})"  # Re-enter formulas mends such a name only where #NAME? shows.
    return SelfCheck(function.name, "a checksum of the table", checksum, _checksum(value))


def _check_of_trades() -> SelfCheck:
    """Return a check on a book of trades, as the examples of the VaR functions hold none."""
    ranges = examples.ranges()
    value = FUNCTIONS["VAR_HIST"].evaluate(ranges["Market"], 0.99, ranges["Trades"], 10, None, "base=USD").cell
    return SelfCheck("Book of trades", "its 10-day VaR", 'VAR_HIST(Market,0.99,Trades,10,"","base=USD")', value)


def _check_of_large_range() -> SelfCheck:
    value = FUNCTIONS["ES_HIST"].evaluate(samples.prices(since=_HISTORY_SINCE), 0.975, samples.HOLDINGS).cell
    return SelfCheck("Large range", "is packed, with its blanks", "ES_HIST(History,0.975,Holdings)", value)


def _all_checks() -> list[SelfCheck]:
    return [
        *_CHECKS_OF_CELLS,
        _check_of_large_range(),
        SelfCheck("Long result", "has all its rows", f"ROWS(SIM_NORMAL(1,{_MANY_ROWS}))", float(_MANY_ROWS)),
        _check_of_trades(),
        *(_check_of_function(function) for function in FUNCTIONS.values()),
    ]


def _add_data(book: Workbook) -> None:
    """Add a sheet, and a defined name, for each range that the checks use."""
    for name, rows in examples.ranges().items():
        note = samples.MARKET_CREDIT if name in _SIMULATED else ""
        book.define(name, add_fixed_data(book, name, rows, note))
    book.define("History", add_fixed_data(book, "History", samples.prices(since=_HISTORY_SINCE)))


def _write_cells(sheet: Worksheet) -> None:
    sheet.columns((34, "text"), rest=(12, "ratio"))
    sheet.put("A1", "Cells that the checks refer to", "title")
    sheet.put("A3", "A number that is new at each opening")
    sheet.put("B3", Ref("1+RAND()", 1.0))
    sheet.rows("A4", [["A formula that warns"], ["A spill"]])
    sheet.put("B4", Ref("EVAR({-1;2},0.99)", _NOT_RUN))
    write_spill(sheet, "B5", Ref('NEAR_PSD({1,1,0;1,1,1;0,1,1},"higham")', [[_NOT_RUN] * 3] * 3))
    sheet.put("A9", samples.CREDIT, "note")
    sheet.put("A10", f"{samples.MARKET_CREDIT} They are on the sheets {' and '.join(_SIMULATED)}.", "note")


def _test_of_agreement(row: int, expected: Any) -> str:
    if isinstance(expected, str):
        return f"C{row}=D{row}"
    return f"ABS(C{row}-D{row})<={_TOLERANCE:f}*ABS(D{row})"


def _write_check(sheet: Worksheet, row: int, check: SelfCheck) -> None:
    agrees = _test_of_agreement(row, check.expected)
    result = Ref(f'IF(IFERROR({agrees},FALSE),"ok","FAIL")', _NOT_RUN)
    sheet.rows(f"A{row}", [[check.name, check.compared, Ref(check.formula, _NOT_RUN), check.expected, result]])


def _write_checks(sheet: Worksheet, checks: list[SelfCheck]) -> None:
    sheet.columns((22, "text"), (30, "note"), (24, "right fit"), (24, "right fit"), (10, "bold right"))
    sheet.page.freeze_panes(_FIRST_ROW - 1, 0)
    sheet.page.set_row(0, 36)
    sheet.put("B1", "xlrisk self-test", "title")
    sheet.put("A2", _HOW_TO_RUN, "note")
    sheet.put("A3", _WHAT_IS_CHECKED, "note")
    sheet.rows(f"A{_FIRST_ROW - 1}", [["Check", "What is compared"]], "header")
    sheet.rows(f"C{_FIRST_ROW - 1}", [["Here", "Expected", "Result"]], "header right")
    for row, check in enumerate(checks, _FIRST_ROW):
        _write_check(sheet, row, check)
    results = f"E{_FIRST_ROW}:E{_FIRST_ROW + len(checks) - 1}"
    sheet.put("A1", Ref(f'IF(COUNTIF({results},"ok")={len(checks)},"PASS","FAIL")', "NOT RUN"), "tile")
    traffic_lights(sheet, "A1", {"PASS": "green", "FAIL": "red"})
    traffic_lights(sheet, results, {"ok": "green", "FAIL": "red"})


def template() -> bytes:
    book = Workbook("xlrisk self-test", recalculate=True)
    sheets = add_sheets(book, "Self-test", "Cells")
    _add_data(book)
    _write_cells(sheets["Cells"])
    _write_checks(sheets["Self-test"], _all_checks())
    add_notice(sheets["Self-test"], "A4:E4")
    return book.close()
