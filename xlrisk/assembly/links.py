"""Each trade's place in the market: its currency, its price, its curves, its volatility and its spread."""

from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from ..engine.core.arrays import Settings
from ..engine.core.errors import BadInput
from ..engine.market.state import NO_CURVE, ONE, ZERO
from ..inputs.base.currencies import major_unit, pair_of
from ..inputs.base.decisions import Decision, Unclear, listed
from ..inputs.holdings.faults import LineFault, LinesRefused, for_every_line
from ..inputs.holdings.kinds.declaration import with_article
from ..inputs.holdings.kinds.registry import KINDS
from ..inputs.holdings.trade import Trade
from ..inputs.holdings.unknown_names import UnknownNames
from ..inputs.layout.table import Table
from ..inputs.lexicon.currency_words import COMMODITIES
from ..inputs.market.factor_headers import CurveName, curve_named
from ..inputs.market.factors import Factors
from .own_amounts import no_currency_column

# Trades that agree in these have the same link.
_WHAT_LINKS = attrgetter("kind", "underlying", "currency", "on_future", "credit", "counts", "amount_currency")


class Link(NamedTuple):
    """Where a trade meets the market: rows of a `MarketState`, and numbers of its curves.

    What the instrument does not need keeps its default, which no pricer is given. `fx` turns the trade's currency into
    the base, and `amount_fx` does so for an amount in another currency. `factors` has all that can move the trade.
    """

    currency: str
    fx: int
    price: int = ONE
    curve: int = NO_CURVE
    yield_curve: int = NO_CURVE
    vol: int = ONE
    credit: int = ZERO
    amount_fx: int = ONE
    factors: tuple[int, ...] = ()


class _Currencies(NamedTuple):
    """The currency of a trade's price, and the first currency of its pair. Either is empty if the trade has none."""

    of_price: str
    first_of_pair: str


def _currencies_of(trade: Trade) -> _Currencies:
    first_of_pair = ""
    implied = ""
    if KINDS[trade.kind].on_a_curve and trade.underlying:
        curve = curve_named(trade.underlying)
        if curve is None:
            raise trade.refusal(
                f'has the Underlying "{trade.underlying}", which is no curve; give its currency, or none'
            )
        implied = curve.currency
    else:
        first_of_pair, implied = pair_of(trade.underlying) or ("", "")
    if implied and trade.currency not in ("", implied):
        raise trade.refusal(f"has the Currency {trade.currency}, but its Underlying is in {implied}")
    return _Currencies(implied or trade.currency, first_of_pair)


def read_base(trades: Sequence[Trade], factors: Factors, options: Settings) -> tuple[str, list[Decision]]:
    """Return the currency of the figures, which is empty where nothing names one, and any doubt about it."""
    on_a_curve = {name: kind.on_a_curve for name, kind in KINDS.items()}
    examples = {(on_a_curve[trade.kind], trade.underlying, trade.currency): trade for trade in trades}
    try:
        currencies = [_currencies_of(trade) for trade in examples.values()]
    except LinesRefused:
        for_every_line(_currencies_of, trades)  # To refuse each trade, and not only one of those that are alike.
        raise
    named = {major_unit(code) for codes in currencies for code in codes if code}
    named |= {trade.amount_currency for trade in trades if trade.amount_currency}
    if not named and any("curve" in KINDS[trade.kind].needs for trade in trades):
        named = {curve.currency for curve in factors.headers.curves}
    if "base" not in options and len(named) > 1:
        offers = sorted(named, key=lambda code: (code != "USD", code))
        raise Unclear(f"there is more than one currency ({listed(offers)})", [f"base={code}" for code in offers[:2]])
    base = options.get("base") or next(iter(named), "")
    if any(trade.currency for trade in trades) or all(codes.of_price for codes in currencies):
        return base, []
    return base, no_currency_column(factors.headers.currencies, base)


def _discount_curve(trade: Trade, factors: Factors, currency: str, for_risk: bool) -> int:
    """A flat `rate=` may stand in for the curve, unless that curve is all the risk that is to be measured."""
    of_currency = CurveName(major_unit(currency), (), "")
    if KINDS[trade.kind].on_a_curve:
        return factors.curve(curve_named(trade.underlying) or of_currency, may_be_flat=not for_risk)
    return factors.curve(of_currency, may_be_flat=True)


def _yield_curve(trade: Trade, factors: Factors, first_of_pair: str, discount_curve: int) -> int:
    """Return the curve whose rate the underlying yields. A futures price has no carry, so it yields the discount."""
    if trade.on_future:
        return discount_curve
    if first_of_pair:
        return factors.curve(CurveName(first_of_pair, (), ""), may_be_flat=True)
    return NO_CURVE


def _link(trade: Trade, factors: Factors, base: str, for_risk: bool) -> Link:
    kind = KINDS[trade.kind]
    currency, first = _currencies_of(trade)
    currency = currency or base
    if kind.quantity == "shares" and first and first not in COMMODITIES and currency != base:
        raise BadInput(
            f"could be {first} alone, or {first} against {currency}, and these differ in {base}; write a line of "
            "Type cash for each Currency that is held or owed, or a forward with its Strike and Maturity"
        )
    if kind.lacks_yield_curve and (first or trade.on_future):
        underlying = "a currency pair" if first else "a futures price"
        raise BadInput(f"is on {underlying}, and {with_article(kind.name)} is not priced with the carry of one")
    link = Link(currency, factors.exchange(currency, base))
    if trade.counts == "converted":
        link = link._replace(amount_fx=factors.exchange(trade.amount_currency or base, base))
    if "price" in kind.needs:
        link = link._replace(price=factors.price(trade.underlying))
    if "credit" in kind.needs and trade.credit:
        link = link._replace(credit=factors.spread(trade.credit))
    if "curve" in kind.needs:
        link = link._replace(curve=_discount_curve(trade, factors, currency, for_risk))
    if "yield_curve" in kind.needs:
        link = link._replace(yield_curve=_yield_curve(trade, factors, first, link.curve))
    if "vol" in kind.needs:
        link = link._replace(vol=factors.vol(trade.underlying))
    return link


def _with_factors(link: Link, factors: Factors) -> Link:
    rows = (link.price, link.vol, link.fx, *factors.curves[link.curve].rows, *factors.curves[link.yield_curve].rows)
    moving = (factor for row in (*rows, link.credit) for factor in factors.factors_of(row))
    return link._replace(factors=tuple(dict.fromkeys(moving)))


def unknown_underlyings(trades: Sequence[Trade], table: Table) -> list[LineFault]:
    """Return a fault for each trade whose underlying is no pair, and no column of the data."""
    on_a_price = {name for name, kind in KINDS.items() if "price" in kind.needs}
    held = {trade.underlying for trade in trades if trade.kind in on_a_price}
    lacking = {name for name in held if not table.knows(name) and not pair_of(name)}
    if not lacking:
        return []
    advice = UnknownNames(table.names if table.headed else (), held)
    ending = "" if table.headed else ", which has no headers"
    faults = []
    for trade in trades:
        if trade.kind in on_a_price and trade.underlying in lacking:
            cause = f'has the underlying "{trade.underlying}", which is no column of the data{ending}'
            faults.append(advice.advised(LineFault.at(trade.place, cause), trade.underlying))
    return faults


def _faults_of_links(trades: Sequence[Trade], factors: Factors, base: str, for_risk: bool) -> list[LineFault]:
    """Ask for the factors of each trade, and return a fault for each whose needs the market cannot meet."""
    refusals: dict[object, BadInput | None] = {}
    faults = []
    for trade in trades:
        key = _WHAT_LINKS(trade)
        if key not in refusals:
            try:
                _link(trade, factors, base, for_risk)
                refusals[key] = None
            except BadInput as refusal:
                refusals[key] = refusal
        error = refusals[key]
        if isinstance(error, Unclear):
            faults.append(LineFault.at(trade.place, error.problem, error.remedies))
        elif error is not None:
            faults.append(LineFault.at(trade.place, str(error)))
    return faults


def read_links(trades: Sequence[Trade], factors: Factors, base: str, for_risk: bool) -> tuple[Factors, list[Link]]:
    """Return the factors that the trades need, and their links. `for_risk` is false where they are only valued."""
    keys = list(map(_WHAT_LINKS, trades))
    examples: dict[object, Trade] = {}
    for key, trade in zip(keys, trades, strict=True):
        examples.setdefault(key, trade)
    distinct = list(examples.values())
    if unknown_underlyings(distinct, factors.table):
        raise LinesRefused(unknown_underlyings(trades, factors.table))
    if _faults_of_links(distinct, factors, base, for_risk):
        raise LinesRefused(_faults_of_links(trades, factors, base, for_risk))
    factors = factors.in_market_order()  # So that the order of the lines cannot change a simulation.
    links = {key: _with_factors(_link(trade, factors, base, for_risk), factors) for key, trade in examples.items()}
    return factors, [links[key] for key in keys]
