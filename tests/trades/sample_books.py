"""Markets and trade tables for the tests of books, and ways to read the results."""

import csv
import datetime
from functools import cache

import numpy as np
from numpy.testing import assert_allclose

from tests import brute_force
from tests.support import call, named, refusal, warnings_of
from tests.trades import oracle
from xlrisk import samples

USD = "base=USD"
TODAY = datetime.datetime(2025, 6, 30)
MARKET = samples.market()
SHORT = [MARKET[0], *MARKET[-41:]]
# The sample book with no American option, so that every figure has a closed form.
TRADES = [[None if cell == "american" else cell for cell in row] for row in samples.TRADES]
IDS = [row[0] for row in TRADES[1:]]
QUANTITIES = np.array([row[4] for row in TRADES[1:]])
_WORLD = {
    "ACME": 100.0, "BOLT": 48.0, "LSE": 640.0, "OIL": 70.0, "EURUSD": 1.1, "USDJPY": 145.0, "EURGBP": 0.85,
    "ACME vol %": 28.0, "BOLT vol %": 35.0, "EURUSD vol %": 8.0,
    "USD par 3M %": 4.4, "USD par 1Y %": 4.0, "USD par 2Y %": 3.8, "USD par 10Y %": 4.3, "USD par 30Y %": 4.8,
    "EUR zero 6M %": -0.6, "EUR zero 5Y %": -0.3, "EUR zero 20Y %": 0.4, "JPY zero 1Y %": -0.1,
    "GBP zero 1Y": 0.04, "GBP zero 10Y": 0.045, "BBB spread bp": 130.0,
}  # fmt: skip


def day(offset, today=TODAY):
    return today + datetime.timedelta(int(offset))


def table(*lines):
    """A trade table from a dict for each line."""
    header = list(dict.fromkeys(["Type", "Underlying", "Quantity", *(name for line in lines for name in line)]))
    return [header, *([line.get(name) for name in header] for line in lines)]


def lines_of(rows):
    return [{k: v for k, v in zip(rows[0], row, strict=True) if v is not None} for row in rows[1:]]


def option(kind="call", underlying="ACME", quantity=10, **terms):
    usual = {"Multiplier": 100, "Currency": "USD", "Maturity": day(90), "Strike": 100.0}
    return {"Type": kind, "Underlying": underlying, "Quantity": quantity} | usual | terms


def bond(**terms):
    return {"Type": "bond", "Quantity": 1e6, "Currency": "USD", "Maturity": day(2000), "Coupon": 0.05} | terms


def swap(**terms):
    return {"Type": "swap", "Quantity": 1e6, "Currency": "USD", "Maturity": 5, "Coupon": 0.04} | terms


def stock(underlying="ACME", quantity=100, **terms):
    return {"Type": "stock", "Underlying": underlying, "Quantity": quantity, "Currency": "USD"} | terms


@cache
def world(today=TODAY, days=6):
    """Four currencies, crosses, a par curve, and negative zero rates."""
    rng, last = np.random.default_rng(3), np.array(list(_WORLD.values()))
    levels = last * np.exp(0.02 * rng.standard_normal((days, len(last))))
    return [
        ["Date", *_WORLD],
        *([day(i - days, today), *row] for i, row in enumerate([*levels.tolist(), last.tolist()])),
    ]


def without(market, *names):
    kept = [j for j, name in enumerate(market[0]) if name not in names]
    return [[row[j] for j in kept] for row in market]


def recast(market, name, header=None, change=lambda value: value):
    """With one column under another header, or in another unit."""
    j = market[0].index(name)
    cells = [header or name, *(change(row[j]) for row in market[1:])]
    return [[*row[:j], cell, *row[j + 1 :]] for row, cell in zip(market, cells, strict=True)]


def with_cell(market, name, row, value):
    rows = [list(own) for own in market]
    rows[row][rows[0].index(name)] = value
    return rows


def read_csv(path):
    def cell(text):
        for read in (float, datetime.datetime.fromisoformat):
            try:
                return read(text)
            except ValueError:
                continue
        return text or None

    with path.open(encoding="utf-8-sig") as stream:
        return [[cell(text) for text in row] for row in csv.reader(stream)]


def column(result, name):
    return np.array([row[result[0].index(name)] for row in result[1:]])


def valued(market, trades, options=USD, name="Value"):
    """A column of BOOK_VALUE, for the trades alone."""
    return column(call("BOOK_VALUE", market, trades, options)[: len(trades)], name)


def total(market, trades, options=USD):
    return named(call("BOOK_VALUE", market, trades, options))["Total"]


def parts(market, trades, horizon=1, options=USD, by="trade"):
    return np.array([row[1:] for row in call("BOOK_PNL", market, trades, horizon, f"{options}; by={by}")[1:]])


def pnl(market, trades, horizon=1, options=USD):
    return column(call("BOOK_PNL", market, trades, horizon, options), "P&L")


@cache
def sample_book():
    return oracle.Book(MARKET, TRADES, "USD")


@cache
def sample_gains(horizon=1, overlap=False):
    """The oracle's P&L of each of the sample trades."""
    return oracle.trade_pnl(MARKET, TRADES, "USD", horizon, overlap)


def sample_pnl(horizon=1, overlap=False):
    return sample_gains(horizon, overlap).sum(axis=1)


def agrees(market, trades, plain_market, options=USD, **settings):
    """Values and P&L are the oracle's, on the same market in plain form."""
    assert_allclose(valued(market, trades, options), oracle.values(plain_market, trades, "USD", **settings), 0, 1e-6)
    assert_allclose(pnl(market, trades, 1, options), oracle.book_pnl(plain_market, trades, "USD", **settings), 0, 1e-6)


def warned(market, trades, options=USD, horizon=1):
    return warnings_of("VAR_HIST", market, 0.9, trades, horizon, None, options)


def refused(market, trades, options=USD):
    return refusal("VAR_HIST", market, 0.9, trades, 1, None, options)


BOLT = table(stock("BOLT", Currency="EUR"))
RATES = table(bond(), swap(Maturity=12))


def filtered(changes):
    """Each factor's residuals, and its variance for tomorrow."""
    variances = np.array([brute_force.ewma_variances(own) for own in changes.T]).T
    return changes / np.sqrt(variances[:-1]), variances[-1]
