"""What each header of a trade table stands for: its role in any position table, or a field that only trades have."""

from functools import lru_cache

from ..cells.words import CURRENCIES, vocabulary, without_currency, words_of
from ..positions.headers import role_of
from .currencies import currency_of

_FIELDS = {
    "id": vocabulary("((trade|deal|position|line|ticket) )?(id|ref|reference)|(trade|deal|ticket) (no|number|name)"),
    "underlying": vocabulary("(underlying|underlier|und|root)( symbol| ticker)?|(discount )?curve|ccy pair"),
    "underlying price": vocabulary(
        "(underlying|underlier|und) (last |mark |market |current |close )?(price|px|last)|spot( price| rate)?"
    ),
    "type": vocabulary("(trade|deal|contract) kind|contract type|kind|sub (type|category)"),
    "style": vocabulary("(exercise |option )?style|exercise( type)?"),
    "vol": vocabulary("(implied |impl |imp )?(vol|volatility)( %)?|(iv|sigma)( %)?"),
    "price": vocabulary("(clean|mid|option|bond) price"),
    "dirty price": vocabulary("(dirty|full) price"),
    "strike": vocabulary("(agreed|delivery) (price|rate)|strike rate"),
    "maturity": vocabulary("(termination|delivery) date|(maturity|expiry) (in )?(years|yrs)|years to maturity"),
    "yield": vocabulary("(dividend |div )?yield( %)?"),
    "coupon": vocabulary("(cpn|swap) rate( %)?|cpn %"),
    "coupon type": vocabulary("(coupon|cpn|rate|interest) type"),
    "frequency": vocabulary("(coupon |cpn |payment |pay |fixed )?(frequency|freq)|(payments|coupons) (per|a) year"),
    "basis": vocabulary("(day count |accrual )?basis|day count( convention)?|dcc"),
    "credit": vocabulary("credit( spread| curve)?"),
    "start": vocabulary("(start|effective)( date)?"),
    "fixing": vocabulary("(current |last )?fixing( rate)?( %)?"),
    "leg spread": vocabulary("(float |floating )(leg |rate )?(spread|margin)( %| bps?)?"),
    "barrier": vocabulary(r"(\w+ )?(barrier|knock (in|out))( \w+)?"),
    "pay receive": vocabulary(
        "(pay|payer) (or )?(rec|receive|receiver|rcv)( fixed| float| floating)?|(rec|receive) pay|p r",
        "(is )?(pay|pays|payer|rec|receive|receives|receiver)( leg| fixed| float| floating)?",
    ),
    "notional": vocabulary("(net |total |current |signed )?notional( value| amount)?( base| local)?"),
    "exposure": vocabulary(r"(\w+ )*exposure( \w+)?"),
    "position": vocabulary("(net |total |current |signed |open )?(positions?|pos|size|position size)"),
    "other": vocabulary("(net |position )?delta"),
}


@lru_cache(maxsize=1024)
def field_of(header: str) -> str:
    """One of the keys above, or else the header's role in any position table."""
    words = without_currency(words_of(header))
    return next((field for field, pattern in _FIELDS.items() if pattern.fullmatch(words)), role_of(header))


def currency_named(header: str) -> str | None:
    """The currency that a header says its amounts are in: a code, empty for the base, or None if it says nothing."""
    words = words_of(header).split()
    codes = [currency_of(word) for word in words if word in CURRENCIES]
    if codes:
        return "GBX" if "GBp" in header else codes[0]
    return "" if "base" in words else None
