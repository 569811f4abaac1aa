"""What a trade table states, held against the market: dates, prices, values, and risks that nothing would move."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from ..engine.core.arrays import Floats
from ..engine.core.errors import NoAnswer
from ..engine.market.state import ONE, ZERO
from ..inputs.base.currencies import is_minor, units_in_major
from ..inputs.base.decisions import Decision, Unclear, doubt, listed
from ..inputs.cells.dates import spelled
from ..inputs.holdings.kinds.declaration import with_article
from ..inputs.holdings.kinds.registry import KINDS
from ..inputs.holdings.kinds.terms import PRICE
from ..inputs.holdings.trade import Trade
from .links import Link

_PRICE_GAP = 0.01  # A stated price that is further from the market's is of another day, or in another unit.
_VALUE_GAP = 0.1  # Accrued interest and a day's move fit within this share of a value.
_MOST_MODEL_ERROR = 5  # With no Price, a model may be far from a market value, but not by this factor.
_UNIT_SLIPS = (0.001, 0.01, 100, 1000)  # An exchange rate near one of these would hide it.
_WIDE_SPREAD = 0.005  # A wider spread is a credit risk, and not only a difference between curves.
_LOWEST_PER_100 = 2.0  # Outside these two, a price is not for 100 of face.
_HIGHEST_PER_100 = 400.0


def warning_about(trades: Iterable[Trade], text: str) -> list[Decision]:
    """Return one warning for all these trades, if there are any. Their names go in place of {}."""
    names = [trade.name for trade in trades]
    return [doubt("Position", text.format(listed(names, 3)))] if names else []


def as_of(trades: Sequence[Trade], day: float | None) -> tuple[list[Trade], list[Decision]]:
    """Return the trades without the prices of another day, and a warning of those. Refuse what has matured."""
    kept = []
    repriced = []
    for trade in trades:
        kind = KINDS[trade.kind]
        if day is None and kind.counts_days:
            raise Unclear(f"{trade.place} has a Maturity, and the data has no dates to count from", ["date=YYYY-MM-DD"])
        if day is not None and trade.maturity is not None and trade.maturity <= day:
            raise trade.refusal(
                f"has a Maturity of {spelled(trade.maturity)}, which is not after today, {spelled(day)}"
            )
        is_per_100 = kind.price == "per 100"
        if is_per_100 and trade.price is not None and not _LOWEST_PER_100 <= trade.price <= _HIGHEST_PER_100:
            raise trade.refusal(
                f"has a Price of {trade.price:g}, and {with_article(kind.name)}'s must be clean and for 100 of face"
            )
        if trade.trade_date is not None and trade.trade_date // 1 != day:
            if trade.price is not None and PRICE in kind.priced_terms:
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
        if stated and link.price != ONE and abs(stated - today[link.price]) > _PRICE_GAP * abs(today[link.price]):
            gaps[trade.underlying] = f"{trade.underlying} at {stated:g} for {today[link.price]:g}"
    if not gaps:
        return []
    text = f"the table's prices are not the market's ({listed(list(gaps.values()), 3)}); check their day and their unit"
    return [doubt("Position", text)]


def _likeliest_ratio(value: float, stated: float, link: Link, today: Floats) -> float:
    """Return a value over the stated one, which may be in the line's currency or the base, and in pounds for pence."""
    scales = [1.0, float(today[link.fx])]
    if is_minor(link.currency):
        scales.append(1 / units_in_major(link.currency))
    ratios = [abs(value * scale / stated) for scale in scales]
    return min(ratios, key=lambda ratio: abs(math.log(ratio or 1e-300)))


def _value_to_check(trade: Trade, modelled: float) -> tuple[float, str]:
    """Return a trade's value in its own currency, by its Price if it has one, and how that was found."""
    if trade.price is None:
        return modelled, "the market"
    value = trade.quantity * trade.multiplier * trade.price
    if KINDS[trade.kind].price == "per 100":
        return value / 100, "Quantity x Price / 100"
    return value, "Quantity x Multiplier x Price"


def check_market_values(
    trades: Sequence[Trade], links: Sequence[Link], today: Floats, values: Floats
) -> list[Decision]:
    """Hold each stated market value against the trade's, to catch faces in thousands, prices per contract and pence.

    `values` are the model's, in the base currency.
    """
    far_from_model = []
    perhaps_slipped = []
    for trade, link, modelled in zip(trades, links, values.tolist(), strict=True):
        stated = trade.market_value
        if not stated or trade.counts != "units" or not KINDS[trade.kind].is_paid_for:
            continue
        value, how = _value_to_check(trade, modelled / today[link.fx])
        ratio = _likeliest_ratio(value, stated, link, today)
        if abs(ratio - 1) <= _VALUE_GAP:
            slipped = any(abs(abs(value / stated) / slip - 1) <= _VALUE_GAP for slip in _UNIT_SLIPS)
            if slipped and not is_minor(link.currency):
                perhaps_slipped.append(trade)
            continue
        may_be_model_error = KINDS[trade.kind].is_option or 1 / _MOST_MODEL_ERROR < ratio < _MOST_MODEL_ERROR
        if trade.price is not None or not may_be_model_error:
            raise trade.refusal(
                f"comes to {value:,.2f} by {how}, but its market value is {stated:,.2f}; check for a face in "
                "thousands, a price per contract, or pence"
            )
        far_from_model.append(trade)
    far = "the market value of {} is over 10% from the model's, which has no Price to go by"
    converted = (
        "the market value of {} is taken to be in the base currency; if it is in the line's own, the Quantity or the "
        "Price is out by a factor of 100 or 1,000"
    )
    return warning_about(far_from_model, far) + warning_about(perhaps_slipped, converted)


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
