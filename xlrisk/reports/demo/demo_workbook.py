"""The demo's workbook, and the same figures as lines for a terminal."""

from dataclasses import dataclass

from ... import samples
from ...udfs.registry import Rows
from ..kit.input_sheets import add_fixed_data
from ..kit.notice import add_notice
from ..kit.references import Ref, call
from ..kit.spills import write_spill
from ..kit.summary_parts import section, set_up_summary
from ..kit.workbook import Workbook
from ..kit.worksheet import Worksheet

_MEANINGS = {
    "VAR_T": "VaR, fitted Student t",
    "ES_HIST": "expected shortfall, historical",
    "GARCH_VAR": "VaR, GARCH(1,1)",
    "GPD_VAR": "VaR, Pareto tail",
    "EVAR": "entropic VaR",
    "EWMA_VOL": "annual volatility, RiskMetrics",
}
_NOT_PSD = [[1.0, 0.95, 0.7], [0.95, 1.0, -0.2], [0.7, -0.2, 1.0]]
_LIVE_SUBTITLE = "Yellow cells are inputs. The formulas need the xlrisk add-in. Losses are positive."
_VALUES_SUBTITLE = (
    "These are saved figures, which do not follow an edit. For formulas that do, in Excel with the add-in, run "
    "xlrisk demo --live. Losses are positive."
)


@dataclass(frozen=True)
class Demo:
    """The demo's file, and its figures as text."""

    content: bytes
    summary: str


def _show_formula(sheet: Worksheet, row: int, formula: Ref) -> None:
    """Write a formula as text, in the form in which it would be typed on this sheet."""
    as_typed = formula.text.replace(f"{sheet.name}!", "").replace("$", "")
    sheet.put(f"E{row}", f"={as_typed}", "indent")


def _show_each_asset(sheet: Worksheet, prices: Ref, names: list[str], level: Ref, amount: Ref) -> list[str]:
    """Write a row for each measure, with a figure for each asset. Return the same as lines."""
    section(sheet, "A7", 5, "Each asset alone, for one day")
    sheet.put("A8", "Measure", "label")
    sheet.put("E8", "Formula", "label indent")
    sheet.rows("B8", [names], "label right")
    lines = [f"{'':44}" + "".join(f"{name:>10}" for name in names)]
    for row, (function, meaning) in enumerate(_MEANINGS.items(), 9):
        if function == "EWMA_VOL":
            formula = call(function, prices, None, "annualize=252").ref
            style = "percent"
            text_format = "10.1%"
        else:
            formula = call(function, prices, level, amount).ref
            style = "money"
            text_format = "10,.0f"
        sheet.set_row(row - 1, None, style)
        sheet.put(f"A{row}", f"{function}: {meaning}", "left")
        write_spill(sheet, f"B{row}", formula)
        _show_formula(sheet, row, formula)
        figures = "".join(format(figure, text_format) for figure in formula.value[0])
        lines.append(f"{function:11}{meaning:33}{figures}")
    return lines


def _show_portfolio(sheet: Worksheet, prices: Ref, level: Ref, positions: Ref) -> str:
    section(sheet, "A16", 5, "The portfolio on the Positions sheet")
    var = call("COPULA_VAR", prices, level, positions).ref
    sheet.rows("A17", [["COPULA_VAR: t marginals, Gaussian copula", var]], ["text", "money"])
    _show_formula(sheet, 17, var)
    holdings = ", ".join(f"{value:,.0f} {name}" for name, value in samples.HOLDINGS[1:])
    return f"COPULA_VAR of {holdings}: {var.value:,.0f}"


def _upper_triangle(matrix: Rows) -> str:
    return f"{matrix[0][1]:.2f}, {matrix[0][2]:.2f}, {matrix[1][2]:.2f}"


def _show_repair(sheet: Worksheet) -> str:
    section(sheet, "A19", 5, "A correlation matrix that no market could have")
    sheet.put("A20", "As typed")
    sheet.rows("B20", _NOT_PSD, sheet.book.as_input("ratio"))
    sheet.put("A24", "NEAR_PSD: the nearest valid one")
    nearest = call("NEAR_PSD", sheet.area(19, 1, 21, 3), "higham").ref
    write_spill(sheet, "B24", nearest, lambda row, column: "ratio")
    _show_formula(sheet, 24, nearest)
    before = _upper_triangle(_NOT_PSD)
    after = _upper_triangle(nearest.value)
    return f"NEAR_PSD repairs the impossible correlations {before} to {after}"


def build(live: bool = False) -> Demo:
    """Build the demo. Unless it is `live`, the workbook holds no formula, so it reads the same in any spreadsheet."""
    book = Workbook("xlrisk demo", live)
    sheet = Worksheet(book, "Demo")
    history = samples.prices()
    positions = add_fixed_data(book, "Positions", samples.HOLDINGS)
    prices = add_fixed_data(book, "Prices", history)
    subtitle = _LIVE_SUBTITLE if live else _VALUES_SUBTITLE
    set_up_summary(sheet, "xlrisk in eight formulas", subtitle, (42, 12, 12, 12, 52), last_row=29)
    sheet.page.set_landscape()
    sheet.rows("A4", [["Confidence level"], ["Money held in each asset"]])
    level = sheet.put("B4", 0.99, book.as_input("percent"))
    amount = sheet.put("B5", 1_000_000.0, book.as_input("money"))

    heading = f"One-day 99% risk of 1,000,000 held, from prices of {history[1][0]:%Y} to {history[-1][0]:%Y}"
    asset_lines = _show_each_asset(sheet, prices, history[0][1:], level, amount)
    portfolio_line = _show_portfolio(sheet, prices, level, positions)
    repair_line = _show_repair(sheet)
    sheet.merged("A28:E29", samples.CREDIT, "note wrap")
    add_notice(sheet, "A3:E3", explain=True)
    lines = [heading, "", *asset_lines, "", portfolio_line, repair_line, "", samples.CREDIT]
    return Demo(book.close(), "\n".join(lines))


def template() -> bytes:
    return build(live=True).content
