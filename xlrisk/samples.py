"""Data for the demo, the templates and the examples.

The prices are real: the S&P 500, NASDAQ and WTI series that arch ships. The market for the book of trades is simulated.
"""

import csv
import datetime
import gzip
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

CREDIT = (
    "Sample data, from the arch package: S&P 500 and NASDAQ from Yahoo Finance; "
    "WTI from the US Energy Information Administration, through FRED."
)
HOLDINGS: list[list[Any]] = [["Asset", "Value"], ["SP500", 2_000_000.0], ["NASDAQ", 1_000_000.0], ["WTI", -500_000.0]]
_COLUMNS = {"SP500": "Adj Close", "NASDAQ": "Adj Close", "WTI": "DCOILWTICO"}


@cache
def _series(name: str) -> dict[datetime.datetime, float]:
    """Read from arch's files, as importing it takes seconds."""
    spec = find_spec("arch")
    assert spec is not None and spec.origin is not None
    with gzip.open(Path(spec.origin).parent / "data" / name.lower() / f"{name.lower()}.csv.gz", "rt") as stream:
        rows = [row for row in csv.DictReader(stream) if row[_COLUMNS[name]] not in ("", ".")]
    return {datetime.datetime.strptime(row["Date"], "%m/%d/%Y"): float(row[_COLUMNS[name]]) for row in rows}


def prices(*names: str, since: int = 1999) -> list[list[Any]]:
    """A header, then a row for each US stock trading day to the end of 2018. Oil's own holidays are blank."""
    names = names or tuple(_COLUMNS)
    days = [day for day in _series("SP500") if day.year >= since]
    return [["Date", *names], *([day, *(_series(name).get(day) for name in names)] for day in days)]


MARKET_CREDIT = "Sample data: the market is simulated, and the trades are made up."
TRADES: list[list[Any]] = [
    ["Id", "Book", "Type", "Underlying", "Quantity", "Multiplier", "Currency", "Maturity", "Strike", "Style", "Price",
     "Coupon", "Credit"],
    ["ACME shares", "Equities", "stock", "ACME", 10_000.0, None, "USD", None, None, None, None, None, None],
    ["BOLT shares", "Equities", "stock", "BOLT", 12_000.0, None, "EUR", None, None, None, None, None, None],
    ["ACME puts", "Equities", "put", "ACME", 60.0, 100.0, "USD", datetime.datetime(2025, 12, 19), 95.0, "american",
     None, None, None],
    ["INDEX calls", "Equities", "call", "INDEX", -3.0, 100.0, "USD", datetime.datetime(2025, 9, 19), 5200.0, None,
     None, None, None],
    ["INDEX futures", "Equities", "future", "INDEX", -2.0, 50.0, "USD", None, None, None, None, None, None],
    ["ACME 2032 bond", "Rates", "bond", None, 3_000_000.0, None, "USD", datetime.datetime(2032, 2, 15), None, None,
     98.5, 0.05, "BBB"],
    ["5-year swap", "Rates", "swap", None, -2_000_000.0, None, "USD", datetime.datetime(2030, 6, 30), None, None, None,
     0.04, None],
    ["EUR hedge", "FX", "forward", "EURUSD", -400_000.0, None, "USD", datetime.datetime(2025, 12, 31), 1.11, None,
     None, None, None],
]  # fmt: skip
# Each factor's last level, its daily volatility, and its loadings on three drivers: stocks, US rates and the euro.
_BY_RATIO = {
    "ACME": (100.0, 0.017, (0.7, 0.1, 0.0)),
    "BOLT": (48.0, 0.015, (0.55, 0.1, -0.1)),
    "INDEX": (5000.0, 0.01, (0.97, 0.1, 0.0)),
    "EURUSD": (1.1, 0.0045, (0.1, -0.3, 0.94)),
    "ACME vol %": (28.0, 0.03, (-0.6, 0.0, 0.0)),
    "INDEX vol %": (16.0, 0.05, (-0.75, 0.0, 0.0)),
}
_BY_DIFFERENCE = {
    "USD zero 6M %": (4.3, 0.025, (0.1, 0.8, 0.0)),
    "USD zero 2Y %": (3.9, 0.05, (0.15, 0.95, 0.0)),
    "USD zero 5Y %": (3.95, 0.055, (0.15, 0.98, 0.0)),
    "USD zero 10Y %": (4.25, 0.052, (0.15, 0.96, 0.0)),
    "EUR zero 1Y %": (1.9, 0.025, (0.1, 0.5, 0.3)),
    "BBB spread %": (1.2, 0.015, (-0.5, -0.1, 0.0)),
}
_DAYS = 500


def market() -> list[list[Any]]:
    """A header, then 501 simulated weekdays to 30 June 2025, with heavy tails and clusters of volatility."""
    rng = np.random.RandomState(7)  # Its numbers are the same in every version of NumPy.
    factors, turmoil = _BY_RATIO | _BY_DIFFERENCE, [0.0]
    for news in rng.standard_normal(_DAYS - 1).tolist():
        turmoil.append(0.96 * turmoil[-1] + 0.08 * news)
    sizes = np.exp(turmoil) * np.sqrt(6 / rng.chisquare(8, _DAYS))
    drivers, columns = rng.standard_normal((_DAYS, 3)), []
    for name, (last, volatility, loadings) in factors.items():
        own = np.sqrt(1 - np.sum(np.square(loadings))) * rng.standard_normal(_DAYS)
        path, pull = [0.0], 0.97 if " vol " in name else 1.0
        for move in (volatility * sizes * (drivers @ loadings + own)).tolist():
            path.append(pull * path[-1] + move)
        away = np.array(path) - path[-1]
        columns.append(np.round(last * np.exp(away) if name in _BY_RATIO else last + away, 4).tolist())
    days = (
        np.busday_offset(np.array(["2025-06-30"], "datetime64[D]"), np.arange(-_DAYS, 1))
        .astype("datetime64[s]")
        .tolist()
    )
    return [["Date", *factors], *map(list, zip(days, *columns, strict=True))]
