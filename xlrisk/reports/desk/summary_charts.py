"""The four charts of the desk report's summary."""

from ..kit import parts
from ..kit.formulas import arithmetic, choose, has_text, is_number, or_zero, raw, shown, words
from ..kit.native_charts import Series, add_chart
from ..kit.styles import BLUE, GREY, NAVY, ORANGE, RED
from ..kit.workbook import Ref, Sheet
from .desk_tables import BINS, TOP, Tables

_SIZE = (331, 274)
ROWS = 14


def _number_format(tables: Tables) -> str:
    return parts.axis_format(tables["Headline"].spill.rows[-1][1])


def add_contributions(summary: Sheet, tables: Tables, cell: str, size: tuple[int, int]) -> None:
    """A bar for each of the largest lines, named with its book. The others and the total have no marginal VaR."""
    spill, sheet, top = tables["Largest contributions"].spill, tables.workings.sheet, 40
    sheet.put((top - 1, 3), "Bars of the contributions", "bold")
    lines = 0
    for i in range(1, TOP + 1):
        is_line, book = has_text(shown(spill, i, 3)), shown(spill, i, 10)
        name = words(shown(spill, i, 0), choose(has_text(book), words(" (", book, ")"), ""))
        bar = [choose(is_line, name, " "), choose(is_line, or_zero(raw(spill, i, 4)), 0.0)]
        sheet.rows(f"D{top + i}", [bar], ["fit", "money"])
        lines += is_line.value
    bottom = top + (TOP if summary.book.live else max(lines, 1)) - 1
    bars = Series("Part of VaR", sheet.area(top, 3, bottom, 3), sheet.area(top, 4, bottom, 4), BLUE, "bars")
    axes = ("Trade" if tables.desk.trading else "Asset", "General"), ("Part of VaR", _number_format(tables))
    add_chart(summary, cell, "bar", "Largest contributions to VaR", *axes, [bars], size)


def _distribution(summary: Sheet, tables: Tables, cell: str) -> None:
    density, sheet = tables["Density"].spill, tables.workings.sheet
    x, heights, fitted = (density.sheet.area(density.top + 1, j, density.top + BINS, j) for j in (0, 1, 4))
    peak = Ref(f"MAX({heights.text})", max((row[0] for row in heights.value if isinstance(row[0], float)), default=0.0))
    series = [Series("History", x, heights, BLUE), Series("Fitted t", x, fitted, GREY, "dashed")]
    for top, (name, column, colour) in zip((3, 6), (("VaR", 1, ORANGE), ("ES", 2, RED)), strict=True):
        loss = raw(tables["One day"].spill, 1, column)
        mark, height = arithmetic(0.0, "-", or_zero(loss)), choose(is_number(loss), peak, 0.0)
        sheet.rows(f"D{top + 1}", [[f"{name} marker", mark, 0.0], [None, mark, height]], ["text", "money", "tiny"])
        series.append(Series(name, sheet.area(top, 4, top + 1, 4), sheet.area(top, 5, top + 1, 5), colour))
    axes = ("P&L", _number_format(tables)), ("Density", ";;;")
    add_chart(summary, cell, "scatter", "Daily P&L, with one-day VaR and ES", *axes, series, _SIZE)


def add_history(summary: Sheet, tables: Tables, row: int) -> Ref:
    """Three charts across the page. Gives the reason that any is empty."""
    cell, volatility, money = f"A{row}", tables["Volatility"].spill, _number_format(tables)
    _distribution(summary, tables, cell)
    sigma = Series("Volatility", volatility.column(0, "VolatilityDates"), volatility.column(2, "VolatilityLevel"), NAVY)
    dated = isinstance(tables["Data check"].spill.lookup("Last date").value, float)
    kind, when = ("dates", ("Date", "yyyy-mm")) if dated else ("scatter", ("Row", "0"))
    title = "Daily volatility of P&L (EWMA)"
    add_chart(summary, cell, kind, title, when, ("Volatility", money), [sigma], _SIZE, _SIZE[0] + 4)
    title = "Backtest: daily P&L against VaR"
    add_chart(summary, cell, kind, title, when, ("P&L", money), tables.backtest.series, _SIZE, 2 * _SIZE[0] + 8)
    failures = (
        choose(tables[name].failed, words(f"No chart of the {name.lower()}: ", tables[name].why, ". "), "")
        for name in ("Density", "Volatility", "Backtest")
    )
    return words(*failures)
