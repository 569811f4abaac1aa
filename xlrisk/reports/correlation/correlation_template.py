"""The correlation workbench template."""

from typing import Any

import numpy as np
from xlsxwriter.utility import xl_range

from ... import samples
from ...udfs.registry import Rows
from ..kit import parts
from ..kit.native_charts import Series, add_chart
from ..kit.notice import add_notice
from ..kit.parts import Setting, Workings, block, section
from ..kit.styles import BLUE, RED
from ..kit.workbook import Ref, Sheet, Spill, Workbook, call

_GUIDE = (
    "Prices: clear the sheet, then paste any history at A1: dates in the first column, and a header over each asset.",
    "Positions: a row for each holding, under the headers Asset and Value.",
    "Overrides: type a correlation in either triangle. Overrides stay in their cells, so clear them when the "
    "assets change.",
)
_SETTINGS = [
    parts.level_setting(),
    Setting("Horizon", "Horizon (days)", 1, "Whole periods of the data."),
    parts.data_options_setting(),
    parts.source_setting(samples.CREDIT),
]
_OVERRIDES = {(1, 3): 0.7, (2, 3): -0.2}
_SHOWN = 7
_NOT_VALID = "not valid"
_LABELS = {
    "Estimate": "As estimated",
    "Overridden": "Overridden",
    "Clip": "Clipped",
    "Higham": "Nearest (Higham)",
}
_KEY = (
    "A matrix that is not valid (positive semi-definite) has no VaR until it is repaired. Clipping raises its "
    "negative eigenvalues to zero. Higham's method finds the nearest valid matrix."
)


def _numbers(rows: Rows) -> np.ndarray:
    return np.array([row[1:] for row in rows[1:]], dtype=float)


def _labelled(values: np.ndarray, like: Rows) -> Rows:
    return [like[0], *([row[0], *numbers] for row, numbers in zip(like[1:], values.tolist(), strict=True))]


def _heat(sheet: Sheet, cells: str, reach: float) -> None:
    scale: dict[str, Any] = {"type": "3_color_scale"}
    for end, value, colour in (("min", -reach, "#7FA8D9"), ("mid", 0, "#FFFFFF"), ("max", reach, "#E88B80")):
        scale |= {f"{end}_type": "num", f"{end}_value": value, f"{end}_color": colour}
    sheet.page.conditional_format(cells, scale)


def _matrix_sheet(sheet: Sheet, title: str, content: Ref, style: str = "ratio", reach: float | None = 1.0) -> Spill:
    sheet.columns((16, "bold fit"), rest=(11, style))
    sheet.page.set_landscape()
    sheet.page.freeze_panes(3, 1)
    sheet.set_row(2, None, "bold right fit")
    sheet.put("A1", title, "title")
    if reach:
        _heat(sheet, xl_range(3, 1, 2002, 2000), reach)
    spill = sheet.spill("A3", content)
    if content.text.startswith(("CORR_", "COV_", "DCC_", "NEAR_")):
        sheet.put("A2", Ref('IF(ISERROR(A3),RISK_WHY(A3),"")', ""), "alert")
    return spill


def _overrides(sheet: Sheet, estimate: Ref) -> tuple[Ref, np.ndarray]:
    """A grid of inputs under the estimate's own labels, and the estimate with them applied."""
    sheet.columns((16, "bold fit"), rest=(11, "ratio input"))
    sheet.page.set_landscape()
    sheet.page.freeze_panes(3, 1)
    for row in range(3):
        sheet.set_row(row, None, "bold right fit")
    sheet.put("A1", "Overrides", "title")
    sheet.put("A2", "Type a correlation in either triangle. A blank keeps the estimate.", "note")
    sheet.spill("A3", Ref(f'INDEX({estimate.text},1,0)&""', estimate.value[:1]))
    below = f"INDEX({estimate.text},2,1):INDEX({estimate.text},ROWS({estimate.text}),1)"
    sheet.spill("A4", Ref(below, [row[:1] for row in estimate.value[1:]]))
    sheet.page.data_validation(
        3, 1, 2002, 2000, {"validate": "decimal", "criteria": "between", "minimum": -1, "maximum": 1}
    )
    values = _numbers(estimate.value)
    for (i, j), value in _OVERRIDES.items():
        sheet.put((2 + i, j), value)
        values[i - 1, j - 1] = values[j - 1, i - 1] = value
    size = f"ROWS({estimate.text})"
    return sheet.book.define(
        "Overrides", Ref(f"{sheet.address(2, 0)}:INDEX({sheet.everything},2+{size},{size})", None)
    ), values


def _dcc_path(sheet: Sheet, prices: Ref, options: Ref) -> Series:
    """The correlation of the first two assets through time. That of every pair would be too large for a sheet."""
    sheet.columns((12, "date"), (13, "fine"), (13, "fine"), (3, "text"), (13, "ratio"))
    sheet.page.freeze_panes(3, 0)
    sheet.set_row(2, None, "bold right fit")
    sheet.put("A1", "DCC of the first two assets alone", "title")
    corner = f"INDEX({prices.text},ROWS({prices.text}),MIN(3,COLUMNS({prices.text})))"
    pair = sheet.book.define("FirstPair", Ref(f"INDEX({prices.text},1,1):{corner}", [row[:3] for row in prices.value]))
    changes = sheet.spill("A3", call("PRICE_RETURNS", pair, None, options)[0])
    first, last = (changes.column(j, name) for j, name in ((0, "DccDates"), (2, "DccSecond")))
    # Correlations are the same in any unit, so the changes need not say which they are in.
    both = Ref(f"{sheet.address(2, 1)}:INDEX({last.text},ROWS({last.text}))", [row[1:] for row in changes.rows])
    both = sheet.book.define("DccChanges", both)
    path = sheet.spill("E3", call("DCC_CORR", both, None, "kind=pnl; output=series")[0])
    sheet.put("A2", Ref('IF(ISERROR(A3),RISK_WHY(A3),IF(ISERROR(E3),RISK_WHY(E3),""))', ""), "alert")
    return Series("Correlation", first, path.column(0, "DccCorrelations"))


def template() -> bytes:
    book = Workbook("Correlation workbench")
    names = (
        "Summary",
        "Settings",
        "Positions",
        "Prices",
        "Overrides",
        "Estimate",
        "Stressed",
        "Clip",
        "Higham",
        "Clip moves",
        "Higham moves",
        "Covariance",
        "DCC",
        "DCC path",
        "Workings",
    )
    sheets = parts.new_sheets(book, *names)
    summary, workings = sheets["Summary"], Workings(sheets["Workings"])
    settings = parts.settings_sheet(sheets["Settings"], _SETTINGS, _GUIDE)
    prices = workings.prices(sheets["Prices"], samples.prices(since=2015))
    positions = workings.positions(sheets["Positions"], samples.HOLDINGS)
    options = workings.add("Options", Ref('DataOptions&"; labels=true"', "; labels=true"))

    estimate = _matrix_sheet(
        sheets["Estimate"], "Estimated correlation", call("CORR_MATRIX", prices, None, options)[0]
    ).whole("Estimate")
    covariance = _matrix_sheet(
        sheets["Covariance"], "Estimated covariance", call("COV_MATRIX", prices, None, options)[0], "tiny", None
    ).whole("Covariance")
    _matrix_sheet(sheets["DCC"], "Next period's correlation, by DCC", call("DCC_CORR", prices, None, options)[0])
    path = _dcc_path(sheets["DCC path"], prices, settings["DataOptions"])
    typed, values = _overrides(sheets["Overrides"], estimate)
    mirror = f"TRANSPOSE({typed.text})"
    text = f"IF(ISNUMBER({typed.text}),{typed.text},IF(ISNUMBER({mirror}),{mirror},{estimate.text}))"
    stressed_table = _matrix_sheet(
        sheets["Stressed"], "With the overrides", Ref(text, _labelled(values, estimate.value))
    )
    stressed = stressed_table.whole("Stressed")
    matrices, moves = {"Estimate": estimate, "Overridden": stressed}, {}
    for name in ("Clip", "Higham"):
        repaired = _matrix_sheet(
            sheets[name], f"Repaired by {name.lower()}", call("NEAR_PSD", stressed, name.lower())[0]
        ).whole(f"Repaired{name}")
        moved = Ref(
            f"IF(ISNUMBER({repaired.text}),{repaired.text}-{stressed.text},{repaired.text})",
            _labelled(_numbers(repaired.value) - values, estimate.value),
        )
        matrices[name], moves[name] = (
            repaired,
            _matrix_sheet(sheets[f"{name} moves"], f"What {name.lower()} moved", moved, reach=0.15),
        )

    sd = np.sqrt(np.diag(_numbers(covariance.value)))
    rank = f"ROW(INDEX({covariance.text},0,1))"
    text = f"SQRT(MMULT(IF(ISNUMBER({covariance.text}),{covariance.text},0)*({rank}=TRANSPOSE({rank})),{rank}^0))"
    workings.sheet.put("H3", "Volatility", "bold right")
    volatility = workings.sheet.spill("H4", Ref(text, [[0.0], *sd[:, None].tolist()]), lambda i, j: "fine").column(
        0, "Volatilities", header=False
    )
    check = workings.sheet.spill("D4", call("PSD_CHECK", stressed)[0], lambda i, j: "ratio" if j else "fit")

    parts.summary_sheet(
        summary,
        "Correlation workbench",
        "Delta-normal risk under each matrix. Losses are positive.",
        (18, *[12] * _SHOWN),
        69,
    )
    entries = [
        ("A", "Valid as typed?", check.lookup("PSD"), "text"),
        ("B:C", "Least eigenvalue", check.lookup("Least eigenvalue"), "ratio"),
    ]
    entries += [
        (span, f"Largest move, {words}", check.lookup(f"Largest move, {name}"), "ratio")
        for span, name, words in (("D:E", "clip", "clipping"), ("F:H", "higham", "Higham's method"))
    ]
    valid = parts.tiles(summary, 4, entries)[0]
    parts.traffic_lights(summary, "A5", {"yes": "green", "no": "red"})

    def figure(measure: str, name: str) -> Ref:
        matrix = matrices[name]
        scaled = (
            f"IF(ISNUMBER({matrix.text}),{matrix.text}*{volatility.text}*TRANSPOSE({volatility.text}),{matrix.text})"
        )
        given = Ref(scaled, _labelled(_numbers(matrix.value) * np.outer(sd, sd), matrix.value))
        found = call(f"COV_{measure.upper()}", given, settings["Level"], positions, settings["Horizon"])[0]
        if name == "Overridden":
            value = _NOT_VALID if valid.value == "no" else found.value
            found = Ref(f'IF({valid.text}="no","{_NOT_VALID}",{found.text})', value)
        return book.unless_failed(workings.add(f"{_LABELS[name]}: {measure}", found))

    section(summary, "A7", 3, "Effect on risk")
    rows = [[_LABELS[name], figure("VaR", name), figure("ES", name)] for name in matrices]
    block(summary, "A8", ["Matrix", "VaR", "ES"], rows, ["text", "money", "money"])
    summary.merged("A14:C18", _KEY, "note wrap")
    series = [
        Series(name, summary.area(8, 0, 11, 0), summary.area(8, j, 11, j), colour, "bars")
        for name, j, colour in (("VaR", 1, BLUE), ("ES", 2, RED))
    ]
    add_chart(
        summary, "D7", "column", "Risk under each matrix", ("Matrix", "General"), ("Loss", "#,##0"), series, (436, 262)
    )
    shown = [
        ("With the overrides", stressed_table, 1.0),
        ("What clipping moved", moves["Clip"], 0.15),
        ("What Higham's method moved", moves["Higham"], 0.15),
    ]
    for top, (title, table, reach) in zip((21, 31, 41), shown, strict=True):
        section(summary, f"A{top}", _SHOWN + 1, f"{title} (first {_SHOWN} assets)")
        for i, j in np.ndindex(_SHOWN + 1, _SHOWN + 1):
            summary.put((top + i, j), table.cell(i, j), "ratio" if i and j else "bold fit right" if j else "bold fit")
        _heat(summary, xl_range(top + 1, 1, top + _SHOWN, _SHOWN), reach)
    section(summary, "A51", _SHOWN + 1, "Correlation through time")
    title = "Dynamic conditional correlation (DCC) of the first two assets"
    add_chart(summary, "A52", "dates", title, ("Date", "yyyy-mm"), ("Correlation", "0.00"), [path], (745, 300))
    parts.source_line(summary, "A68:H68", settings)
    add_notice(summary, "A3:H3", explain=True)
    return book.close()
