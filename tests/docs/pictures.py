"""Draws the manual's sheets with LibreOffice, pdftoppm and the Carlito font: python -m tests.docs.pictures"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import xlsxwriter

from tests.docs import tutorial
from tests.support import write_csv
from xlrisk import samples

FIRST = [
    "=VAR_HIST(A:B, 0.99, 1000000)",
    "=ES_HIST(A:B, 0.99, 1000000)",
    "=GARCH_VAR(A:B, 0.99, 1000000)",
    "=VAR_HIST(A:B, 0.99, 1000000, 10)",
]
POSITIONS = [
    ["Asset", "Value", "Book"],
    ["SP500", 2_000_000, "Equities"],
    ["NASDAQ", 1_000_000, "Equities"],
    ["WTI", 500_000, "Macro"],
    ["SP500", -600_000, "Macro"],
]


def write(path, rows, widths):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.print_row_col_headers()
        sheet.hide_gridlines(0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 1)
        for j, width in enumerate(widths):
            sheet.set_column(j, j, width)
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                if isinstance(cell, str):
                    look = {"font_color": "#2F6DB5", "font_name": "Liberation Mono"} if cell[:1] == "=" else {}
                    align = "right" if j and not look and isinstance(rows[-1][j], float) else "left"
                    sheet.write_string(
                        i, j, cell, book.add_format(look | {"bold": i == 0 and not look, "align": align})
                    )
                elif isinstance(cell, float):
                    digits = "0.00" if 0 < abs(cell) < 200 and (j == 1 or abs(cell) < 1) else "#,##0"
                    sheet.write_number(i, j, cell, book.add_format({"num_format": digits}))
                elif cell is not None:
                    sheet.write_datetime(i, j, cell, book.add_format({"num_format": "yyyy-mm-dd", "align": "left"}))


def draw(workbook, picture, dots=110):
    """The first page, without its margins."""
    folder = workbook.parent
    office = ["soffice", f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless", "--convert-to", "pdf"]
    subprocess.run([*office, "--outdir", folder, workbook], check=True, capture_output=True)
    page = ["pdftoppm", "-r", str(dots), "-singlefile", workbook.with_suffix(".pdf")]
    _, size, _, pixels = subprocess.check_output([*page, "-gray"]).split(b"\n", 3)
    down, across = np.nonzero(np.frombuffer(pixels, np.uint8).reshape(-1, int(size.split()[0])) < 250)
    box = {"-x": across.min() - 4, "-y": down.min() - 4, "-W": np.ptp(across) + 9, "-H": np.ptp(down) + 9}
    subprocess.run([*page, "-png", *(str(part) for pair in box.items() for part in pair), picture], check=True)


def draw_report(folder, data, positions, limit, picture, *flags):
    flags = ["--positions", positions, "--limit", limit, "--out", folder / f"{picture.name}.xlsx", *flags]
    subprocess.run([sys.executable, "-m", "xlrisk", "report", data, *flags], check=True)
    draw(folder / f"{picture.name}.xlsx", picture, 130)


def main(folder):
    book = tutorial.sheets()
    rows = [[*row[:2], None, None, None] for row in book["Market"][:8]]
    rows[0][3:] = ["Result", "Formula"]
    for row, formula in zip(rows[1:], FIRST, strict=False):
        row[3:] = [tutorial.evaluate(formula, book), formula]
    tables = {"var": (rows, (12, 9, 3, 10, 46))}
    spills = {
        "contributions": "=RISK_CONTRIB(Market!A:C, 0.99, Positions!A:C)",
        "trades": "=BOOK_VALUE(Market!A:F, Trades!A:I)",
    }
    for name, formula in spills.items():
        shown = [row[:7] for row in tutorial.evaluate(formula, book)]
        tables[name] = ([[formula], *shown], [16] * 7)
    for name, (rows, widths) in tables.items():
        write(folder / f"{name}.xlsx", rows, widths)
        draw(folder / f"{name}.xlsx", tutorial.FOLDER / name)
    here, docs = tutorial.FOLDER, tutorial.FOLDER.parent
    draw_report(folder, here / "market.csv", here / "trades.csv", "40000", here / "report")
    header, *days = samples.prices()
    prices = write_csv(folder / "prices.csv", [header, *(day for day in days if day[0].year >= 2015)])
    draw_report(folder, prices, write_csv(folder / "positions.csv", POSITIONS), "100000", docs / "desk_report")
    market = write_csv(folder / "market.csv", samples.market())
    trades = write_csv(folder / "trades.csv", samples.TRADES)
    draw_report(folder, market, trades, "50000", docs / "book_report", "--options", "base=USD")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as made:
        main(Path(made))
