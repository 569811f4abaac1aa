"""What a trade table states, held against the market: dates, prices, values, and risks that nothing would move."""

import math
from collections.abc import Iterable, Sequence

from ..engine.core.arrays import Floats
from ..engine.market.state import ONE, ZERO
from ..inputs.base.currencies import PENCE
from ..inputs.base.decisions import Decision, Unclear, doubt, listed
from ..inputs.cells.dates import spelled
from ..inputs.holdings.trade import Trade
from .links import ON_A_CURVE, OPTIONS, Link

_PRICE_GAP = 0.01
_VALUE_GAP = 0.1
_SLIP = 5  # With no Price, a model may be far from a market value, but not by this factor.
_UNIT_SLIPS = (0.001, 0.01, 100, 1000)  # An exchange rate near one of these would hide it.
_WIDE_SPREAD = 0.005
_BOND_PRICES = (2.0, 400.0)  # Outside these, a price is not for 100 of face.


def of_some(trades: Iterable[Trade], text: str) -> list[Decision]:
    """One warning for all these trades, whose names go in place of {}."""
    names = [trade.name for trade in trades]
    return [doubt("Position", text.format(listed(names, 3)))] if names else []


def as_of(trades: Sequence[Trade], day: float | None) -> tuple[list[Trade], list[Decision]]:
    """Refuse what has matured, and leave out the prices of another day."""
    kept, repriced = [], []
    for trade in trades:
        if day is None and trade.kind in (*OPTIONS, *ON_A_CURVE, "forward"):
            raise Unclear(f"{trade.place} has a Maturity, and the data has no dates to count from", ["date=YYYY-MM-DD"])
        if day is not None and trade.maturity is not None and trade.maturity <= day:
            raise trade.refusal(
                f"has a Maturity of {spelled(trade.maturity)}, which is not after today, {spelled(day)}"
            )
        if trade.kind == "bond" and trade.price is not None and not _BOND_PRICES[0] <= trade.price <= _BOND_PRICES[1]:
            raise trade.refusal(f"has a Price of {trade.price:g}, and a bond's must be clean and for 100 of face")
        if trade.trade_date is not None and trade.trade_date // 1 != day:
            repriced += [trade] if trade.price is not None and trade.kind in (*OPTIONS, "bond") else []
            trade = trade._replace(price=None, underlying_price=None)
        kept.append(trade)
    return kept, of_some(repriced, "the Price of {} is left out, as it stands beside a trade date that is not today")


def stale_prices(trades: Sequence[Trade], links: Sequence[Link], today: Floats) -> list[Decision]:
    """A market of another day than the book would imply false volatilities."""
    gaps = {}
    for trade, link in zip(trades, links, strict=True):
        stated = trade.price if trade.kind in ("stock", "future") else trade.underlying_price
        if stated and link.price != ONE and abs(stated - today[link.price]) > _PRICE_GAP * abs(today[link.price]):
            gaps[trade.underlying] = f"{trade.underlying} at {stated:g} for {today[link.price]:g}"
    if not gaps:
        return []
    text = f"the table's prices are not the market's ({listed(list(gaps.values()), 3)}); check their day and their unit"
    return [doubt("Position", text)]


def _ratio(value: float, stated: float, link: Link, today: Floats) -> float:
    """Of the likeliest reading: a market value may be in the line's currency or the base, and pence in pounds."""
    scales = (1.0, float(today[link.fx]), *([0.01] if link.currency == PENCE else []))
    return min((abs(value * scale / stated) for scale in scales), key=lambda ratio: abs(math.log(ratio or 1e-300)))


def check_market_values(
    trades: Sequence[Trade], links: Sequence[Link], today: Floats, values: Floats
) -> list[Decision]:
    """Catches bonds in thousands, prices per contract and pence. `values` are the model's, in the base currency."""
    unlike, converted = [], []
    for trade, link, modelled in zip(trades, links, values.tolist(), strict=True):
        stated = trade.market_value
        if not stated or trade.counts != "units" or trade.kind not in ("stock", "bond", *OPTIONS):
            continue
        value, how = modelled / today[link.fx], "the market"
        if trade.price is not None:
            value = trade.quantity * trade.multiplier * trade.price / (100 if trade.kind == "bond" else 1)
            how = "Quantity x Price / 100" if trade.kind == "bond" else "Quantity x Multiplier x Price"
        ratio = _ratio(value, stated, link, today)
        if abs(ratio - 1) <= _VALUE_GAP:
            slipped = any(abs(abs(value / stated) / slip - 1) <= _VALUE_GAP for slip in _UNIT_SLIPS)
            converted += [trade] if slipped and link.currency != PENCE else []
            continue
        if trade.price is not None or (trade.kind not in OPTIONS and not 1 / _SLIP < ratio < _SLIP):
            raise trade.refusal(
                f"comes to {value:,.2f} by {how}, but its market value is {stated:,.2f}; check for a face in "
                "thousands, a price per contract, or pence"
            )
        unlike.append(trade)
    return [
        *of_some(unlike, "the market value of {} is over 10% from the model's, which has no Price to go by"),
        *of_some(
            converted,
            "the market value of {} is taken to be in the base currency; if it is in the line's own, the Quantity or "
            "the Price is out by a factor of 100 or 1,000",
        ),
    ]


def unmoved(trades: Sequence[Trade], links: Sequence[Link], spreads: dict[int, float]) -> list[Decision]:
    """Risks that the market has no column for."""
    pairs = list(zip(trades, links, strict=True))
    names = list(dict.fromkeys(trade.underlying for trade, link in pairs if trade.kind in OPTIONS and link.vol == ONE))
    wide = (trades[i] for i, spread in spreads.items() if abs(spread) > _WIDE_SPREAD and links[i].credit == ZERO)
    found = of_some(wide, "the spread of {} is over 50bp, and is held still; name a market's spread under Credit")
    if names:
        held = f"the volatility of {listed(names)} is held still, which leaves out its risk"
        found.append(doubt("Market", held, f'a column such as "{names[0]} vol %"'))
    return found
