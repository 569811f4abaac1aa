"""Each trade's place in the market: its currency, its price, its curves, its volatility and its spread."""

from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from ..engine.core.arrays import Settings
from ..engine.core.errors import BadInput
from ..engine.market.state import NO_CURVE, ONE, ZERO
from ..inputs.base.currencies import COMMODITIES, PENCE, pair_of
from ..inputs.base.decisions import Decision, Unclear, doubt, listed
from ..inputs.holdings.trade import Trade
from ..inputs.market.factor_headers import CurveName, curve_named
from ..inputs.market.factors import Factors

OPTIONS, ON_A_CURVE = ("call", "put"), ("bond", "swap")
_WHAT_LINKS = attrgetter("kind", "underlying", "currency", "on_future", "credit", "counts", "amount_currency")


class Link(NamedTuple):
    """Rows of the engine's `State`, and numbers of its curves. `factors` has all that can move the trade."""

    currency: str
    fx: int
    price: int = ONE
    curve: int = NO_CURVE
    yield_curve: int = NO_CURVE
    vol: int = ONE
    credit: int = ZERO
    amount_fx: int = ONE
    factors: tuple[int, ...] = ()


def _own_currencies(trade: Trade) -> tuple[str, ...]:
    """That of its price, if it says; and then for a pair, the first currency."""
    pair, implied = None, ""
    if trade.kind in ON_A_CURVE and trade.underlying:
        if (curve := curve_named(trade.underlying)) is None:
            raise trade.refusal(
                f'has the Underlying "{trade.underlying}", which is no curve; give its currency, or none'
            )
        implied = curve.currency
    elif pair := pair_of(trade.underlying):
        implied = pair[1]
    if implied and trade.currency not in ("", implied):
        raise trade.refusal(f"has the Currency {trade.currency}, but its Underlying is in {implied}")
    return (implied or trade.currency, *([pair[0]] if pair else []))


def _whole(code: str) -> str:
    return code.replace(PENCE, "GBP")


def read_base(trades: Sequence[Trade], factors: Factors, options: Settings) -> tuple[str, list[Decision]]:
    """The currency of the figures. It is empty where nothing names one."""
    examples = {(trade.kind in ON_A_CURVE, trade.underlying, trade.currency): trade for trade in trades}.values()
    owned = [_own_currencies(trade) for trade in examples]
    named = {_whole(code) for codes in owned for code in codes if code}
    named |= {trade.amount_currency for trade in trades if trade.amount_currency}
    of_curves = {name.currency for name in factors.headers.curves}
    if not named and any(trade.kind not in ("stock", "cash", "future") for trade in trades):
        named = of_curves
    if "base" not in options and len(named) > 1:
        offers = sorted(named, key=lambda code: (code != "USD", code))
        raise Unclear(f"there is more than one currency ({listed(offers)})", [f"base={code}" for code in offers[:2]])
    base = options.get("base") or next(iter(named), "")
    assumed = not any(trade.currency for trade in trades) and any(not codes[0] for codes in owned)
    return base, no_currency_column(factors.headers.currencies, base) if assumed else []


def no_currency_column(currencies: set[str], base: str) -> list[Decision]:
    if len(currencies | {base} - {""}) < 2:
        return []
    taken = f"taken to be in {base}" if base else "added as they stand"
    return [
        doubt(
            "Position",
            f"no Currency is given, so prices are {taken}, though the market has {listed(sorted(currencies))}",
        )
    ]


def _link(trade: Trade, factors: Factors, base: str, for_risk: bool) -> Link:
    currency, *first = _own_currencies(trade)
    currency = currency or base
    if trade.kind == "stock" and first and first[0] not in COMMODITIES and currency != base:
        raise BadInput(
            f"could be {first[0]} alone, or {first[0]} against {currency}, and these differ in {base}; write a line of "
            "Type cash for each Currency that is held or owed, or a forward with its Strike and Maturity"
        )
    link = Link(currency, factors.exchange(currency, base))
    if trade.counts == "converted":
        link = link._replace(amount_fx=factors.exchange(trade.amount_currency or base, base))
    if trade.kind in ON_A_CURVE:
        asked = curve_named(trade.underlying) or CurveName(_whole(currency), (), "")
        credit = factors.spread(trade.credit) if trade.credit else ZERO
        return link._replace(curve=factors.curve(asked, may_be_flat=not for_risk), credit=credit)
    if trade.kind != "cash":
        link = link._replace(price=factors.price(trade.underlying))
    if trade.kind in (*OPTIONS, "forward"):
        curve = factors.curve(CurveName(_whole(currency), (), ""), may_be_flat=True)
        own_yield = factors.curve(CurveName(first[0], (), ""), True) if first and not trade.on_future else NO_CURVE
        link = link._replace(curve=curve, yield_curve=curve if trade.on_future else own_yield)
    return link._replace(vol=factors.vol(trade.underlying)) if trade.kind in OPTIONS else link


def _with_factors(link: Link, factors: Factors) -> Link:
    rows = (link.price, link.vol, link.fx, *factors.curves[link.curve].rows, *factors.curves[link.yield_curve].rows)
    moving = (factor for row in (*rows, link.credit) for factor in factors.behind(row))
    return link._replace(factors=tuple(dict.fromkeys(moving)))


def _link_or_refusal(trade: Trade, factors: Factors, base: str, for_risk: bool) -> Link:
    try:
        return _with_factors(_link(trade, factors, base, for_risk), factors)
    except Unclear as error:
        raise Unclear(f"{trade.place} {error.problem}", error.remedies) from None
    except BadInput as error:
        raise trade.refusal(str(error)) from None


def read_links(trades: Sequence[Trade], factors: Factors, base: str, for_risk: bool) -> tuple[Factors, list[Link]]:
    """Also the factors that they need. `for_risk` is false where the trades are only valued."""
    keys, examples = list(map(_WHAT_LINKS, trades)), dict[object, Trade]()
    for key, trade in zip(keys, trades, strict=True):
        examples.setdefault(key, trade)
    for trade in examples.values():
        _link_or_refusal(trade, factors, base, for_risk)
    factors = factors.afresh()  # So that the order of the lines cannot change a simulation.
    links = {key: _link_or_refusal(trade, factors, base, for_risk) for key, trade in examples.items()}
    return factors, [links[key] for key in keys]
