"""A small market, and what a formula makes of a table of holdings in it."""

import datetime

import numpy as np

from xlrisk.udfs import FUNCTIONS

DAYS = [datetime.datetime(2026, 3, 31) - datetime.timedelta(days) for days in range(120, -1, -1)]
LEVELS = {
    "KORV": 84, "MELD": 40, "C": 60, "SPX": 5400, "ES": 5420, "SPX vol %": 18, "EURUSD": 1.14, "USDJPY": 145,
    "USD zero 6M %": 4.2, "USD zero 10Y %": 4.4, "EUR zero 1Y %": 2.0, "JPY zero 1Y %": 0.6, "BBB spread %": 1.2,
}  # fmt: skip
_WALKS = np.random.default_rng(5).normal(0, 0.008, (len(DAYS), len(LEVELS))).cumsum(axis=0)
PRICES = dict(zip(LEVELS, (np.exp(_WALKS - _WALKS[-1]) * list(LEVELS.values())).T, strict=True))


def market(**headers):
    """The market's rows. Each keyword is a header that takes the place of the one that it is set to."""
    renamed = {old: new for new, old in headers.items()}
    rows = np.column_stack(list(PRICES.values())).tolist()
    return [
        ["Date", *(renamed.get(name, name) for name in PRICES)],
        *([day, *row] for day, row in zip(DAYS, rows, strict=True)),
    ]


def table(text):
    """The cells of lines of text with commas between them, as a sheet has them."""

    def cell(field):
        try:
            return float(field)
        except ValueError:
            return field.strip() or None

    rows = [[cell(field) for field in line.split(",")] for line in text.strip().splitlines()]
    return [row + [None] * (max(map(len, rows)) - len(row)) for row in rows]


def outcome(text, options="", data=None):
    """The market has other currencies only if the options name a base."""
    data = data or market()
    if "base=" not in options:
        used = [j for j, header in enumerate(data[0]) if "EUR" not in header and "JPY" not in header]
        data = [[row[j] for j in used] for row in data]
    return FUNCTIONS["ES_HIST"].evaluate(data, 0.9, table(text), 1, None, options)


def figure(text, options="", data=None):
    result = outcome(text, options, data)
    assert result.error is None, result.cell
    return result.value


def shortfall(**values):
    """The expected shortfall at 90% of these amounts of money, by brute force."""
    pnl = sum(value * (PRICES[name][1:] / PRICES[name][:-1] - 1) for name, value in values.items())
    return -np.sort(pnl)[: len(pnl) // 10].mean()
