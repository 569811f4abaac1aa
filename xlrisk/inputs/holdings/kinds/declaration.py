"""What the declaration of an instrument states. Reading, checking, linking and describing are written over it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from ....engine.instruments.protocol import Instruments
from ..trade import Trade
from .terms import DIRTY_PRICE, MARKING_TERMS, MATURITY, PAY_RECEIVE, PRICE_PER_100, SHARED_TERMS, TRADE_TERMS, Term
from .unpriced import Unpriced

QuantityQuote = Literal["shares", "money", "contracts", "units", "face", "notional"]
PriceQuote = Literal["none", "underlying", "per unit", "per 100"]
SideQuote = Literal["long or short", "pay or receive"]
Need = Literal["price", "curve", "yield_curve", "vol", "credit"]


def describe_contract(trade: Trade, currency: str, style: str = "") -> str:
    """Return such words as "60 x 100 american put on ACME in USD"."""
    words = [f"{trade.quantity:,.10g}"]
    if trade.multiplier != 1:
        words.append(f"x {trade.multiplier:g}")
    if style:
        words.append(style)
    words.append(trade.kind)
    if trade.underlying:
        words.append("on the futures price" if trade.on_future else "on")
        words.append(trade.underlying)
    if currency:
        words.append(f"in {currency}")
    return " ".join(words)


def describe_amount(trade: Trade, currency: str) -> str:
    """Return such words as "bond of 1,000,000 USD"."""
    return f"{trade.kind} of {trade.quantity:,.10g} {currency}"


@dataclass(frozen=True, eq=False, kw_only=True)
class Kind:
    """The declaration of one instrument. "Adding an instrument" in docs/development.md has a worked example.

    A filled term that is in none of `required`, `optional`, `checked`, `forbidden` and `harmless` earns a warning.

    Attributes
    ----------
    name, words : What messages call it, and the words for it under Type. A Type must match whole.
    pricer : Its class in `engine/instruments/`. Instruments with the same pricer are priced together.
    needs : What the pricer takes from the market. With a "price", the Underlying is a column or a pair, and the "curve"
        is that of the currency. Without one, the Underlying may name the curve.
    quantity : What Quantity counts. "shares" may also be given in money, and "money" is for cash alone. "units" are
        of the underlying, unless a Multiplier makes them contracts.
    price : What Price is: the "underlying"'s, or the instrument's own "per unit", or clean and "per 100" of face.
    side : Whether a positive quantity is long, or receives fixed.
    required, optional : The terms that the pricer gets.
    checked : The terms that are read, but only to check, name or restate a line. Such a Multiplier can only be 1.
    forbidden : The terms that refuse a line, each with what it shows that line to be.
    harmless : The terms that are passed over in silence.
    defaults : The value of an optional term that is blank.
    hints : What ends the refusal of a line that lacks a required term.
    constants : Numbers that the pricer gets as if they were terms, such as the sign of a call.
    named : The name of a line that has no Id. Each {word} is a term, or else `currency`, or `issuer`.
    named_by_code : A name of the line's own is kept if it has a digit, as it tells a bond from its issuer's others.
    describe : From a trade and its currency, the words with which DATA_CHECK begins. The terms follow them.
    restate : Rewrites a trade once it is read, where a table may give the same trade in several ways.
    maturity_in_years : A number of years may stand for the Maturity. The pricer then gets "years" too.
    takes_time_to_run : So may a time whose header gives its unit. The pricer gets it from `years_to("maturity")`.
    is_option : Its Strike is positive, `multiplier=` applies to it, and its value may be far from a stated one.
    ignores_carry : Its value is right on a currency pair or a futures price, though it needs no "yield_curve".
    may_be_plain : With prices of its own, it may stand in a plain table as an exposure to them.
    not_if_described_as : A line is refused if its name or its Coupon Type says that it is one of these.
    variety_of : The instruments that another column may call it, as an Asset Class calls a floater a bond.
    marked_by : A line of one of those is this instrument if such a column has such words. A column is a term, or
        "name". None stands for any entry but 0.
    """

    name: str
    words: re.Pattern[str]
    pricer: type[Instruments]
    needs: tuple[Need, ...]
    quantity: QuantityQuote
    named: str
    price: PriceQuote = "none"
    side: SideQuote = "long or short"
    required: tuple[Term, ...] = ()
    optional: tuple[Term, ...] = ()
    checked: tuple[Term, ...] = ()
    forbidden: Mapping[Term, str] = field(default_factory=dict)
    harmless: tuple[Term, ...] = ()
    defaults: Mapping[Term, Any] = field(default_factory=dict)
    hints: Mapping[Term, str] = field(default_factory=dict)
    constants: Mapping[str, float] = field(default_factory=dict)
    named_by_code: bool = False
    describe: Callable[[Trade, str], str] = describe_contract
    restate: Callable[[Trade], Trade] | None = None
    maturity_in_years: bool = False
    takes_time_to_run: bool = False
    is_option: bool = False
    ignores_carry: bool = False
    may_be_plain: bool = False
    not_if_described_as: tuple[Unpriced, ...] = ()
    variety_of: tuple[str, ...] = ()
    marked_by: Mapping[Term | Literal["name"], re.Pattern[str] | None] = field(default_factory=dict)

    @cached_property
    def priced_terms(self) -> tuple[Term, ...]:
        return (*self.required, *self.optional)

    @cached_property
    def read_terms(self) -> tuple[Term, ...]:
        """The terms whose cells are read, with those that its way of quoting brings."""
        terms = [*self.priced_terms, *self.checked]
        if self.price == "per 100":
            terms += [PRICE_PER_100, DIRTY_PRICE]
        if self.side == "pay or receive":
            terms.append(PAY_RECEIVE)
        return tuple(terms)

    @cached_property
    def declared_terms(self) -> tuple[Term, ...]:
        return (*self.read_terms, *self.forbidden, *self.harmless)

    @cached_property
    def new_terms(self) -> tuple[Term, ...]:
        """The terms that it brings, which are not among the shared ones."""
        return tuple(term for term in self.declared_terms if term not in SHARED_TERMS)

    @cached_property
    def extra_terms(self) -> tuple[Term, ...]:
        """The terms whose values its trades keep in `Trade.extra_terms`."""
        return tuple(term for term in self.read_terms if term not in (*TRADE_TERMS, *MARKING_TERMS))

    def accounts_for(self, term: Term) -> bool:
        return term in self.declared_terms or self.name in term.harmless_on

    @cached_property
    def on_a_price(self) -> bool:
        return "price" in self.needs

    @cached_property
    def on_a_curve(self) -> bool:
        return "curve" in self.needs and not self.on_a_price

    @cached_property
    def counts_days(self) -> bool:
        """Whether its price depends on today's date."""
        return any(term is MATURITY or term.reading == "date" for term in self.priced_terms)

    @cached_property
    def ages(self) -> bool:
        """Whether its value changes as time passes."""
        return self.counts_days or "curve" in self.needs

    @cached_property
    def lacks_yield_curve(self) -> bool:
        """Whether it would take a currency pair or a futures price for a stock, whose forward is another."""
        return self.on_a_price and self.ages and "yield_curve" not in self.needs and not self.ignores_carry

    @cached_property
    def is_derivative(self) -> bool:
        return self.quantity in ("contracts", "units", "notional")

    @cached_property
    def is_paid_for(self) -> bool:
        """Whether its value is its quantity times its Price. A future has a Price, and is worth nothing."""
        return self.price != "none" and not (self.price == "underlying" and self.is_derivative)

    @cached_property
    def name_parts(self) -> list[str]:
        """The words between the braces of `named`."""
        return re.findall(r"\{([^{}]*)\}", self.named)


def with_article(name: str) -> str:
    return f"an {name}" if name[0] in "aeiou" else f"a {name}"
