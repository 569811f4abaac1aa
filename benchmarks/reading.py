"""The tables whose reading against_release.py times. Each maker returns a call of VAR_HIST on a short history."""

import datetime
from collections.abc import Callable
from functools import partial

import books
import numpy as np

from xlrisk import udfs

SCENARIOS = 250


def prices(names: list[str], level: float) -> list[list]:
    rng = np.random.default_rng(0)
    walk = np.cumsum(0.01 * rng.standard_normal((SCENARIOS + 1, len(names))), axis=0)
    days = np.busday_offset(books.TODAY.date(), np.arange(-SCENARIOS, 1)).astype("datetime64[s]").tolist()
    levels = np.round(level * np.exp(walk - walk[-1]), 2).tolist()
    return [["Date", *names], *([day, *row] for day, row in zip(days, levels, strict=True))]


def tickers(count: int) -> list[str]:
    return [f"X{chr(65 + number // 26)}{chr(65 + number % 26)}Q" for number in range(count)]


def one_series() -> Callable:
    return partial(udfs.VAR_HIST, prices(["ACME"], 100.0), 0.99, 1e6)


def plain_table() -> Callable:
    names = tickers(5)
    table = [["Asset", "Value"], *([name, 1.1e4 * (i + 1) ** 2] for i, name in enumerate(names))]
    return partial(udfs.VAR_HIST, prices(names, 100.0), 0.99, table)


def statement(count: int, price: float) -> Callable:
    names = tickers(count)
    table = [["Symbol", "Description", "Quantity", "Last Price", "Market Value", "Cost Basis", "Asset Class"]]
    for i, name in enumerate(names):
        shares = 107.0 + 13 * i
        table.append([name, f"{name} HOLDINGS INC", shares, price, shares * price, shares * (1 + i % 7), "Equity"])
    return partial(udfs.VAR_HIST, prices(names, price), 0.99, table)


def trades(count: int) -> Callable:
    return partial(books.ours, books.market(1, SCENARIOS), books.options(count, "european"))


def option_symbols(count: int) -> Callable:
    market = books.market(1, SCENARIOS)
    names = dict(zip(books.STOCKS, tickers(len(books.STOCKS)), strict=True))
    market[0] = [" ".join(names.get(word, word) for word in header.split()) for header in market[0]]
    table: list[list] = [["Symbol", "Quantity", "Style"]]
    for kind, stock, quantity, _, expiry, strike, _ in books.options(count, "european")[1:]:
        table.append([symbol(names[stock], expiry, kind, strike), quantity, "european"])
    return partial(books.ours, market, table)


def symbol(root: str, expiry: datetime.datetime, kind: str, strike: float) -> str:
    return f"{root:<6}{expiry:%y%m%d}{kind[0].upper()}{round(1000 * strike):08d}"


JOBS = {
    "Reading one series": one_series,
    "Reading a plain table of 5 lines": plain_table,
    "Reading a statement of 30 lines": partial(statement, 30, 100.0),
    "Reading a statement of 200 cheap stocks": partial(statement, 200, 3.0),
    "Reading 5,000 trades": partial(trades, 5000),
    "Reading 5,000 option symbols": partial(option_symbols, 5000),
}
