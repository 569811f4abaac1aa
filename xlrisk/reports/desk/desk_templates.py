"""The desk report of the samples: plain positions on real prices, and a book of trades on a simulated market."""

import datetime

from ... import samples
from ...assembly.exposure import read_inputs
from ...udfs.registry import Rows
from .contents import Has, contents_of
from .daily_report import build
from .desk_inputs import PLAIN_SHOCKS, SCENARIO_HEADER, Desk

_PERIODS = {
    "August 2015": ("2015-08-17", "2015-08-25"),
    "Brexit vote": ("2016-06-23", "2016-06-27"),
    "February 2018": ("2018-01-26", "2018-02-08"),
    "Fourth quarter of 2018": ("2018-10-03", "2018-12-21"),
}
_BOOK_COLUMN = ("Book", "Equities", "Equities", "Energy")
_FACTOR_SCENARIOS: Rows = [
    [*SCENARIO_HEADER, "USD zero", "BBB spread %", "ACME vol %", "INDEX vol %", "EURUSD"],
    ["Prices down 10%", None, None, -0.1, None, None, None, None, None],
    ["Prices up 10%", None, None, 0.1, None, None, None, None, None],
    ["USD zero rates up 100bp", None, None, None, "100bp", None, None, None, None],
    ["Spreads up 100bp", None, None, None, None, "100bp", None, None, None],
    ["Volatilities up by half", None, None, None, None, None, 0.5, 0.5, None],
    ["EURUSD down 10%", None, None, None, None, None, None, None, -0.1],
]


def _sample_desk(prices: Rows, positions: Rows, scenarios: Rows, limit: float, source: str, options: str = "") -> Desk:
    data, position = read_inputs(prices, positions, {})
    has = contents_of(data, position, limit) | Has.PRICES_TO_COME
    return Desk(prices, positions, scenarios, has, limit=limit, data_options=options, source=source)


def _plain_desk() -> Desk:
    scenarios: Rows = [SCENARIO_HEADER]
    for name, (start, end) in _PERIODS.items():
        scenarios.append([name, datetime.datetime.fromisoformat(start), datetime.datetime.fromisoformat(end), None])
    for name, shock in PLAIN_SHOCKS.items():
        scenarios.append([name, None, None, shock])
    positions = [[*row, book] for row, book in zip(samples.HOLDINGS, _BOOK_COLUMN, strict=True)]
    return _sample_desk(samples.prices(since=2015), positions, scenarios, 100_000.0, samples.CREDIT)


def desk_template() -> bytes:
    return build(_plain_desk(), is_template=True).content


def sample_of_values() -> bytes:
    return build(_plain_desk(), live=False, title="Daily desk report: a sample").content


def book_template() -> bytes:
    market = samples.market()
    desk = _sample_desk(market, samples.TRADES, _FACTOR_SCENARIOS, 50_000.0, samples.MARKET_CREDIT, "base=USD")
    return build(desk, title="Daily report of a book of trades", is_template=True).content
