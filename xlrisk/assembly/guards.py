"""What a trade table states, held against the market: dates, prices, values, and risks that nothing would move."""

from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from ..engine.core.arrays import Floats
from ..engine.core.errors import NoAnswer
from ..engine.instruments.trade_arrays import DAYS_IN_YEAR
from ..engine.market.state import ONE, ZERO, Market
from ..inputs.base.currencies import PENCE, is_minor, major_unit, units_in_major
from ..inputs.base.decisions import Decision, ToComplete, doubt, listed
from ..inputs.cells.dates import spelled
from ..inputs.holdings.faults import LinesRefused, for_every_line
from ..inputs.holdings.kinds.declaration import with_article
from ..inputs.holdings.kinds.registry import KINDS
from ..inputs.holdings.kinds.terms import PRICE
from ..inputs.holdings.trade import Trade
from ..inputs.market.exchange_levels import inverted_pair
from ..inputs.market.factors import Factors
from .links import Link

_PRICE_GAP = 0.01  # A stated price that is further from the market's is of another day, or in another unit.
_WIDE_SPREAD = 0.005  # A wider spread is a credit risk, and not only a difference between curves.
_LOWEST_PER_100 = 2.0  # Outside these two, a price is not for 100 of face.
_HIGHEST_PER_100 = 400.0
_WIDEST_SPREAD = 0.2  # A bond with a wider spread is in default, or its price is in another unit.
_LOWEST_SPREAD = -0.05  # And one with a lower spread is convertible, indexed, or on another curve.
_PRICE_FOR_25_OF_FACE = 28.0  # Listed notes trade below this, which as a price per 100 gives the next spread or more.
_WIDE_FOR_A_SMALL_PRICE = 0.08
_LEAST_PRICE_EFFECT = 0.02  # Days from maturity, a price that is off by less than this share gives any spread.
_ANY_DATE = ToComplete("date=YYYY-MM-DD", example="date=2000-01-03")


def warning_about(trades: Iterable[Trade], text: str) -> list[Decision]:
    """Return one warning for all these trades, if there are any. Their names go in place of {}."""
    names = [trade.name for trade in trades]
    return [doubt("Position", text.format(listed(names, 3)))] if names else []


def _require_current(trade: Trade, day: float | None) -> None:
    """Refuse a trade that has matured, or whose price cannot be for 100 of face."""
    kind = KINDS[trade.kind]
    if day is None and kind.counts_days:
        raise trade.refusal("has a Maturity, and the data has no dates to count from", [_ANY_DATE])
    if day is not None and trade.maturity is not None and trade.maturity <= day:
        raise trade.refusal(f"has a Maturity of {spelled(trade.maturity)}, which is not after today, {spelled(day)}")
    if kind.price == "per 100" and trade.price is not None and not _LOWEST_PER_100 <= trade.price <= _HIGHEST_PER_100:
        raise trade.refusal(
            f"has a Price of {trade.price:g}, and {with_article(kind.name)}'s must be clean and for 100 of face"
        )


def as_of(trades: Sequence[Trade], day: float | None) -> tuple[list[Trade], list[Decision]]:
    """Return the trades without the prices of another day, and a warning of those. Refuse what has matured."""
    examples = {(trade.kind, trade.maturity, trade.price): trade for trade in trades}
    try:
        for trade in examples.values():
            _require_current(trade, day)
    except LinesRefused:
        for_every_line(partial(_require_current, day=day), trades)  # To refuse each, and not one of those alike.
        raise
    kept = []
    repriced = []
    for trade in trades:
        if trade.trade_date is not None and trade.trade_date // 1 != day:
            if trade.price is not None and PRICE in KINDS[trade.kind].priced_terms:
                repriced.append(trade)
            trade = trade._replace(price=None, underlying_price=None)
        kept.append(trade)
    text = "the Price of {} is left out, as it stands beside a trade date that is not today"
    return kept, warning_about(repriced, text)


def require_finite_values(trades: Sequence[Trade], values: Floats) -> None:
    """Refuse the first trade to which its pricer gives no value today."""
    is_finite = np.isfinite(values)
    if not is_finite.all():
        raise NoAnswer(f"{trades[int(is_finite.argmin())].place} has no finite value today; check its terms")


def stale_prices(trades: Sequence[Trade], links: Sequence[Link], today: Floats) -> list[Decision]:
    """Warn where a table's price is not the market's. A market of another day would imply false volatilities."""
    gaps = {}
    for trade, link in zip(trades, links, strict=True):
        stated = trade.price if KINDS[trade.kind].price == "underlying" else trade.underlying_price
        if not stated or link.price == ONE:
            continue
        price = today[link.price]
        is_in_base = abs(stated - price * today[link.fx]) <= _PRICE_GAP * abs(stated)  # As a fund's file has them.
        if abs(stated - price) > _PRICE_GAP * abs(price) and not is_in_base:
            gaps[trade.underlying] = f"{trade.underlying} at {stated:g} for {today[link.price]:g}"
    if not gaps:
        return []
    text = f"the table's prices are not the market's ({listed(list(gaps.values()), 3)}); check their day and their unit"
    return [doubt("Position", text)]


def unlikely_spreads(trades: Sequence[Trade], spreads: dict[int, float], day: float | None) -> list[Decision]:
    """Warn of a Price that no bond short of default has. It may be for 25 of face, or be a yield or a discount."""
    unlikely = []
    for place, spread in spreads.items():
        if _LOWEST_SPREAD < spread < _WIDE_FOR_A_SMALL_PRICE:
            continue
        trade = trades[place]
        years = trade.years or ((trade.maturity or 0.0) - (day or 0.0)) / DAYS_IN_YEAR
        if trade.price is None or abs(spread) * years < _LEAST_PRICE_EFFECT:
            continue
        if not _LOWEST_SPREAD < spread < _WIDEST_SPREAD or trade.price < _PRICE_FOR_25_OF_FACE:
            unlikely.append(place)
    if not unlikely:
        return []
    widest = max((spreads[place] for place in unlikely), key=abs)
    text = (
        f"the Price of {{}} implies a spread as far out as {widest * 10_000:,.0f}bp; check that it "
        "is clean and for 100 of face, and is no yield or discount rate"
    )
    return warning_about((trades[place] for place in unlikely), text)


def minor_units(trades: Sequence[Trade]) -> list[Decision]:
    """Warn of cash or a face in cents. Only prices are quoted so, and a code such as USd may be a slip."""
    warnings = []
    for code in sorted(filter(is_minor, {trade.currency for trade in trades} - {PENCE})):
        amounts = (trade for trade in trades if trade.currency == code and not KINDS[trade.kind].on_a_price)
        major = major_unit(code)
        unit = f"{code}, of which {units_in_major(code):,} make one {major}"
        text = f"the amount of {{}} is taken to be in {unit}; if it is not, write {major}"
        warnings += warning_about(amounts, text)
    return warnings


def inverted_pairs(factors: Factors, market: Market, day: float | None) -> list[Decision]:
    """Warn of each exchange rate in use that stands where only its inverse has stood."""
    pairs = {index: pair for pair, index in factors.headers.pairs.items()}
    warnings = []
    for factor, name, level in zip(factors.factors, market.names, market.levels.tolist(), strict=True):
        if factor.kind == "fx":
            warnings += inverted_pair(name, pairs[factor.column.index], level, day)
    return warnings


def unmoved(trades: Sequence[Trade], links: Sequence[Link], spreads: dict[int, float]) -> list[Decision]:
    """Warn of the spreads and the volatilities that are held still, as the market has no column for them."""
    wide = (trades[i] for i, spread in spreads.items() if abs(spread) > _WIDE_SPREAD and links[i].credit == ZERO)
    text = "the spread of {} is over 50bp, and is held still; name a market's spread under Credit"
    warnings = warning_about(wide, text)
    linked = zip(trades, links, strict=True)
    without_vol = [trade.underlying for trade, link in linked if link.vol == ONE and "vol" in KINDS[trade.kind].needs]
    if without_vol:
        names = list(dict.fromkeys(without_vol))
        text = f"the volatility of {listed(names)} is held still, which leaves out its risk"
        warnings.append(doubt("Market", text, f'a column such as "{names[0]} vol %"'))
    return warnings
