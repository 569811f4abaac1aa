"""In a workbook file that counts from 1904, serial numbers become dates, and amounts of their size do not."""

import datetime

import numpy as np
import pytest

from tests.inputs.workbook_files import serial, xlsx
from tests.support import xlrisk
from xlrisk.inputs.files.file_reader import FileOptions, read_file

DAYS = np.busday_offset("2020-01-01", np.arange(60)).tolist()
PRICES = (40_000 * np.exp(np.random.default_rng(2).normal(0, 0.01, 60).cumsum())).round().tolist()
HISTORY = list(zip(DAYS, PRICES, strict=True))
START, END = DAYS[10], DAYS[30]
FAR = datetime.date(2032, 6, 15)
BONDS = [["Type", "Maturity", "Face", "Coupon"], ["Bond", FAR, 45_000, 0.04]]

TABLES = {
    "prices under words for dates": (
        "data",
        [["Date", "TO", "End", "EXP", "Start"], *([day, *[price] * 4] for day, price in HISTORY)],
    ),
    "a balance that accrues": (
        "data",
        [["Date", "A", "Cash"], *([day, price, 42_370 + i] for i, (day, price) in enumerate(HISTORY))],
    ),
    "blocks under tickers": (
        "data",
        [["A", "Last", "B", "Last"], *([day, price, day, price] for day, price in HISTORY)],
    ),
    "dates along a row, under ids": (
        "data",
        [["Batch", *range(10_000, 10_060)], ["Date", *DAYS], ["A", *PRICES]],
    ),
    "amounts a week apart": ("position", [["Name", "Amount"], ["A", 45_000], ["B", 45_007], ["C", 45_014]]),
    "amounts with no header": ("position", [["A", 45_000], ["B", 45_001]]),
    "amounts under End": ("position", [["Name", "End"], ["A", 45_000], ["B", 30_000]]),
    "a ticker that is a header": ("position", [["Name", "Sector", "Amount"], ["EXP", "Cement", 1], [7203, "Cars", 2]]),
    "a ladder": ("position", [BONDS[0], *(["Bond", FAR.replace(2027 + i), 45_000 + 365 * i, 0.04] for i in range(8))]),
    "a number above the header": ("position", [["Account", 12_345], *BONDS]),
    "a section title": ("position", [BONDS[0], [None, "Long dated"], BONDS[1]]),
    "a number among the headers": ("position", [[*BONDS[0], 2024], [*BONDS[1], 45_000]]),
    "a second table": ("position", [*BONDS, ["Name", "Amount"], ["A", 45_000]]),
    "a date under years": ("position", [["Type", "Maturity (years)"], ["Bond", FAR], ["Bond", 5]]),
    "a count of days": ("position", [["Type", "Expiry (days)", "Maturity"], ["Bond", 10_950, FAR]]),
    "a perpetual": ("position", [BONDS[0], ["Bond", "Perpetual", 45_000, 0.04], BONDS[1]]),
    "periods with no header": ("scenarios", [["Fall", START, END]]),
    "periods under any words": ("scenarios", [[None, "Peak", "Trough"], [None, START, END]]),
    "periods beside shocks": (
        "scenarios",
        [["Name", "From", "To", 7203], ["Fall", START, END], ["Rise", None, None, 8000]],
    ),
    "large shocks": ("scenarios", [["Name", "Asset", "Shock"], ["Rise", "BTC", 8000], ["Leap", "BTC", 8007]]),
}


def sheet(rows, write_date):
    return {
        (i, j): write_date(cell) if isinstance(cell, datetime.date) else cell
        for i, row in enumerate(rows, 1)
        for j, cell in enumerate(row, 1)
        if cell is not None
    }


def saved(path, rows, write_date=lambda day: serial(day, True)):
    path.write_bytes(xlsx({"Sheet": sheet(rows, write_date)}, True))
    return str(path)


@pytest.mark.parametrize("formatted", [False, True])
@pytest.mark.parametrize("name", TABLES)
def test_the_dates_are_read_as_dates_and_nothing_else_is(tmp_path, name, formatted):
    argument, rows = TABLES[name]
    file = saved(tmp_path / "book.xlsx", rows, lambda day: day if formatted else serial(day, True))
    cells = read_file(file, FileOptions(), argument)
    read = sheet(map(cells.row, range(cells.filled)), lambda day: f"{day:%F}")
    assert read == sheet(rows, lambda day: f"{day:%F}")


def test_scenarios_and_a_position_from_1904_beside_a_csv(tmp_path):
    prices = tmp_path / "prices.csv"
    prices.write_text("Date,A,B\n" + "".join(f"{day},{price},{price}\n" for day, price in HISTORY))
    position = saved(tmp_path / "position.xlsx", [["A", 45_000], ["B", 45_001]])
    scenarios = saved(tmp_path / "scenarios.xlsx", [["Fall", START, END]])
    done = xlrisk("calc", "STRESS_PNL", str(prices), position, scenarios)
    assert done.returncode == 0, done.stderr
    pnl = float(done.stdout.splitlines()[1].split(",")[1])
    assert pnl == pytest.approx(90_001 * (PRICES[30] / PRICES[10] - 1))
