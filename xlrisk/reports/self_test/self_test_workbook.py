"""The workbook with which the first person who has Excel confirms the add-in."""

import math
import re
from typing import Any

from ... import samples
from ...udfs import FUNCTIONS, examples
from ...udfs.registry import SHARED_NAMES, Function
from ...version import __version__
from ..kit import parts
from ..kit.notice import add_notice
from ..kit.workbook import Ref, Workbook, serial

_NOT_RUN = "not run"
_TOLERANCE = 1e-6
_FIRST_ROW = 6
_SIMULATED = ("Market", "Trades")
_HISTORY_SINCE = 2008  # That is over 10,000 cells, which the add-in packs.
_MANY_ROWS = 66_000  # Sources differ on whether a VBA function may return over 65,535.


def _checksum(rows: list[list[Any]]) -> float:
    """Every number of a table in one. The square root keeps dates from drowning the rest."""
    return math.fsum(math.sqrt(abs(value)) for row in rows for value in map(serial, row) if isinstance(value, float))


def _check(function: Function) -> tuple[str, str, Any]:
    """What is compared, the formula, and the value that the engine gives."""
    formula = re.sub(r'("[^"]*")| ', r"\1", examples.formula(function)[1:])  # As Excel stores it, with no spaces.
    if function.name == "RISK_VERSION":
        return "the text's start", f"LEFT({formula},{len(__version__) + 7})", f"xlrisk {__version__}"
    value = function.evaluate(*examples.arguments(function)).cell
    if isinstance(value, list):
        checksum = f"SUM(IFERROR(SQRT(ABS({formula})),0))"
        if any(f"{name}(" in formula for name in SHARED_NAMES):
            checksum += f"+0*ROWS({formula})"  # Re-enter formulas mends such a name only where #NAME? shows.
        return "a checksum of the table", checksum, _checksum(value)
    return "the value", formula, value


def _book_check() -> tuple[str, str, str, Any]:
    """The examples of the VaR functions hold no trades."""
    market, trades = (examples.ranges()[name] for name in _SIMULATED)
    value = FUNCTIONS["VAR_HIST"].evaluate(market, 0.99, trades, 10, None, "base=USD").cell
    return "Book of trades", "its 10-day VaR", 'VAR_HIST(Market,0.99,Trades,10,"","base=USD")', value


def _large_range_check() -> tuple[str, str, str, Any]:
    value = FUNCTIONS["ES_HIST"].evaluate(samples.prices(since=_HISTORY_SINCE), 0.975, samples.HOLDINGS).cell
    return "Large range", "is packed, with its blanks", "ES_HIST(History,0.975,Holdings)", value


def template() -> bytes:
    book = Workbook("xlrisk self-test", recalculate=True)
    sheet, extras = parts.new_sheets(book, "Self-test", "Cells").values()
    for name, rows in examples.ranges().items():
        note = samples.MARKET_CREDIT if name in _SIMULATED else ""
        book.define(name, parts.data_range(book, name, rows, note))
    book.define("History", parts.data_range(book, "History", samples.prices(since=_HISTORY_SINCE)))

    extras.columns((34, "text"), rest=(12, "ratio"))
    extras.put("A1", "Cells that the checks refer to", "title")
    extras.rows(
        "A3", [["A number that is new at each opening", Ref("1+RAND()", 1.0)], ["A formula that warns"], ["A spill"]]
    )
    extras.put("B4", Ref("EVAR({-1;2},0.99)", _NOT_RUN))
    extras.spill("B5", Ref('NEAR_PSD({1,1,0;1,1,1;0,1,1},"higham")', [[_NOT_RUN] * 3] * 3))
    extras.put("A9", samples.CREDIT, "note")
    extras.put("A10", f"{samples.MARKET_CREDIT} They are on the sheets {' and '.join(_SIMULATED)}.", "note")
    checks = [
        ("Live", "cannot come from a saved value", "GPD_INV(0.5,Cells!B3,1,0)-Cells!B3", math.log(2)),
        ("True error", "ISERROR sees it", "IF(ISERROR(VAR_HIST({1;-2;3},0.999)),1,0)", 1.0),
        ("Skipped argument", "takes its default", 'VAR_NORMAL({-1;0;1},0.99,2,1,,"kind=pnl")', 4.6526957480816815),
        ("Spill", "its last row (Higham 2002)", "ROUND(Cells!B7,4)", 0.1573),
        ("Warning", "RISK_WHY of a cell", "LEFT(RISK_WHY(Cells!B4),22)", "EVaR is the worst loss"),
        ("Warnings", "RISK_WARNINGS of a range", "LEFT(INDEX(RISK_WARNINGS(Cells!B3:B4),2,2),7)", "EVaR is"),
        (
            "One row",
            "is read as a row",
            'VAR_NORMAL({"A";-1;0;1},0.99,{"A",2},1,"",{"kind","pnl"})',
            4.6526957480816815,
        ),
        ("Whole column", "is trimmed", 'VAR_HIST(Holdings!B:B,0.5,1,1,7,"kind=pnl")', -1_000_000.0),
        _large_range_check(),
        ("Long result", "has all its rows", f"ROWS(SIM_NORMAL(1,{_MANY_ROWS}))", float(_MANY_ROWS)),
        _book_check(),
        *((name, *_check(function)) for name, function in FUNCTIONS.items()),
    ]
    sheet.columns((22, "text"), (30, "note"), (24, "right fit"), (24, "right fit"), (10, "bold right"))
    sheet.page.freeze_panes(_FIRST_ROW - 1, 0)
    sheet.page.set_row(0, 36)
    sheet.put("B1", "xlrisk self-test", "title")
    sheet.put(
        "A2",
        "Enable editing, and the verdict appears in A1. If it does not, press Ctrl+Alt+F9, then Re-enter "
        "formulas on the xlrisk tab.",
        "note",
    )
    sheet.put(
        "A3",
        "Each function is called here, and compared with what the Python engine gave when this file was built.",
        "note",
    )
    sheet.rows(
        f"A{_FIRST_ROW - 1}",
        [["Check", "What is compared", "Here", "Expected", "Result"]],
        ["header", "header", *["header right"] * 3],
    )
    for row, (name, compared, formula, expected) in enumerate(checks, _FIRST_ROW):
        same = f"C{row}=D{row}" if isinstance(expected, str) else f"ABS(C{row}-D{row})<={_TOLERANCE:f}*ABS(D{row})"
        sheet.rows(
            f"A{row}",
            [
                [
                    name,
                    compared,
                    Ref(formula, _NOT_RUN),
                    expected,
                    Ref(f'IF(IFERROR({same},FALSE),"ok","FAIL")', _NOT_RUN),
                ]
            ],
        )
    results = f"E{_FIRST_ROW}:E{_FIRST_ROW + len(checks) - 1}"
    sheet.put("A1", Ref(f'IF(COUNTIF({results},"ok")={len(checks)},"PASS","FAIL")', "NOT RUN"), "tile")
    parts.traffic_lights(sheet, "A1", {"PASS": "green", "FAIL": "red"})
    parts.traffic_lights(sheet, results, {"ok": "green", "FAIL": "red"})
    add_notice(sheet, "A4:E4")
    return book.close()
