"""What each header of a trade table stands for: its role in any position table, or a field that only trades have."""

from functools import lru_cache

from ..base.currencies import currency_of
from ..lexicon.words import CURRENCIES, vocabulary, without_currency, words_of
from .header_roles import role_of
from .term_units import split_unit

_FIELDS = {
    "id": vocabulary("((trade|deal|position|line|ticket) )?(id|ref|reference)|(trade|deal|ticket) (no|number|name)"),
    "underlying": vocabulary("(underlying|underlier|und|root)( symbol| ticker)?|(discount )?curve|ccy pair"),
    "underlying price": vocabulary(
        "(underlying|underlier|und) (last |mark |market |current |close )?(price|px|last)|spot( price| rate)?"
    ),
    "type": vocabulary("(trade|deal|contract) kind|contract type|kind|sub (type|category)"),
    "style": vocabulary("(exercise |option )?style|exercise( type)?"),
    "vol": vocabulary("(implied |impl |imp )?(vol|volatility)( %)?|(iv|sigma)( %)?"),
    "price": vocabulary("(clean|mid|option|bond) (price|px)|(px|price) (last|mid|close|clean)"),
    "bond price": vocabulary(
        "((clean|mid|bond|market|last|mark|current|close) )?(price|px)( in)? (%|pct|percent|per 100)( of)?( par| face)?"
    ),
    "dirty price": vocabulary("(dirty|full) price"),
    "strike": vocabulary("(agreed|delivery) (price|rate)|strike rate"),
    "maturity": vocabulary(
        "(termination|delivery) date|(maturity|expiry) (in )?(years|yrs)|years to maturity",
        "(expiry|expiration) (or )?maturity( date)?|maturity (or )?(expiry|expiration)( date)?",
    ),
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
_WITH_UNITS = ("maturity", "start", "coupon", "fixing", "yield", "vol", "frequency", "strike", "price", "multiplier")


def _field(header: str) -> str:
    words = without_currency(words_of(header))
    return next((field for field, pattern in _FIELDS.items() if pattern.fullmatch(words)), role_of(header))


@lru_cache(maxsize=1024)
def field_of(header: str) -> str:
    """One of the keys above, or else the header's role in any position table."""
    bare, unit = split_unit(header)
    return _field(bare) if unit and _field(bare) in _WITH_UNITS else _field(header)


def fields_of(headers: list[str]) -> list[str]:
    """A term that is given again in another unit, as Expiry (days) is beside Expiry, is read from its plain column."""
    fields, plain = list(map(field_of, headers)), [split_unit(header)[1] in ("", "years") for header in headers]
    again = {field for field, own in zip(fields, plain, strict=True) if own}.intersection(_WITH_UNITS)
    return ["other" if field in again and not own else field for field, own in zip(fields, plain, strict=True)]


def currency_named(header: str) -> str | None:
    """The currency that a header says its amounts are in: a code, empty for the base, or None if it says nothing."""
    words = words_of(header).split()
    codes = [currency_of(word) for word in words if word in CURRENCIES]
    if codes:
        return "GBX" if "GBp" in header else codes[0]
    return "" if "base" in words else None
