"""The terms that a trade may have, such as its Strike: how each one's column is headed, and how its cells are read."""

import re
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

from ...lexicon.words import vocabulary, words_of

TermReading = Literal["number", "rate", "volatility", "date", "text", "choice", "special"]


@dataclass(frozen=True, eq=False)
class Term:
    """One term of a trade, which a column of the table gives.

    Attributes
    ----------
    name : What a pricer asks for, in lower case.
    headers : The headers of its column. A header must match whole.
    reading : How its cells are read. A rate or a volatility becomes a decimal, from percent if its column is in that.
        The reader has a rule of its own for each "special" term, so only the terms in this file can be special.
    unit_advice : How to write it in its unit. It ends the refusal of a header with another unit, as in Strike (cents).
    choose : For a choice, the value of a cell's text, or None if the text is not known.
    choice_advice : What to write in place of a text that is not known.
    blank : The value of a blank cell, where the instrument has no default of its own.
    is_quantity : Its column may stand in for Quantity.
    harmless_on : The instruments that pass it over without declaring so themselves.
    headed : What messages call its column, if that is not its name.
    """

    name: str
    headers: re.Pattern[str]
    reading: TermReading
    unit_advice: str = ""
    _: KW_ONLY
    choose: Callable[[str], Any] | None = None
    choice_advice: str = ""
    blank: Any = None
    is_quantity: bool = False
    harmless_on: tuple[str, ...] = ()
    headed: str = ""

    @property
    def column(self) -> str:
        """The field under which a `Sheet` has its cells."""
        return self.headed or self.name

    @property
    def header_units(self) -> tuple[str, ...]:
        """The units that are heeded where they end its header, as in Coupon (bp)."""
        if self is MATURITY or self is START:
            return ("years", "months")
        return ("basis points",) if self.reading == "rate" else ()


def one_of(values: Mapping[Any, re.Pattern[str]]) -> Callable[[str], Any]:
    """Return the `choose` of a term, from the words for each of its values."""

    def choose(text: str) -> Any:
        if text.startswith("-"):  # Words have no signs, so -1 would pass for 1.
            return None
        words = words_of(re.sub(r"^(\d+)\.0+$", r"\1", text))
        return next((value for value, pattern in values.items() if pattern.fullmatch(words)), None)

    return choose


_AMERICAN = vocabulary(en="american|amer|am|a")
_EUROPEAN = vocabulary(en="european|euro?|eu|e")


def _is_american(text: str) -> bool | None:
    if _AMERICAN.fullmatch(words_of(text)):
        return True
    return False if _EUROPEAN.fullmatch(words_of(text)) else None


_AS_A_RATE = "write it as 4.5%"
_AS_A_DATE = "give a date"

# A header that has a role in any position table, as Strike and Expiry have, also heads the term of that name.
UNDERLYING = Term(
    "underlying",
    vocabulary(en="(underlying|underlier|und|root)( symbol| ticker)?|(discount )?curve|ccy pair"),
    "special",
)
MULTIPLIER = Term("multiplier", vocabulary(en="multiplier"), "special", "write it in full")
MATURITY = Term(
    "maturity",
    vocabulary(
        en="(termination|delivery) date|(maturity|expiry) (in )?(years|yrs)|years to maturity"
        "|maturity ((years|months|days) )?from (start|today)"
        "|(expiry|expiration) (or )?maturity( date)?|maturity (or )?(expiry|expiration)( date)?"
    ),
    "special",
    _AS_A_DATE,
)
PRICE = Term(
    "price",
    vocabulary(en="(clean|mid|option|bond) (price|px)|(px|price) (last|mid|close|clean)"),
    "special",
    "give it in the unit of the market's price, or a bond's per 100",
)
START = Term("start", vocabulary(en="(start|effective)( date)?"), "date", _AS_A_DATE)
STRIKE = Term(
    "strike",
    vocabulary(en="(agreed|delivery) (price|rate)|strike rate"),
    "number",
    "give it in the unit of the market's price",
)
STYLE = Term(
    "american",
    vocabulary(en="(exercise |option )?style|exercise( type)?"),
    "choice",
    choose=_is_american,
    choice_advice="write european or american, as no other style is priced",
    blank=False,
    headed="style",
)
VOL = Term(
    "vol", vocabulary(en="(implied |impl |imp )?(vol|volatility)( %)?|(iv|sigma)( %)?"), "volatility", _AS_A_RATE
)
YIELD = Term("dividend", vocabulary(en="(dividend |div )?yield( %)?"), "rate", _AS_A_RATE, blank=0.0, headed="yield")
COUPON = Term("coupon", vocabulary(en="(cpn|swap) rate( %)?|cpn %"), "rate", _AS_A_RATE)
FREQUENCY = Term(
    "frequency",
    vocabulary(en="(coupon |cpn |payment |pay |fixed )?(frequency|freq)|(payments|coupons) (per|a) year"),
    "choice",
    "give the payments a year",
    choose=one_of(
        {
            1: vocabulary(en="1|a|annual(ly)?|yearly|1 y|12 m"),
            2: vocabulary(en="2|s|s a|semi( annual(ly)?)?|half yearly|6 m"),
            4: vocabulary(en="4|q|quarterly|3 m"),
            12: vocabulary(en="12|m|monthly|1 m"),
        }
    ),
    choice_advice="write the payments a year: 1, 2, 4 or 12, or annual, semiannual, quarterly or monthly",
    blank=2,
)
BASIS = Term(
    "basis",
    vocabulary(en="(day count |accrual )?basis|day count( convention)?|dcc"),
    "choice",
    choose=one_of(
        {
            0: vocabulary(en="0|(us |nasd )*30 u? 360( us| nasd| bond basis)?|bond basis"),
            1: vocabulary(en="1|act(ual)? act(ual)?( icma| isma)?"),
            2: vocabulary(en="2|a(ct|ctual)? 360"),
            3: vocabulary(en="3|a(ct|ctual)? 365( f| fixed)?"),
            4: vocabulary(en="4|30 e 360|(european|eur) 30 360|30 360 (european|icma|isma)|eurobond basis"),
        }
    ),
    choice_advice="write 30/360, Act/Act, Act/360, Act/365 or 30E/360, or Excel's code from 0 to 4",
    blank=0,
)
CREDIT = Term("credit", vocabulary(en="credit( spread| curve)?"), "text", blank="")
FIXING = Term("fixing", vocabulary(en="(current |last )?fixing( rate)?( %)?"), "rate", _AS_A_RATE)
UNDERLYING_PRICE = Term(
    "underlying_price",
    vocabulary(
        en="(underlying|underlier|und) (last |mark |market |current |close )?(price|px|last)|spot( price| rate)?"
    ),
    "special",
    headed="underlying price",
)

# The terms that are members of `Trade`, in the order in which they are read.
TRADE_TERMS = (
    UNDERLYING, MATURITY, MULTIPLIER, PRICE, START, STRIKE, STYLE, VOL, YIELD, COUPON, FREQUENCY, BASIS, CREDIT, FIXING,
    UNDERLYING_PRICE,
)  # fmt: skip

_PLAIN_KINDS = ("stock", "cash", "future", "forward", "call", "put", "bond", "swap")
YTM = Term(
    "ytm",
    vocabulary(en="(ytm|(yield|yld) to mat(urity)?|(gross )?redemption yield)( %)?"),
    "rate",
    _AS_A_RATE,
    harmless_on=_PLAIN_KINDS,
)

# These have no value of their own. They give a Price, a side or a unit, or show that a line is something else.
PRICE_PER_100 = Term(
    "bond price",
    vocabulary(
        en="((clean|mid|bond|market|last|mark|current|close) )?(price|px)( in)? (%|pct|percent|per 100)( of)?"
        "( par| face)?"
    ),
    "special",
)
DIRTY_PRICE = Term("dirty price", vocabulary(en="(dirty|full) price"), "special")
PAY_RECEIVE = Term(
    "pay receive",
    vocabulary(
        en="(pay|payer) (or )?(rec|receive|receiver|rcv)( fixed| float| floating)?|(rec|receive) pay|p r"
        "|(is )?(pay|pays|payer|rec|receive|receives|receiver)( leg| fixed| float| floating)?"
    ),
    "special",
)
COUPON_TYPE = Term("coupon type", vocabulary(en="(coupon|cpn|rate|interest) (type|typ|kind)"), "special")
NOTIONAL_CURRENCY = Term(
    "notional currency",
    vocabulary(en="(notional|nominal|amount|quantity|qty) (currency|ccy|cur)"),
    "special",
    harmless_on=_PLAIN_KINDS,
)
MARKING_TERMS = (PRICE_PER_100, DIRTY_PRICE, PAY_RECEIVE, COUPON_TYPE, NOTIONAL_CURRENCY)

# The plain instruments forbid these two. One that takes either gets its value as it does a term of its own.
BARRIER = Term("barrier", vocabulary(en=r"(\w+ )?(barrier|knock (in|out))( \w+)?"), "number")
LEG_SPREAD = Term("leg spread", vocabulary(en="(float |floating )(leg |rate )?(spread|margin)( %| bps?)?"), "rate")
NOT_PLAIN = {BARRIER: "a barrier option", LEG_SPREAD: "a floater or a swap with a spread"}

SHARED_TERMS = (*TRADE_TERMS, *MARKING_TERMS, *NOT_PLAIN)
