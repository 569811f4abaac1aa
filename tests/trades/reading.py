"""Trade tables written on one line, and read against a market that has only names."""

import csv
import datetime

from xlrisk.inputs.cells.dates import to_serial
from xlrisk.inputs.holdings.argument import read_position

MARKET = {"acme", "bolt", "oilf", "idx", "agg", "bbb", "eurusd", "usdjpy"}


def knows(name):
    return name.casefold() in MARKET


def cells(text):
    """Rows are parted by a bar. What looks like a number is one, as in a range."""

    def cell(entry):
        try:
            return float(entry)
        except ValueError:
            return entry or None

    return [list(map(cell, row)) for row in csv.reader(text.split("|"))]


def read(table, what="position", as_trades=False, **options):
    return read_position(cells(table) if isinstance(table, str) else table, options, knows, what, as_trades)


def day(text):
    return to_serial(datetime.date.fromisoformat(text))


def terms(position):
    """What a price depends on. The base is USD, and what a line states only to be checked is left out."""
    return [
        trade._replace(
            place="",
            name="",
            book="",
            currency=trade.currency or "USD",
            price=None if trade.kind == "stock" else trade.price,
            market_value=None,
            underlying_price=None,
            trade_date=None,
            extra_terms=tuple(term for term in trade.extra_terms if term[0] != "ytm" or trade.price is None),
        )
        for trade in position.trades
    ]


def doubts(position):
    return " ".join(decision.message for decision in position.decisions if decision.doubtful)
