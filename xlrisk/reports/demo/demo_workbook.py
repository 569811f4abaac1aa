"""The demo: the eight core functions on real prices."""

from dataclasses import dataclass

from ... import samples
from ..kit import parts
from ..kit.notice import add_notice
from ..kit.parts import section
from ..kit.workbook import Ref, Sheet, Workbook, call

_NOT_PSD = [[1.0, 0.95, 0.7], [0.95, 1.0, -0.2], [0.7, -0.2, 1.0]]
_LIVE = "Yellow cells are inputs. The formulas need the xlrisk add-in. Losses are positive."
_VALUES = (
    "These are saved figures, which do not follow an edit. For formulas that do, in Excel with the add-in, run "
    "xlrisk demo --live. Losses are positive."
)


@dataclass(frozen=True)
class Demo:
    content: bytes
    summary: str


def _show_formula(sheet: Sheet, row: int, content: Ref) -> None:
    """As text, in the form in which it would be typed on this sheet."""
    sheet.put(f"E{row}", "=" + content.text.replace(f"{sheet.name}!", "").replace("$", ""), "indent")


def build(live: bool = False) -> Demo:
    """Unless it is `live`, the workbook holds no formula, so it reads the same in any spreadsheet."""
    book, typed = Workbook("xlrisk demo", live), " input" * live
    sheet, history = book.sheet("Demo"), samples.prices()
    positions, prices = parts.data_range(book, "Positions", samples.HOLDINGS), parts.data_range(book, "Prices", history)
    parts.summary_sheet(sheet, "xlrisk in eight formulas", _LIVE if live else _VALUES, (42, 12, 12, 12, 52), 29)
    sheet.page.set_landscape()
    sheet.rows("A4", [["Confidence level"], ["Money held in each asset"]])
    level = sheet.put("B4", 0.99, "percent" + typed)
    amount = sheet.put("B5", 1_000_000.0, "money" + typed)

    section(sheet, "A7", 5, "Each asset alone, for one day")
    names = history[0][1:]
    sheet.put("A8", "Measure", "label")
    sheet.put("E8", "Formula", "label indent")
    sheet.rows("B8", [names], "label right")
    lines = [f"One-day 99% risk of 1,000,000 held, from prices of {history[1][0]:%Y} to {history[-1][0]:%Y}", ""]
    lines.append(f"{'':44}" + "".join(f"{name:>10}" for name in names))
    for row, (name, meaning) in enumerate(
        (
            ("VAR_T", "VaR, fitted Student t"),
            ("ES_HIST", "expected shortfall, historical"),
            ("GARCH_VAR", "VaR, GARCH(1,1)"),
            ("GPD_VAR", "VaR, Pareto tail"),
            ("EVAR", "entropic VaR"),
            ("EWMA_VOL", "annual volatility, RiskMetrics"),
        ),
        9,
    ):
        volatility = name == "EWMA_VOL"
        content = call(name, prices, *((None, "annualize=252") if volatility else (level, amount)))[0]
        style = "percent" if volatility else "money"
        sheet.set_row(row - 1, None, style)
        sheet.put(f"A{row}", f"{name}: {meaning}", "left")
        sheet.spill(f"B{row}", content)
        _show_formula(sheet, row, content)
        lines.append(
            f"{name:11}{meaning:33}"
            + "".join(f"{value:10.1%}" if volatility else f"{value:10,.0f}" for value in content.value[0])
        )

    section(sheet, "A16", 5, "The portfolio on the Positions sheet")
    total = call("COPULA_VAR", prices, level, positions)[0]
    sheet.rows("A17", [["COPULA_VAR: t marginals, Gaussian copula", total]], ["text", "money"])
    _show_formula(sheet, 17, total)
    held = ", ".join(f"{value:,.0f} {name}" for name, value in samples.HOLDINGS[1:])
    lines += ["", f"COPULA_VAR of {held}: {total.value:,.0f}"]

    section(sheet, "A19", 5, "A correlation matrix that no market could have")
    sheet.put("A20", "As typed")
    sheet.rows("B20", _NOT_PSD, "ratio" + typed)
    sheet.put("A24", "NEAR_PSD: the nearest valid one")
    nearest = call("NEAR_PSD", sheet.area(19, 1, 21, 3), "higham")[0]
    repaired = sheet.spill("B24", nearest, lambda i, j: "ratio").rows
    _show_formula(sheet, 24, nearest)
    pairs = ((0, 1), (0, 2), (1, 2))
    before, after = (", ".join(f"{matrix[i][j]:.2f}" for i, j in pairs) for matrix in (_NOT_PSD, repaired))
    lines += [f"NEAR_PSD repairs the impossible correlations {before} to {after}", "", samples.CREDIT]
    sheet.merged("A28:E29", samples.CREDIT, "note wrap")
    add_notice(sheet, "A3:E3", explain=True)
    return Demo(book.close(), "\n".join(lines))


def template() -> bytes:
    return build(live=True).content
