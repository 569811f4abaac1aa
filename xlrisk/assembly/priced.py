"""Trades and a market together: the book, priced today, and its history of shocks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..engine.core.arrays import Floats, Settings
from ..engine.core.errors import BadInput, NoAnswer
from ..engine.instruments.revaluation import Revaluation
from ..engine.market.state import NO_CURVE, Market
from ..engine.portfolio.trade_book import TradeBook
from ..inputs.base.decisions import Decision, disclose, doubt, listed
from ..inputs.holdings.listings import in_one_currency
from ..inputs.holdings.trade import Trade
from ..inputs.layout.table import Table
from ..inputs.market.factor_headers import read_headers
from ..inputs.market.factors import Factors
from ..inputs.market.moves import read_moves, require_positive, years_per_period
from ..inputs.market.quotes import read_quotes, todays_levels, up_to_today
from ..inputs.market.tenors import stray_tenors
from ..inputs.meaning.history import History
from ..inputs.meaning.levels import Levels
from . import guards
from .links import Link, read_base, read_links
from .pricers import Pricers

_FOR_PLAIN_TABLES = {
    "change": "prices move by ratio, or by difference with absolute=",
    "units": "each header of the market gives its own unit",
    "column": "the trades name the columns that they need",
}


@dataclass(frozen=True)
class PricedBook:
    """`day` is today as a serial number. `vols` and `spreads` have those that are used, by the trade's place.

    `quotes` has the factors' levels on every row of the market, and `past` on those through today.
    """

    trades: Sequence[Trade]
    links: Sequence[Link]
    base: str
    day: float | None
    factors: Factors
    revaluation: Revaluation
    vols: dict[int, float]
    spreads: dict[int, float]
    quotes: Levels | None
    past: Levels | None
    decisions: tuple[Decision, ...]

    @property
    def market(self) -> Market:
        return self.revaluation.market

    @property
    def quantities(self) -> Floats:
        return np.array([trade.quantity for trade in self.trades])

    @property
    def values(self) -> Floats:
        return self.quantities * self.revaluation.values + 0.0

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(trade.name for trade in self.trades)

    @property
    def books(self) -> tuple[str, ...] | None:
        return tuple(trade.book for trade in self.trades) if any(trade.book for trade in self.trades) else None

    def with_history(self, options: Settings) -> tuple[History, TradeBook]:
        assert self.past is not None
        history = read_moves(self.past, self.market, options)
        disclose(history.decisions, options)
        ageing = years_per_period(history) if options.get("time") == "roll" else 0.0
        pricer = replace(self.revaluation, years_per_period=ageing) if ageing else self.revaluation
        return history, TradeBook(history.changes, self.quantities, self.names, revaluation=pricer)


def _check_options(options: Settings) -> list[Decision]:
    for name, reason in _FOR_PLAIN_TABLES.items():
        if name in options:
            raise BadInput(f"the option {name} does not apply to a trade table: {reason}")
    if options.get("kind", "prices") != "prices":
        raise BadInput(f"a trade table needs a market of prices, and not kind={options['kind']}")
    return [doubt("Position", "money changes nothing for a trade table, which is priced in full")] * (
        "money" in options
    )


def _today(factors: Factors, options: Settings) -> tuple[Levels | None, Levels | None, float | None, list[Decision]]:
    """The quotes, those through today, and today's date. With `rate=`, a bond may need no column at all."""
    if not factors.factors:
        dates = factors.table.series[0].calendar.dates
        return None, None, options.get("date", None if dates is None else float(dates[-1] // 1)), []
    quotes = read_quotes(factors, options)
    past, decisions = up_to_today(quotes, options)
    return quotes, past, options.get("date") if past.dates is None else float(past.dates[-1] // 1), decisions


def _market(factors: Factors, past: Levels | None) -> tuple[Market, list[Decision]]:
    table, own = factors.table, factors.factors
    levels, decisions = (np.zeros(0), []) if past is None else todays_levels(past, factors)
    market = Market(
        names=tuple(table.names[factor.column.index] for factor in own),
        kinds=tuple(factor.kind for factor in own),
        levels=levels,
        by_ratio=np.array([factor.by_ratio for factor in own], bool),
        derived=tuple(factors.derived),
        curves=tuple(factors.curves),
    )
    if past is not None and (market.levels[market.by_ratio] <= 0).any():
        require_positive(past, market)
    return market, decisions


def _stand_in(factors: Factors, links: Sequence[Link], trades: Sequence[Trade], options: Settings) -> list[Decision]:
    if "rate" not in options:
        return []
    if factors.flat_curve == NO_CURVE:
        return [doubt("Market", "rate changes nothing here, as no curve is missing")]
    pairs = zip(trades, links, strict=True)
    foreign = {
        trade.underlying for trade, link in pairs if link.yield_curve == factors.flat_curve and not trade.on_future
    }
    text = f"rate stands in for the curve of the first currency of {listed(sorted(foreign))}, which sets the forward"
    return [doubt("Market", text)] if foreign else []


def price_book(table: Table, trades: Sequence[Trade], options: Settings, for_risk: bool = True) -> PricedBook:
    """Only the columns that the trades need are read. `for_risk` is false where the book is only valued."""
    decisions = _check_options(options)
    if not trades:
        raise NoAnswer("every line of the position has a quantity of 0")
    factors = Factors(table, options, read_headers(table, options))
    trades, shared = in_one_currency(trades, lambda name: (table.find(name),) if table.knows(name) else name)
    base, assumed = read_base(trades, factors, options)
    factors, links = read_links(trades, factors, base, for_risk)
    if for_risk and not factors.factors:
        raise NoAnswer("the position is all cash in the base currency, which nothing in the market moves")
    decisions += stray_tenors(factors)
    quotes, past, day, late = _today(factors, options)
    market, adjusted = _market(factors, past)
    trades, dated = guards.as_of(trades, day)
    pricers, today = Pricers(market.today, day or 0.0), market.today.rows[:, 0]
    revaluation = Revaluation(market, pricers.blocks(trades, links), pricing=options.get("pricing", "full"))
    values = revaluation.values * [trade.quantity for trade in trades]
    decisions += [
        *shared,
        *assumed,
        *factors.headers.decisions[:1],
        *late,
        *adjusted,
        *dated,
        *guards.check_market_values(trades, links, today, values),
        *guards.stale_prices(trades, links, today),
        *guards.of_some(
            (trades[i] for i in pricers.without_vol), "the Price of {} is left out: no volatility gives it"
        ),
        *(guards.unmoved(trades, links, pricers.spreads) if for_risk else []),
        *_stand_in(factors, links, trades, options),
    ]
    disclose([*(quotes.decisions if quotes else ()), *decisions], options)
    return PricedBook(
        trades, links, base, day, factors, revaluation, pricers.vols, pricers.spreads, quotes, past, tuple(decisions)
    )
