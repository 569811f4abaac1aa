"""The sample book of trades as files, and its figures from the QuantLib loop."""

import math
from functools import cache

import numpy as np
import pytest

from tests.support import write_csv
from tests.trades import oracle
from xlrisk import samples

MARKET, TRADES = samples.market(), samples.TRADES
NAMES, BOOKS = ([row[j] for row in TRADES[1:]] for j in (0, 1))


def files(folder, market=MARKET, trades=TRADES, **dialect):
    market, trades = (
        write_csv(folder / name, rows, **dialect) for name, rows in (("m.csv", market), ("t.csv", trades))
    )
    return market, "--positions", trades


def near(expected):
    """QuantLib prices the American puts by another method, which differs by a few dollars."""
    return pytest.approx(expected, rel=1e-4, abs=4)


@cache
def trade_pnl(horizon=1, base="USD", **settings):
    return oracle.trade_pnl(MARKET, TRADES, base, horizon, **settings)


def var_and_es(pnl, level=0.99):
    cut = np.quantile(pnl, 1 - level)
    return [-cut, -pnl[pnl < cut].mean()]


def exceptions(pnl, window=250, level=0.99):
    return sum(pnl[day] < np.quantile(pnl[day - window : day], 1 - level) for day in range(window, len(pnl)))


def shocked(ratios=None, differences=None):
    """The book's P&L when the columns whose headers hold these words move so."""
    book = oracle.Book(MARKET, TRADES, "USD")
    moves = {word: math.log(ratio) for word, ratio in (ratios or {}).items()} | (differences or {})
    change = [sum(move for word, move in moves.items() if matches(word, name)) for name in book.market.names]
    return book.gains([np.array(change, float)]).sum()


def matches(word, header):
    return word == header or f" {word} " in header
