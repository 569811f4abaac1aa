"""Any table of named holdings as trades in a market, for the functions that value each line."""

from typing import TYPE_CHECKING, Any, NamedTuple

from ..engine.core.arrays import Settings
from ..engine.portfolio.lines import Lines
from ..inputs.market.aliases import read_market
from .exposure import Exposure, as_trades, trade_exposure
from .factor_sources import MarketFactors
from .held_in_market import refusing_every_line

if TYPE_CHECKING:
    from .priced import PricedBook


class Valuation(NamedTuple):
    """Trades in today's market, with no history."""

    pricing: "PricedBook"
    lines: Lines
    source: MarketFactors


def read_valuation(data: Any, position: Any, options: Settings) -> Valuation:
    from .priced import price_book  # The instruments load only when trades are held.

    table = read_market(data, options)
    trades, labels, held = as_trades(position, table, options, for_risk=False)
    with refusing_every_line(table, options, held, for_risk=False):
        priced = price_book(table, trades, options, for_risk=False)
    source = MarketFactors(priced)
    return Valuation(priced, source.lines(labels), source)


def read_revalued(data: Any, position: Any, options: Settings) -> Exposure:
    table = read_market(data, options)
    trades, labels, held = as_trades(position, table, options)
    with refusing_every_line(table, options, held):
        return trade_exposure(table, trades, options, labels)
