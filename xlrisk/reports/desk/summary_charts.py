"""The four charts of the desk report's summary."""

from ..kit.formulas import choose, has_text, is_number, or_zero, words
from ..kit.native_charts import DATE_AXIS, ChartKind, ChartSeries, add_chart, axis_format
from ..kit.references import Ref
from ..kit.styles import BLUE, GREY, NAVY, ORANGE, RED
from ..kit.worksheet import Worksheet
from .contents import Has
from .desk_sheets import BINS, book_of_largest
from .desk_tables import TOP, DeskTables
from .table_columns import ContributionColumn, MethodColumn

HISTORY_ROWS = 14  # The rows of the summary that the three charts of the history cover.
# In pixels.
_BARS_SIZE = (424, 186)
_HISTORY_SIZE = (331, 274)
_HISTORY_STEP = _HISTORY_SIZE[0] + 4
_FIRST_BAR = 40  # Its row on the Workings sheet, counting from 0.


def _money_format(tables: DeskTables) -> str:
    return axis_format(tables["Headline"].spill.rows[-1][MethodColumn.VAR])


def add_contributions_chart(summary: Worksheet, tables: DeskTables, cell: str) -> None:
    """Draw a bar for each of the largest lines, named with its book."""
    spill = tables["Largest contributions"].spill
    sheet = tables.workings.sheet
    sheet.put((_FIRST_BAR - 1, 3), "Bars of the contributions", "bold")
    line_count = 0
    for row in range(1, TOP + 1):
        is_line = has_text(spill.shown(row, ContributionColumn.MARGINAL_VAR))
        book = book_of_largest(tables, row)
        name = words(spill.shown(row, ContributionColumn.NAME), choose(has_text(book), words(" (", book, ")"), ""))
        part = or_zero(spill.raw(row, ContributionColumn.PART_OF_VAR))
        sheet.rows(f"D{_FIRST_BAR + row}", [[choose(is_line, name, " "), choose(is_line, part, 0.0)]], ["fit", "money"])
        if is_line.value:
            line_count += 1
    bar_count = TOP if summary.book.live else max(line_count, 1)
    last_bar = _FIRST_BAR + bar_count - 1
    names = sheet.area(_FIRST_BAR, 3, last_bar, 3)
    parts = sheet.area(_FIRST_BAR, 4, last_bar, 4)
    bars = ChartSeries("Part of VaR", names, parts, BLUE, "bars")
    x_axis = (tables.desk.line_label, "General")
    y_axis = ("Part of VaR", _money_format(tables))
    add_chart(summary, cell, "bar", "Largest contributions to VaR", x_axis, y_axis, [bars], _BARS_SIZE)


def _marker(sheet: Worksheet, top: int, name: str, loss: Ref, peak: Ref, colour: str) -> ChartSeries:
    """Write the two ends of an upright line at a loss, from row `top` of the workings, and return that line."""
    pnl = 0.0 - or_zero(loss)
    height = choose(is_number(loss), peak, 0.0)
    sheet.rows(f"D{top + 1}", [[f"{name} marker", pnl, 0.0], [None, pnl, height]], ["text", "money", "tiny"])
    return ChartSeries(name, sheet.area(top, 4, top + 1, 4), sheet.area(top, 5, top + 1, 5), colour)


def _add_distribution(summary: Worksheet, tables: DeskTables, cell: str) -> None:
    density = tables["Density"].spill
    top = density.top + 1
    bottom = density.top + BINS
    pnl = density.sheet.area(top, 0, bottom, 0)
    heights = density.sheet.area(top, 1, bottom, 1)
    fitted_t = density.sheet.area(top, 4, bottom, 4)
    numbers = [height for (height,) in heights.value if isinstance(height, float)]
    peak = Ref(f"MAX({heights.text})", max(numbers, default=0.0))
    one_day = tables["One day"].spill
    series = [
        ChartSeries("History", pnl, heights, BLUE),
        ChartSeries("Fitted t", pnl, fitted_t, GREY, "dashed"),
        _marker(tables.workings.sheet, 3, "VaR", one_day.raw(1, MethodColumn.VAR), peak, ORANGE),
        _marker(tables.workings.sheet, 6, "ES", one_day.raw(1, MethodColumn.ES), peak, RED),
    ]
    x_axis = ("P&L", _money_format(tables))
    y_axis = ("Density", ";;;")  # This format hides the figures, which mean nothing to a reader.
    add_chart(summary, cell, "scatter", "Daily P&L, with one-day VaR and ES", x_axis, y_axis, series, _HISTORY_SIZE)


def add_history_charts(summary: Worksheet, tables: DeskTables, row: int) -> Ref:
    """Draw three charts across the page, and return the reason that any is empty."""
    cell = f"A{row}"
    _add_distribution(summary, tables, cell)

    kind: ChartKind
    if Has.DATES in tables.desk.has:
        kind = "dates"
        time_axis = DATE_AXIS
    else:
        kind = "scatter"
        time_axis = ("Row", "0")
    money = _money_format(tables)
    rolling = tables["Volatility"].spill
    volatility = ChartSeries(
        "Volatility", rolling.column(0, "VolatilityDates"), rolling.column(2, "VolatilityLevel"), NAVY
    )
    title = "Daily volatility of P&L (EWMA)"
    add_chart(summary, cell, kind, title, time_axis, ("Volatility", money), [volatility], _HISTORY_SIZE, _HISTORY_STEP)
    title = "Backtest: daily P&L against VaR"
    backtest = tables.series["Backtest"]
    add_chart(summary, cell, kind, title, time_axis, ("P&L", money), backtest, _HISTORY_SIZE, 2 * _HISTORY_STEP)

    reasons = []
    for name in ("Density", "Volatility", "Backtest"):
        reason = words(f"No chart of the {name.lower()}: ", tables[name].why, ". ")
        reasons.append(choose(tables[name].failed, reason, ""))
    return words(*reasons)
