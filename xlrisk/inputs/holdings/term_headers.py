"""What each header of a trade table stands for: its role in any position table, or a field that only trades have."""

from ..base.currencies import currency_of
from ..lexicon.words import CURRENCIES, vocabulary, without_currency, words_of
from .header_roles import role_of
from .kinds.registry import TERMS, cached_until_kinds_change
from .term_units import split_unit

# The fields that are no term of an instrument.
_FIELDS = {
    "id": vocabulary("((trade|deal|position|line|ticket) )?(id|ref|reference)|(trade|deal|ticket) (no|number|name)"),
    "type": vocabulary("(trade|deal|contract) kind|contract type|kind|sub (type|category)"),
    "notional": vocabulary("(net |total |current |signed )?notional( value| amount)?( base| local)?"),
    "exposure": vocabulary(r"(\w+ )*exposure( \w+)?"),
    "position": vocabulary("(net |total |current |signed |open )?(positions?|pos|size|position size)"),
    "other": vocabulary("(net |position )?delta"),
}


def _field(header: str) -> str:
    words = without_currency(words_of(header))
    for column, term in reversed(TERMS.items()):
        if term.headers.fullmatch(words):
            return column
    return next((field for field, pattern in _FIELDS.items() if pattern.fullmatch(words)), role_of(header))


def has_a_unit(field: str) -> bool:
    """Whether the field is a term whose header may end in a unit."""
    return field in TERMS and bool(TERMS[field].unit_advice)


def holds_dates(field: str) -> bool:
    """Whether the field is a term whose cells are dates."""
    return field == "maturity" or (field in TERMS and TERMS[field].reading == "date")


@cached_until_kinds_change
def field_of(header: str) -> str:
    """Return the column of a term, or one of the keys above, or else the header's role in any position table."""
    bare, unit = split_unit(header)
    return _field(bare) if unit and has_a_unit(_field(bare)) else _field(header)


def fields_of(headers: list[str]) -> list[str]:
    """A term that is given again in another unit, as Expiry (days) is beside Expiry, is read from its plain column."""
    fields, plain = list(map(field_of, headers)), [split_unit(header)[1] in ("", "years") for header in headers]
    again = {field for field, own in zip(fields, plain, strict=True) if own and has_a_unit(field)}
    return ["other" if field in again and not own else field for field, own in zip(fields, plain, strict=True)]


def currency_named(header: str) -> str | None:
    """The currency that a header says its amounts are in: a code, empty for the base, or None if it says nothing."""
    words = words_of(header).split()
    codes = [currency_of(word) for word in words if word in CURRENCIES]
    if codes:
        return "GBX" if "GBp" in header else codes[0]
    return "" if "base" in words else None
