"""The sheets and blocks that the templates share."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from xlsxwriter.utility import xl_cell_to_rowcol

from ...inputs.cells.dates import spelled
from ...udfs.registry import NA, Outcome, Rows
from .native_charts import Series, add_chart
from .styles import GREY, LIGHTS, NAVY, RED
from .workbook import Ref, Sheet, Spill, Workbook, call, serial

Layout = Sequence[tuple[float, str]]
_WORKING_WIDTH = 50
_UNREAD = "The prices were not read: "
_RAGGED_COLUMNS, _RAGGED_ROWS = 16, 200  # Those searched for the last row, and for the last column.


@dataclass(frozen=True)
class Setting:
    """An input cell. Formulas refer to it by `name`.

    `help` says what it means. `hint` says what to type, and is left out of a workbook of values.
    """

    name: str
    label: str
    value: Any
    help: str
    style: str = "right"
    choices: Sequence[str] = ()
    hint: str = ""


def level_setting(level: float = 0.99) -> Setting:
    return Setting("Level", "Confidence level", level, "", "percent", hint="Such as 99%.")


def data_options_setting(text: str = "") -> Setting:
    return Setting(
        "DataOptions",
        "Data options",
        text or None,
        "How the prices are read.",
        hint="If that is not clear: kind=prices; dates=dmy.",
    )


def source_setting(text: str) -> Setting:
    return Setting("Source", "Data source", text, "Printed at the foot of the summary.", "left wrap")


def source_line(summary: Sheet, cells: str, settings: dict[str, Ref]) -> None:
    summary.merged(cells, Ref(f'{settings["Source"].text}&""', settings["Source"].value or ""), "note fit")


def settings_sheet(sheet: Sheet, settings: Sequence[Setting], guide: Sequence[str]) -> dict[str, Ref]:
    sheet.columns((26, "top"), (44, "text"), (68, "note indent top"))
    sheet.page.hide_gridlines(2)
    sheet.page.set_landscape()
    sheet.put("A1", "Settings", "title")
    live = sheet.book.live
    sheet.put(
        "A2",
        "Yellow cells, here and on the other sheets, are inputs."
        if live
        else "This workbook holds values, which were computed with these settings.",
        "note",
    )
    refs = {}
    for row, setting in enumerate(settings, 3):
        sheet.put((row, 0), setting.label)
        refs[setting.name] = sheet.book.define(
            setting.name, sheet.put((row, 1), setting.value, setting.style + " top" + " input" * live)
        )
        sheet.put((row, 2), f"{setting.help} {setting.hint}".strip() if live else setting.help)
        sheet.set_row(row, 15 * (1 + len(str(setting.value)) // 42))
        if setting.choices and live:
            sheet.page.data_validation(
                row, 1, row, 1, {"validate": "list", "source": list(setting.choices), "error_type": "information"}
            )
    for row, line in enumerate(guide if live else [], len(settings) + 4):
        sheet.put((row, 0), line, "note")
    return refs


class Workings:
    """A sheet of single helper formulas."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self._row = sheet, 2
        sheet.columns((36, "top"), (_WORKING_WIDTH, "right"), (3, "text"), rest=(16, "text"))
        sheet.put("A1", "Workings", "title")
        sheet.put("A2", "The steps behind the summary and its charts.", "note")

    def add(self, label: str, content: Ref, style: str | None = None) -> Ref:
        self._row += 1
        self.sheet.put((self._row, 0), label)
        if isinstance(content.value, str) and len(content.value) > _WORKING_WIDTH:
            self.sheet.set_row(self._row, 15 * (1 + len(content.value) // _WORKING_WIDTH))
        return self.sheet.put((self._row, 1), content, f"{style or 'right'} wrap")

    def pasted(
        self, sheet: Sheet, name: str, rows: Rows, layout: Layout, rest: tuple[float, str], ragged: bool = False
    ) -> Ref:
        """A sheet to paste over, and a name for whatever is on it.

        Its size is found from its last cells, so gaps do no harm. In a `ragged` table, the first columns may be blank
        and the header far down.
        """
        mark = " input" * sheet.book.live
        sheet.columns(*((width, style + mark) for width, style in layout), rest=(rest[0], rest[1] + mark))
        sheet.set_row(0, None, "bold right" + mark)
        sheet.page.freeze_panes(1, 0)
        sheet.page.repeat_rows(0)
        sheet.rows("A1", rows)
        sheet.put("A1", rows[0][0], "bold left" + mark)
        if not sheet.book.live:
            return Ref(name, rows)
        columns, depth = [1, 2], 20
        if ragged:
            last_filled = next(j for j, cell in enumerate(rows[-1], 1) if cell is not None)
            columns, depth = sorted({*range(1, _RAGGED_COLUMNS + 1), last_filled}), _RAGGED_ROWS
        lasts = [
            f"IFERROR(MATCH({probe},INDEX({sheet.everything},0,{column})),1)"
            for column in columns
            for probe in ("9.9E+307", 'REPT("z",99)')
        ]
        height = self.add(f"{sheet.name}: rows", Ref(f"MAX({','.join(lasts)})", len(rows)))
        top = f"INDEX({sheet.everything},1,1):INDEX({sheet.everything},{depth},2002)"
        width = self.add(
            f"{sheet.name}: columns", Ref(f"SUMPRODUCT(MAX(1,(1-ISBLANK({top}))*COLUMN({top})))", len(rows[0]))
        )
        text = f"INDEX({sheet.everything},1,1):INDEX({sheet.everything},{height.text},{width.text})"
        return sheet.book.define(name, Ref(text, [[serial(cell) for cell in row] for row in rows]))

    def prices(self, sheet: Sheet, rows: Rows, width: float = 13) -> Ref:
        dated = not isinstance(rows[-1][0], float) and rows[-1][0] is not None
        return self.pasted(sheet, "Prices", rows, [(12, "date")] * dated, (width, "price"))

    def positions(self, sheet: Sheet, rows: Rows) -> Ref:
        return self.pasted(sheet, "Positions", rows, [(22, "text"), (18, "right"), (18, "right")], (14, "text"))

    def trades(self, sheet: Sheet, rows: Rows) -> Ref:
        return self.pasted(sheet, "Positions", rows, _fitted(rows), (14, "text"), ragged=True)


def _fitted(rows: Rows) -> Layout:
    """For a table with any columns: each is as wide as its text, and shows its dates as dates."""
    layout = []
    for column in zip(*rows, strict=True):
        longest = max((len(cell) for cell in column if isinstance(cell, str)), default=0)
        dated = any(isinstance(cell, datetime.date) for cell in column)
        layout.append((min(max(longest + 2, 12), 32), "day" if dated else "right"))
    return [(layout[0][0], layout[0][1].replace("right", "left")), *layout[1:]]


def data_range(book: Workbook, name: str, rows: Rows, note: str = "") -> Ref:
    """A sheet of fixed data. One with a `note` has it above the data, and may have any columns."""
    sheet, top = book.sheet(name), 0
    if note:
        sheet.columns(*_fitted(rows))
        sheet.put("A1", note, "note")
        top = 2
    else:
        sheet.columns((12, "text" if isinstance(rows[-1][0], str) else "date"), rest=(14, "price"))
    sheet.rows(f"A{top + 1}", rows, header="bold right")
    sheet.put((top, 0), rows[0][0], "bold left")
    return sheet.area(top, 0, top + len(rows) - 1, len(rows[0]) - 1)


def joined(*parts: tuple[str, Ref]) -> Ref:
    """Option text from settings, each after its prefix. One that is blank is left out."""
    text = "&".join(f'IF({ref.text}="","","{prefix}"&{ref.text}&"; ")' for prefix, ref in parts)
    values = ((prefix, ref.value) for prefix, ref in parts if ref.value not in (None, ""))
    return Ref(text, "".join(f"{prefix}{value}; " for prefix, value in values))


def why(spill: Spill, outcome: Outcome) -> Ref:
    anchor = spill.sheet.address(spill.top, spill.left)
    return Ref(f'IF(ISERROR({anchor}),RISK_WHY({anchor}),"")', outcome.why if outcome.error else "")


def table_sheet(
    sheet: Sheet,
    title: str | Ref,
    layout: Layout,
    rest: tuple[float, str] | None,
    name: str,
    *arguments: Any,
    row_styles: dict[str, str] | None = None,
) -> tuple[Spill, Outcome]:
    """One function's table, with room to grow, and above it the reason if it fails.

    `row_styles` is for named values.
    """
    content, outcome = call(name, *arguments)
    sheet.columns(*layout, rest=rest)
    sheet.page.set_landscape()
    sheet.page.freeze_panes(3, 0)
    sheet.page.repeat_rows(2)
    sheet.put("A1", title, "title")
    sheet.set_row(2, 32, "header right")
    words = {
        j: "indent" if "indent" in style else "left"
        for j, (_, style) in enumerate(layout)
        if re.search("text|date|indent", style)
    }

    def style(row: int, column: int) -> str | None:
        if row == 0:
            return f"header {words[column]}" if column in words else None
        return (row_styles or {}).get(content.value[row][0]) if column == 1 else None

    spill = sheet.spill("A3", content, style)
    sheet.put("A2", why(spill, outcome), "alert")
    return spill, outcome


def summary_sheet(sheet: Sheet, title: str, subtitle: Any, widths: Sequence[float], last_row: int) -> None:
    sheet.columns(*((width, "text") for width in widths))
    sheet.page.hide_gridlines(2)
    sheet.page.fit_to_pages(1, 1)
    sheet.page.center_horizontally()
    sheet.page.print_area(0, 0, last_row - 1, len(widths) - 1)
    sheet.put("A1", title, "title")
    sheet.set_row(0, 27)
    sheet.put("A2", subtitle, "note")


def section(sheet: Sheet, cell: str, width: int, title: Any) -> None:
    row, column = xl_cell_to_rowcol(cell)
    for j in range(width):
        sheet.put((row, column + j), None if j else title, "section")


def block(sheet: Sheet, cell: str, labels: Sequence[str], rows: Rows, styles: Sequence[str]) -> None:
    """A small table on a summary."""
    top, left = xl_cell_to_rowcol(cell)
    for j, label in enumerate(labels):
        sheet.put((top, left + j), label, "label right" if j else "label")
    for i, row in enumerate(rows, top + 1):
        for j, content in enumerate(row):
            sheet.put((i, left + j), content, styles[j])


def tiles(sheet: Sheet, row: int, entries: Sequence[tuple[str, Any, Any, str]]) -> list[Ref]:
    """Large figures under captions. An entry is its columns, such as "A:B", then caption, content and number style."""
    sheet.set_row(row, 32)
    refs = []
    for span, caption, content, style in entries:
        first, _, last = span.partition(":")
        for at, (what, look) in enumerate([(caption, "caption"), (content, f"{style} tile")], row):
            ref = sheet.merged(f"{first}{at}:{last}{at}", what, look) if last else sheet.put(f"{first}{at}", what, look)
        refs.append(ref)
    return refs


def traffic_lights(sheet: Sheet, cells: str, words: dict[str, str] | None = None) -> None:
    for word, light in (words or {light: light for light in LIGHTS}).items():
        look = sheet.book.file.add_format({"bg_color": LIGHTS[light]})
        sheet.page.conditional_format(cells, {"type": "cell", "criteria": "==", "value": f'"{word}"', "format": look})


def iso_day(ref: Ref) -> Ref:
    """A date as text. Built from parts, as TEXT's date codes depend on Excel's language."""
    text = f'YEAR({ref.text})&"-"&TEXT(MONTH({ref.text}),"00")&"-"&TEXT(DAY({ref.text}),"00")'
    return Ref(text, spelled(ref.value // 1) if isinstance(ref.value, float) else NA)


def period_line(check: Spill, lead: str) -> Ref:
    """The dates that the data cover."""
    first, last, count = (check.lookup(name) for name in ("First date", "Last date", "Observations"))
    dated = isinstance(first.value, float)
    dates = f" from {spelled(first.value // 1)} to {spelled(last.value // 1)}" if dated else ""
    span = f'" from "&{iso_day(first).text}&" to "&{iso_day(last).text}'
    text = f'"{lead}"&{count.text}&" observations"&IF(ISNUMBER({first.text}),{span},"")'
    line = f"{lead}{int(count.value)} observations{dates}" if isinstance(count.value, float) else _UNREAD + count.value
    return Ref(f'IF(ISNUMBER({count.text}),{text},"{_UNREAD}"&{count.text})', line)


def data_sheet(sheet: Sheet, prices: Ref, options: Ref, *positions: Ref) -> tuple[Spill, Outcome]:
    layout = [(24, "text top"), (18, "right top"), (90, "indent wrap")]
    dates = dict.fromkeys(("First date", "Last date"), "date right top")
    dates |= dict.fromkeys(("Position gross", "Position net"), "money top")
    title = "How the prices were read"
    return table_sheet(sheet, title, layout, None, "DATA_CHECK", prices, options, *positions, row_styles=dates)


@dataclass(frozen=True)
class Backtest:
    rolling: Spill
    pnl: Ref
    var: Ref
    es: Ref
    series: list[Series]
    outcome: Outcome

    def chart(self, sheet: Sheet, cell: str, size: tuple[int, int], number_format: str) -> None:
        title = "Daily P&L against the VaR forecast, with exceptions"
        add_chart(sheet, cell, "dates", title, ("Date", self.date_format), ("P&L", number_format), self.series, size)

    @property
    def date_format(self) -> str:
        return "0" if self.rolling.rows[0][0] == "Row" else "yyyy-mm"


def backtest_sheet(sheet: Sheet, *arguments: Any) -> Backtest:
    """ROLLING_VAR of these arguments, and beside it the two columns that its chart needs."""
    dated = arguments[0].value[0][0] == "Date"
    layout = [
        (12, "date" if dated else "count"),
        *[(14, "money")] * 3,
        (11, "count"),
        (3, "text"),
        (14, "money"),
        (16, "money"),
    ]
    rolling, outcome = table_sheet(
        sheet, "Each day's forecast, from earlier days", layout, None, "ROLLING_VAR", *arguments
    )
    sheet.page.set_portrait()
    dates, pnl, var, es = (rolling.column(j, f"Backtest{name}") for j, name in enumerate(("Dates", "PnL", "VaR", "ES")))
    pairs = [
        (gain, loss) if isinstance(loss, float) else (0.0, None)
        for (gain,), (loss,) in zip(pnl.value, var.value, strict=True)
    ]
    gap = NA if sheet.book.live else None  # A chart skips both, and a formula cannot give a blank.
    floors: Rows = [[gap if loss is None else -loss] for _, loss in pairs]
    hits: Rows = [[gain if loss is not None and gain < -loss else gap] for gain, loss in pairs]
    sheet.rows("G3", [["Minus VaR", "Exception P&L"]])
    floor = sheet.spill("G4", Ref(f"IF(ISNUMBER({var.text}),-{var.text},NA())", floors))
    hit = sheet.spill("H4", Ref(f"IF({pnl.text}<-{var.text},{pnl.text},NA())", hits))
    sheet.page.conditional_format(
        "G4:H1048576", {"type": "errors", "format": sheet.book.file.add_format({"font_color": "#FFFFFF"})}
    )
    series = [
        Series("P&L", dates, pnl, GREY),
        Series("VaR", dates, floor.column(0, "BacktestFloor", header=False), NAVY),
        Series("Exception", dates, hit.column(0, "BacktestHits", header=False), RED, "dots"),
    ]
    return Backtest(rolling, pnl, var, es, series, outcome)


def axis_format(*figures: Any) -> str:
    size = max((abs(figure) for figure in figures if isinstance(figure, float)), default=100)
    return "#,##0" if size >= 20 else "0.000"


def new_sheets(book: Workbook, *names: str) -> dict[str, Sheet]:
    return {name: book.sheet(name) for name in names}


def tests_sheet(sheet: Sheet, backtest: Backtest, level: Ref, outcomes: dict[str, Outcome]) -> Spill:
    counts = dict.fromkeys(("Observations", "Exceptions", "Missing", "Latest 250 days: exceptions"), "count")
    layout, formula = [(30, "text"), (12, "ratio"), (12, "ratio")], ("VAR_BACKTEST", backtest.pnl, backtest.var, level)
    spill, outcomes["Tests"] = table_sheet(sheet, "VaR backtest", layout, None, *formula, row_styles=counts)
    traffic_lights(sheet, "B4:B20")
    return spill
