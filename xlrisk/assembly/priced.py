"""Trades and a market together: the book, priced today, and its history of shocks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..engine.core.arrays import Floats, Settings
from ..engine.core.errors import BadInput, NoAnswer
from ..engine.instruments.revaluation import Revaluation
from ..engine.instruments.trade_arrays import Calibration
from ..engine.market.state import NO_CURVE, Market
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
from .far_strikes import far_strikes
from .links import Link, read_base, read_links
from .pricers import build_blocks
from .stated_values import check_market_values, prices_from_values, with_stated_values

_FOR_PLAIN_TABLES = {
    "change": "prices move by ratio, or by difference with absolute=",
    "units": "each header of the market gives its own unit",
    "column": "the trades name the columns that they need",
}


@dataclass(frozen=True)
class PricedBook:
    """A book of trades, linked to the market and priced today.

    Attributes
    ----------
    day : Today, as a serial number.
    vols, spreads : Those that the trades are priced with, by each trade's place.
    quotes, past : The factors' levels on every row of the market, and on the rows through today.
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
        return tuple([trade.name for trade in self.trades])

    @property
    def books(self) -> tuple[str, ...] | None:
        books = [trade.book for trade in self.trades]
        return tuple(books) if any(books) else None

    def with_history(self, options: Settings) -> tuple[History, Revaluation]:
        """Return the factors' moves through today, and a pricer that ages the trades if `time=roll` asks."""
        assert self.past is not None
        history = read_moves(self.past, self.market, options)
        disclose(history.decisions, options)
        ageing = years_per_period(history) if options.get("time") == "roll" else 0.0
        pricer = replace(self.revaluation, years_per_period=ageing) if ageing else self.revaluation
        return history, pricer


def _check_options(options: Settings) -> list[Decision]:
    for name, reason in _FOR_PLAIN_TABLES.items():
        if name in options:
            raise BadInput(f"the option {name} does not apply to a trade table: {reason}")
    if options.get("kind", "prices") != "prices":
        raise BadInput(f"a trade table needs a market of prices, and not kind={options['kind']}")
    if "money" in options:
        return [doubt("Position", "money changes nothing for a trade table, which is priced in full")]
    return []


class _Today(NamedTuple):
    """Today's date, with the factors' quotes on every row and on the rows through today."""

    day: float | None
    quotes: Levels | None
    past: Levels | None
    decisions: list[Decision]


def _today(factors: Factors, options: Settings) -> _Today:
    if not factors.factors:  # With rate=, a trade may need no column at all.
        dates = factors.table.series[0].calendar.dates
        last_day = None if dates is None else float(dates[-1] // 1)
        return _Today(options.get("date", last_day), None, None, [])
    quotes = read_quotes(factors, options)
    past, decisions = up_to_today(quotes, options)
    day = options.get("date") if past.dates is None else float(past.dates[-1] // 1)
    return _Today(day, quotes, past, decisions)


def _market(factors: Factors, past: Levels | None) -> tuple[Market, list[Decision]]:
    levels, decisions = (np.zeros(0), []) if past is None else todays_levels(past, factors)
    market = Market(
        names=tuple(factors.table.names[factor.column.index] for factor in factors.factors),
        kinds=tuple(factor.kind for factor in factors.factors),
        levels=levels,
        by_ratio=np.array([factor.by_ratio for factor in factors.factors], bool),
        derived=tuple(factors.derived),
        curves=tuple(factors.curves),
    )
    if past is not None and (market.levels[market.by_ratio] <= 0).any():
        require_positive(past, market)
    return market, decisions


def _flat_rate_doubts(
    factors: Factors, links: Sequence[Link], trades: Sequence[Trade], options: Settings
) -> list[Decision]:
    """Warn if `rate=` stands in for nothing, or for a curve that sets a currency's forward."""
    if "rate" not in options:
        return []
    if factors.flat_curve == NO_CURVE:
        return [doubt("Market", "rate changes nothing here, as no curve is missing")]
    linked = zip(trades, links, strict=True)
    pairs = {
        trade.underlying for trade, link in linked if link.yield_curve == factors.flat_curve and not trade.on_future
    }
    if not pairs:
        return []
    text = f"rate stands in for the curve of the first currency of {listed(sorted(pairs))}, which sets the forward"
    return [doubt("Market", text)]


def _calibrated(
    trades: Sequence[Trade], links: Sequence[Link], market: Market, day: float | None, options: Settings
) -> tuple[Revaluation, Calibration]:
    blocks, calibration = build_blocks(trades, links, market.today, day or 0.0)
    revaluation = Revaluation(market, blocks, pricing=options.get("pricing", "full"))
    guards.require_finite_values(trades, revaluation.values)
    return revaluation, calibration


def _with_currency_to_fill(of_base: list[Decision], trades: Sequence[Trade], base: str) -> list[Decision]:
    """Return the warning that no Currency is given, with its remedy if a header such as Value (JPY) suggests one."""
    named = {trade.amount_currency for trade in trades} - {"", base} if of_base else set()
    if len(named) != 1:
        return of_base
    code = named.pop()
    return [doubt("Position", f"{of_base[0].text}; if they are in {code}, as the amounts are", f"fill=currency:{code}")]


def price_book(table: Table, trades: Sequence[Trade], options: Settings, for_risk: bool = True) -> PricedBook:
    """Return the trades, priced in a market of which only the columns that they need are read.

    `for_risk` is false where the book is only valued.
    """
    decisions = _check_options(options)
    if not trades:
        raise NoAnswer("every line of the position has a quantity of 0")
    factors = Factors(table, options, read_headers(table, options))
    trades, of_listings = in_one_currency(trades, lambda name: (table.find(name),) if table.knows(name) else name)
    base, of_base = read_base(trades, factors, options)
    factors, links = read_links(trades, factors, base, for_risk)
    if for_risk and not factors.factors:
        raise NoAnswer("the position is all cash in the base currency, which nothing in the market moves")
    decisions += stray_tenors(factors)
    today = _today(factors, options)
    market, of_levels = _market(factors, today.past)
    trades, of_trade_dates = guards.as_of(trades, today.day)
    revaluation, calibration = _calibrated(trades, links, market, today.day, options)

    levels = market.today.rows[:, 0]
    values = revaluation.values * [trade.quantity for trade in trades]
    valued = with_stated_values(trades, links, levels, values, calibration.accrued)
    prices, of_bonds = prices_from_values(valued)
    of_values = check_market_values([line for place, line in valued.items() if place not in prices])
    if prices:
        trades = [trade._replace(price=prices.get(place, trade.price)) for place, trade in enumerate(trades)]
        revaluation, calibration = _calibrated(trades, links, market, today.day, options)

    of_base = _with_currency_to_fill(of_base, trades, base)
    decisions += [*of_listings, *of_base, *factors.headers.decisions[:1], *today.decisions, *of_levels, *of_trade_dates]
    decisions += [*guards.inverted_pairs(factors, market, today.day), *guards.minor_units(trades)]
    decisions += [*of_values, *of_bonds, *guards.unlikely_spreads(trades, calibration.spreads, today.day)]
    decisions += guards.stale_prices(trades, links, levels)
    decisions += far_strikes(trades, links, levels)
    for text, places in calibration.doubts.items():
        decisions += guards.warning_about((trades[place] for place in places), text)
    if for_risk:
        decisions += guards.unmoved(trades, links, calibration.spreads)
    decisions += _flat_rate_doubts(factors, links, trades, options)
    of_quotes = today.quotes.decisions if today.quotes else ()
    disclose([*of_quotes, *decisions], options)
    return PricedBook(
        trades=trades,
        links=links,
        base=base,
        day=today.day,
        factors=factors,
        revaluation=revaluation,
        vols=calibration.vols,
        spreads=calibration.spreads,
        quotes=today.quotes,
        past=today.past,
        decisions=tuple(decisions),
    )
