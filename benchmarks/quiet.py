"""How often clean real data gets any warning, by method and in the desk report: python benchmarks/quiet.py

It needs the reference data in XLRISK_REFERENCE. Every series is measured alone, on its last 1,000 rows, and then come
whole portfolios. Each warning is listed, so that it can be judged true or false.
"""

import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from false_alarms import REFERENCE, real_series
from python_calamine import CalamineWorkbook

import xlrisk

ROWS = 1000
# A worksheet function, and its options.
METHODS = {
    "hist": ("VAR_HIST", ""),
    "t": ("VAR_T", ""),
    "garch": ("GARCH_VAR", ""),
    "fhs": ("FHS_VAR", ""),
}
JOINT_METHODS = {
    "fhs by asset": ("FHS_VAR", "filter_by=asset"),
    "copula": ("COPULA_VAR", "paths=5000"),
    "dcc": ("DCC_VAR", ""),
}
Case = tuple[str, pd.DataFrame, pd.DataFrame | None, str]  # A name, the data, the position and the options.


def read(name: str) -> pd.DataFrame:
    return pd.read_csv(REFERENCE / f"{name}.csv")


def equal_amounts(data: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame({"Asset": data.columns[1:], "Value": 1e6})


def curve(name: str, header: str) -> pd.DataFrame:
    return read(f"books/{name}").set_index("Date").rename(columns=lambda tenor: header.format(tenor))


def book_of_trades(last_year: int) -> Case:
    """Bonds, swaps and forwards, on the ECB's and the Treasury's rates for the four years through `last_year`."""
    parts = [
        read("books/ecb_fx_2007_2021").set_index("Date"),
        curve("ecb_zero_2007_2021", "EUR zero {} %"),
        curve("ust_par_2007_2021", "USD par {} %"),
    ]
    market = pd.concat(parts, axis=1).sort_index().loc[: f"{last_year}-12-31"].iloc[-ROWS:].reset_index()
    columns = ["Id", "Type", "Underlying", "Quantity", "Currency", "Maturity", "Coupon", "Strike"]
    trades = [
        ["Note", "bond", None, 5e6, "USD", "2Y", 0.02, None],
        ["Long bond", "bond", None, 3e6, "USD", "20Y", 0.03, None],
        ["Bund", "bond", None, 4e6, "EUR", "10Y", 0.01, None],
        ["Payer", "swap", None, -6e6, "USD", "5Y", 0.02, None],
        ["Hedge", "forward", "EURUSD", -2e6, "USD", f"{last_year + 1}-06-30", None, 1.2],
        ["Francs", "cash", None, 1e6, "CHF", None, None, None],
        ["Yen", "cash", None, 1e8, "JPY", None, None, None],
    ]
    return f"Trades to {last_year}", market, pd.DataFrame(trades, columns=columns), "base=USD"


def portfolios() -> Iterator[Case]:
    stocks = read("data/ft545_daily_prices")
    yield "A fund's 99 holdings", stocks, read("data/ft545_portfolio").rename(columns={"Holding": "Shares"}), ""
    yield "100 stocks", stocks, equal_amounts(stocks), ""
    for name in ("books/ecb_fx_2007_2021", "books/hull_four_index", "books/stata_stocks", "funds/us_indices_2014_2018"):
        data = read(name)
        yield name.partition("/")[2], data, equal_amounts(data), ""
    for last_year in (2010, 2015, 2021):
        yield book_of_trades(last_year)


def each_series() -> Iterator[Case]:
    for name, series, options in real_series():
        yield name, series.iloc[-ROWS:].reset_index(drop=True), None, options


def report_cautions(data: pd.DataFrame, position: pd.DataFrame, options: str) -> list[str]:
    """What the desk report's summary says beside Warnings, if that is a caution."""
    with tempfile.TemporaryDirectory() as folder:
        data_file, position_file, report = (Path(folder) / name for name in ("data.csv", "book.csv", "report.xlsx"))
        data.to_csv(data_file, index=False)
        position.to_csv(position_file, index=False)
        arguments = [data_file, "--positions", position_file, "--options", options, "--out", report]
        subprocess.run([sys.executable, "-m", "xlrisk", "report", *arguments], check=True, capture_output=True)
        rows = CalamineWorkbook.from_path(report).get_sheet_by_name("Summary").to_python()
    return [row[1] for row in rows if row[0] == "Warnings" and "caution" in row]


def measure(title: str, cases: Iterator[Case], methods: dict[str, tuple[str, str]], reports: bool) -> list[str]:
    """Print a table of counts, and return a line for each warning."""
    answered, warned, warnings = Counter(), Counter(), Counter()
    lines = []
    for name, data, position, options in cases:
        said = {}
        for method, (function, settings) in methods.items():
            try:
                result = xlrisk.evaluate(function, data, 0.99, position, options=f"{options}; {settings}")
                said[method] = result.warnings
            except xlrisk.RiskError as error:
                lines.append(f"{name}, {method}: refused: {error}")
        if reports:
            said["desk report"] = report_cautions(data, position, options)
        for method, messages in said.items():
            answered[method] += 1
            warned[method] += bool(messages)
            warnings[method] += len(messages)
            lines += [f"{name}, {method}: {message}" for message in messages]
    print(f"| {title} | Answered | With a warning | Warnings |\n|---|---|---|---|")
    for method in answered:
        print(f"| {method} | {answered[method]} | {warned[method]} | {warnings[method]} |")
    print()
    return lines


if __name__ == "__main__":
    alone = measure("Series alone", each_series(), METHODS, reports=False)
    together = measure("Portfolios", portfolios(), METHODS | JOINT_METHODS, reports=True)
    print(*alone, *together, sep="\n")
