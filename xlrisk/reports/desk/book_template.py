"""The template for a book of trades: the desk report, over a simulated market."""

from ... import samples
from ...udfs.registry import Rows
from .daily_report import build
from .desk_inputs import SCENARIO_HEADER, Desk, Trading

_SCENARIOS: Rows = [
    [*SCENARIO_HEADER, "USD zero", "BBB spread %", "ACME vol %", "INDEX vol %", "EURUSD"],
    ["Prices down 10%", None, None, -0.1, None, None, None, None, None],
    ["Prices up 10%", None, None, 0.1, None, None, None, None, None],
    ["USD zero rates up 100bp", None, None, None, "100bp", None, None, None, None],
    ["Spreads up 100bp", None, None, None, None, "100bp", None, None, None],
    ["Volatilities up by half", None, None, None, None, None, 0.5, 0.5, None],
    ["EURUSD down 10%", None, None, None, None, None, None, None, -0.1],
]


def template() -> bytes:
    desk = Desk(
        samples.market(),
        samples.TRADES,
        _SCENARIOS,
        limit=50_000.0,
        data_options="base=USD",
        source=samples.MARKET_CREDIT,
        trading=Trading(),
        finds_runs=True,
    )
    return build(desk, title="Daily report of a book of trades", is_template=True).content
