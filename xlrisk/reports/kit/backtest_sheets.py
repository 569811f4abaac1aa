"""The two sheets of a backtest: each day's forecast, and the tests of them."""

from dataclasses import dataclass

from ...udfs.registry import NA, Rows
from .native_charts import ChartSeries
from .references import FunctionCall, Ref
from .spills import Spill, write_spill
from .styles import GREY, NAVY, RED
from .summary_parts import traffic_lights
from .table_sheets import write_table
from .worksheet import Layout, Worksheet

_MONEY = (14, "money")
_COUNTED_ROWS = ("Observations", "Exceptions", "Missing", "Latest 250 days: exceptions")


@dataclass(frozen=True)
class BacktestColumns:
    """The table of ROLLING_VAR, three of its columns, and the series of its chart."""

    spill: Spill
    pnl: Ref
    var: Ref
    es: Ref
    series: list[ChartSeries]


def rolling_layout(dated: bool) -> Layout:
    """Return the layout of the table of ROLLING_VAR, whose first column is of dates or of row numbers."""
    return [(12, "date" if dated else "count"), _MONEY, _MONEY, _MONEY, (11, "count")]


def _write_chart_columns(sheet: Worksheet, pnl: Ref, var: Ref) -> tuple[Spill, Spill]:
    """Write minus the VaR, and the P&L of each exception, beside the table."""
    gap = NA if sheet.book.live else None  # A chart skips both, and a formula cannot give a blank.
    floors: Rows = []
    exceptions: Rows = []
    for (gain,), (loss,) in zip(pnl.value, var.value, strict=True):
        has_forecast = isinstance(loss, float)
        floors.append([-loss if has_forecast else gap])
        exceptions.append([gain if has_forecast and gain < -loss else gap])
    sheet.rows("G3", [["Minus VaR", "Exception P&L"]])
    floor_spill = write_spill(sheet, "G4", Ref(f"IF(ISNUMBER({var.text}),-{var.text},NA())", floors))
    exception_spill = write_spill(sheet, "H4", Ref(f"IF({pnl.text}<-{var.text},{pnl.text},NA())", exceptions))
    invisible = sheet.book.file.add_format({"font_color": "#FFFFFF"})
    sheet.page.conditional_format("G4:H1048576", {"type": "errors", "format": invisible})
    return floor_spill, exception_spill


def write_backtest(sheet: Worksheet, rolling_var: FunctionCall, dated: bool = True) -> BacktestColumns:
    """Write the table of ROLLING_VAR, and beside it the two columns that its chart needs."""
    layout = [*rolling_layout(dated), (3, "text"), _MONEY, (16, "money")]
    spill = write_table(sheet, "Each day's forecast, from earlier days", rolling_var, layout)
    sheet.page.set_portrait()
    dates = spill.column(0, "BacktestDates")
    pnl = spill.column(1, "BacktestPnL")
    var = spill.column(2, "BacktestVaR")
    es = spill.column(3, "BacktestES")
    floors, exceptions = _write_chart_columns(sheet, pnl, var)
    series = [
        ChartSeries("P&L", dates, pnl, GREY),
        ChartSeries("VaR", dates, floors.column(0, "BacktestFloor", header=False), NAVY),
        ChartSeries("Exception", dates, exceptions.column(0, "BacktestHits", header=False), RED, "dots"),
    ]
    return BacktestColumns(spill, pnl, var, es, series)


def write_var_tests(sheet: Worksheet, var_backtest: FunctionCall) -> Spill:
    """Write the table of VAR_BACKTEST."""
    layout = [(30, "text"), (12, "ratio"), (12, "ratio")]
    spill = write_table(sheet, "VaR backtest", var_backtest, layout, row_styles=dict.fromkeys(_COUNTED_ROWS, "count"))
    traffic_lights(sheet, "B4:B20")
    return spill
