"""A small market, and tables written on one line, for the tests of amounts, currencies and stated figures."""

import re
from functools import cache

import numpy as np
import pytest

from tests.support import call, refusal, warnings_of
from tests.trades.reading import cells
from tests.trades.sample_books import day

LAST = {
    "ACME": 84.0, "BOLT": 212.5, "CORE": 31.7, "IDXU5": 5420.0, "ZEBU": 8420.0,
    "EURUSD": 1.1, "USDJPY": 146.0, "USDZAR": 17.8, "USDILS": 3.6, "USDKWD": 0.31, "USDDZD": 131.0,
    "ACME vol %": 30.0, "USD zero 1Y %": 4.0, "USD zero 10Y %": 4.0, "EUR zero 1Y %": 2.0, "BBB spread %": 1.2,
}  # fmt: skip
STOCKS = ("ACME", "BOLT", "CORE", "IDXU5")
DAYS = 120


@cache
def levels(name):
    """A random walk that ends at the name's last level."""
    steps = np.random.default_rng(list(LAST).index(name)).normal(0, 0.008, DAYS)
    return LAST[name] * np.exp(np.append(0, np.cumsum(steps))[::-1])


def market(*names, **others):
    """The named columns, or all, and any others with their levels. Today is 2025-06-30."""
    columns = {name: levels(name) for name in names or ([] if others else LAST)} | others
    rows = np.column_stack(list(columns.values())).tolist()
    return [["Date", *columns], *([day(i - DAYS), *row] for i, row in enumerate(rows))]


def var_of(**money):
    """The loss of some money in each column, worked out by hand."""
    pnl = sum(amount * (levels(name)[1:] / levels(name)[:-1] - 1) for name, amount in money.items())
    return pytest.approx(call("VAR_HIST", pnl, 0.95, None, None, None, "kind=pnl"), rel=1e-6)


def _arguments(book, options, data):
    return "VAR_HIST", data or market(*STOCKS), 0.95, cells(book), 1, None, options


def var(book, options="", data=None):
    return call(*_arguments(book, options, data))


def warned(book, options="", data=None):
    return warnings_of(*_arguments(book, options, data))


def refused(book, options="", data=None):
    return refusal(*_arguments(book, options, data))


def worth(book, options=""):
    return call("BOOK_VALUE", market(), cells(book), options)[-1][1]


def doubts_of_value(book, options="base=USD"):
    return warnings_of("BOOK_VALUE", market(), cells(book), options)


def first_remedy(message):
    return re.split(r",? or (?=\w+=)| \| ", re.search(r"; add (\w+=.*)", message)[1])[0]
