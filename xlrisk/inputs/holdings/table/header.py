"""All that a header says by its own text. No other file of the reader searches a header."""

import re
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from ...base.currencies import currency_in_header
from ...lexicon import holdings_headers as known
from ...lexicon.header_units import PLAIN_UNITS, UNITS_OF_NAMED_HEADERS
from ...lexicon.words import CURRENCIES, without_currency, words_of
from ..kinds.registry import TERMS, cached_until_kinds_change

UNKNOWN = ""
LABEL = "label"  # The role of a column that is known to have no bearing on any figure.
NAME_ROLES = ("asset", "name", "underlying")
AMOUNT_ROLES = ("market value", "value", "shares", "face", "amount", "holding", "weight", "long", "short", "book value")

_SCALE = re.compile(rf"\b(in )?({'|'.join(sorted(known.SCALES))})$")
_UNIT_ENDINGS = {unit: re.compile(rf"(.+?) (?:in )?(?:{words})") for unit, words in known.UNIT_ENDINGS.items()}
_UNITS_ANYWHERE = {unit: re.compile(rf"\b(?:{words})\b") for unit, words in known.UNIT_ENDINGS.items()}
_IN_BRACKETS = re.compile(r"[(\[]([^()\[\]]+)[)\]]")
_WORD_IN_BRACKETS = re.compile(r"(.+?)[(\[]\s*(?:in )?(\w+)\s*[)\]]\s*")
_CLASSES = tuple(known.CLASSES)


class Evidence(Enum):
    """Why a column has its role."""

    WHOLE_HEADER = "its header"
    WORD = "a word in its header"
    CELLS = "its cells, which belie its header"
    NONE = "nothing"
    GIVEN = "headers="
    DISPLACED = "headers=, which gives its role to another column"
    FILLED = "fill="
    ABBREVIATION = "an abbreviation in its header, which its cells confirm"
    TAG = "its cells, which only mark the section"
    TITLE = "the title of each section"


class Claim(NamedTuple):
    """A role, and the evidence for it."""

    role: str
    evidence: Evidence


class _WithUnit(NamedTuple):
    stem: str
    unit: str


@cached_until_kinds_change
def header_of(text: str) -> "Header":
    """Return the header with this text. It is shared, so that each question about it is answered once."""
    return Header(text)


def takes_a_unit(field: str) -> bool:
    """Return whether the field is a term whose header may end in a unit."""
    return field in TERMS and bool(TERMS[field].unit_advice)


def holds_dates(field: str) -> bool:
    """Return whether the field says when a trade was made, starts or ends."""
    return field in ("maturity", "trade date", "date") or (field in TERMS and TERMS[field].reading == "date")


def _before_brackets(text: str) -> str:
    """Return a header without the brackets that end it, unless they hold a percent sign."""
    opening = text.find("(", text.rfind("%") + 1)
    if opening >= 0 and text.rstrip().endswith(")"):
        return text[:opening]
    return text


@dataclass(frozen=True)
class Header:
    """The text over a column, which may be empty.

    Attributes
    ----------
    text : What the table has, which messages and `by=` use.
    meaning : A header that is read in its place, as "quantity" is under `headers=Ilość:quantity`. Any unit or currency
        that `text` states still holds.
    source : What gave it that meaning.
    filled_rows : The numbers of the rows whose cells `fill=` wrote.
    """

    text: str
    meaning: str = ""
    source: Evidence = Evidence.NONE
    filled_rows: frozenset[int] = frozenset()

    def read_as(self, meaning: str, source: Evidence) -> "Header":
        return replace(self, meaning=meaning, source=source)

    @cached_property
    def _spelling(self) -> str:
        return self.meaning or self.text

    @cached_property
    def _as_written(self) -> "Header":
        """The header that its own text is, for what a meaning does not say. A label's text says nothing."""
        return header_of(LABEL if self.meaning == LABEL else self.text)

    @cached_property
    def _words(self) -> str:
        return words_of(self._spelling)

    @property
    def words(self) -> str:
        """The words that it is read by."""
        return self._words

    @cached_property
    def _word_list(self) -> list[str]:
        return self._words.split()

    @cached_property
    def _without_currency(self) -> str:
        return without_currency(self._words)

    def _has_any(self, words: frozenset[str]) -> bool:
        return not words.isdisjoint(self._word_list)

    def _mentions(self, parts: frozenset[str]) -> bool:
        return any(part in self._words for part in parts)

    def _opens_with(self, words: frozenset[str]) -> bool:
        return not words.isdisjoint(self._word_list[:1])

    # What the column is.

    @cached_property
    def claim(self) -> Claim:
        """Its role: one of `ROLES`, "cost" or "other" for numbers that are no amount, or UNKNOWN."""
        if self.meaning:
            return Claim(LABEL if self.meaning == LABEL else header_of(self.meaning).role, self.source)
        if role := self._role_of_the_whole():
            return Claim(role, Evidence.WHOLE_HEADER)
        if known.COST.search(self._words):
            return Claim("cost", Evidence.WORD)
        if known.NOT_HELD.search(self._words):
            return Claim("other", Evidence.WORD)
        if role := known.PARTS.of(self._words):
            return Claim(role, Evidence.WORD)
        return Claim(UNKNOWN, Evidence.NONE)

    @cached_property
    def role(self) -> str:
        return self.claim.role

    def _role_of_the_whole(self) -> str:
        if not self._words:
            if "#" in self.text:
                return "other"
            return "value" if self.text.strip() in ("$", "€", "£") else UNKNOWN
        if self._words in CURRENCIES:
            return "value"
        bare = _SCALE.sub("", self._without_currency).strip()
        if role := known.ROLES.of(bare):
            return role
        # A broker may spell a header out after it, as in "Qty (Quantity)". But "Value (cost)" is no value.
        if known.COST.search(bare) or known.PARTS["shares"].search(bare):
            return UNKNOWN
        return known.ROLES.of(without_currency(words_of(_before_brackets(self.text))))

    @cached_property
    def field(self) -> str:
        """What it is to a line that is priced by its terms: a declared term, one of `FIELDS`, or else its role."""
        if self.meaning:
            return self.meaning if self.meaning in (LABEL, *TERMS) else header_of(self.meaning).field
        if self.unit:
            field = header_of(self._with_unit.stem)._field_with_any_unit
            if takes_a_unit(field):
                return field
        return self._field_with_any_unit

    @cached_property
    def _field_with_any_unit(self) -> str:
        for field, term in reversed(TERMS.items()):
            if term.headers.fullmatch(self._without_currency):
                return field
        return known.FIELDS.of(self._without_currency) or self.role

    # The unit of its numbers.

    @cached_property
    def _with_unit(self) -> _WithUnit:
        match = _WORD_IN_BRACKETS.fullmatch(self.text)
        if match and match[2].lower() in known.UNITS_IN_BRACKETS:
            return _WithUnit(match[1], known.UNITS_IN_BRACKETS[match[2].lower()])
        for unit, ending in _UNIT_ENDINGS.items():
            if match := ending.fullmatch(self._without_currency):
                return _WithUnit(match[1], unit)
        return _WithUnit(self.text, "")

    @cached_property
    def unit(self) -> str:
        """The unit that ends it, as in Maturity (months), or an empty string."""
        if not self.meaning:
            return self._with_unit.unit
        meant = header_of(self.meaning)
        if meant.unit or meant.says_percent:
            return meant.unit
        written = self._as_written
        if takes_a_unit(self.field):  # Days to expiry are no years.
            return written.unit or written._unit_anywhere
        return written.unit if self.role in AMOUNT_ROLES else ""

    @cached_property
    def _unit_anywhere(self) -> str:
        stated = (unit for unit, words in _UNITS_ANYWHERE.items() if words.search(self._words))
        return next(stated, "") or UNITS_OF_NAMED_HEADERS.of(self._words)

    @property
    def unread_brackets(self) -> str:
        """What its text has in brackets, if that could be a unit and its meaning does not settle that."""
        match = _IN_BRACKETS.search(self.text)
        if not (match and self.meaning) or self.unit or self.is_scaled or self.says_percent:
            return ""
        inner = header_of(match[1])
        is_understood = inner.role or inner.currency is not None or PLAIN_UNITS.fullmatch(inner._words)
        return "" if is_understood else match[1]

    @cached_property
    def is_scaled(self) -> bool:
        """Whether its amounts are in thousands or millions."""
        if self.meaning and self.role in AMOUNT_ROLES:
            written = self._as_written
            if written.is_scaled or written._unit_anywhere == "multiples":
                return True
        return _SCALE.search(self._without_currency) is not None

    @property
    def says_percent(self) -> bool:
        return "%" in self._words or "%" in self._as_written._words

    @cached_property
    def currency(self) -> str | None:
        """The currency of its amounts: a code, an empty string for the base, or None if it names none."""
        if self.meaning:
            meant = header_of(self.meaning).currency
            return self._as_written.currency if meant is None else meant
        if code := currency_in_header(self.text):
            return code
        return "" if self._has_any(known.BASE_CURRENCY) else None

    @property
    def names_money(self) -> bool:
        """Whether it has a word or a sign for a currency, as Amount EUR and Position ($) have."""
        if self.meaning:
            return header_of(self.meaning).names_money or self._as_written.names_money
        return self._has_any(known.MONEY_WORDS) or any(sign in self.text for sign in "$€£¥")

    # Whether it could be over the amounts.

    @cached_property
    def amount_word(self) -> str:
        """The role that one of its words names, whatever the others say: "shares" for Available Qty."""
        words = self._words.replace("trade", "")  # A Trade Date is no amount.
        return next((role for role in ("shares", "value", "amount") if known.PARTS[role].search(words)), UNKNOWN)

    @cached_property
    def may_be_held(self) -> bool:
        """Whether it could be over the amounts, though its role says not. Beta, Avg Cost and P&L could not."""
        words = self._without_currency
        if words in known.PERHAPS_MONEY or known.COUNT.fullmatch(words):
            return True
        rest = known.QUALIFIER.sub("", words)
        if self.amount_word == "shares":
            rest = known.COUNT.sub("", rest)
        if rest == words or known.COST.search(rest) or known.NOT_HELD.search(rest):
            return False
        return bool(self.amount_word) or "invested" in words or rest.strip() in ("", *known.QUALIFIED_MONEY)

    @property
    def may_be_a_count(self) -> bool:
        """Whether it could be of shares or of money, as Volume and Available could."""
        return self._words in known.PERHAPS_A_COUNT or known.COUNT.fullmatch(self._words) is not None

    @property
    def is_a_last_resort(self) -> bool:
        """Whether it is over the amounts only where nothing else could be, as Invested is."""
        return self._words in known.LAST_RESORTS

    @property
    def names_a_statistic(self) -> bool:
        return known.STATISTIC.search(self._words) is not None

    @property
    def names_a_serial_number(self) -> bool:
        return known.SERIAL_NUMBER.search(self._words) is not None

    @property
    def names_a_contract(self) -> bool:
        return known.CONTRACT.search(self._words) is not None

    @property
    def unlikeliness(self) -> tuple[bool, bool]:
        """A key that sorts rival columns of amounts: Net and Base first, and Gross and Local last."""
        return self._has_any(known.LESS_LIKELY_AMOUNTS), not self._has_any(known.MORE_LIKELY_AMOUNTS)

    # What its amounts count.

    @property
    def role_after_side(self) -> str:
        """The role of what follows Long or Buy: "shares" for Long Qty."""
        return header_of(" ".join(self._word_list[1:])).role

    @property
    def says_buy(self) -> bool:
        """Whether a header of longs opens with Buy or Bought."""
        return self._words.startswith("b")

    @property
    def is_bought(self) -> bool:
        return self._words in known.BOUGHT

    @property
    def may_count_trades(self) -> bool:
        return self._opens_with(known.COUNT_OF_TRADES)

    @property
    def says_principal(self) -> bool:
        return self._opens_with(known.PRINCIPAL)

    @property
    def is_investment(self) -> bool:
        return self._words in known.INVESTMENT

    @property
    def is_a_change(self) -> bool:
        """Whether it may be over the quantities of a what-if."""
        return self._words in known.CHANGES

    @property
    def counts_contracts(self) -> bool:
        return self._has_any(known.CONTRACT_COUNTS) or self._as_written._has_any(known.CONTRACT_COUNTS)

    @property
    def counts_units(self) -> bool:
        """Whether Shares or Units is one of its words, so that a line with a maturity is not held by its face."""
        return self._has_any(known.UNITS_OF_A_FUND) or self._as_written._has_any(known.UNITS_OF_A_FUND)

    @property
    def mentions_units(self) -> bool:
        """Whether Shares or Units is any part of it, as it is of "fundunits"."""
        return self._mentions(known.UNITS_OF_A_FUND)

    @property
    def may_be_a_face(self) -> bool:
        return known.FACE.search(self._words) is not None

    # Headers with two meanings, between which the cells choose.

    @property
    def may_be_counterparty(self) -> bool:
        return self._words in known.COUNTERPARTY_OR_RIGHT

    @property
    def may_be_security_number(self) -> bool:
        return self._words in known.SECURITY_NUMBER_OR_VALUE

    # Types and classes.

    @property
    def is_bare_type(self) -> bool:
        return self._words in known.TYPE

    @property
    def is_bare_class(self) -> bool:
        return self._words in known.CLASS

    @property
    def mentions_type(self) -> bool:
        return self._mentions(known.TYPE)

    @property
    def mentions_class(self) -> bool:
        return any(word in self._spelling.lower() for word in _CLASSES)

    @property
    def has_class_as_last_word(self) -> bool:
        return self._words.endswith(_CLASSES)

    @property
    def ends_in_class(self) -> bool:
        """Whether nothing follows the word, not even a mark."""
        return self._spelling.lower().endswith(_CLASSES)

    @property
    def trade_table_word(self) -> str:
        """Its one word, if that is Type, Underlying or Quantity. The three together declare a trade table."""
        return self._words if self._words in known.TRADE_TABLE_HEADERS else ""

    # Sides.

    @property
    def is_sign(self) -> bool:
        return self._words in known.SIGN

    @cached_property
    def asks_if_short(self) -> bool:
        return known.IS_SHORT.fullmatch(self._words) is not None

    @property
    def sides_it_may_hold(self) -> frozenset[str]:
        """The words that would show a column such as Trend to hold sides after all."""
        return known.SIDES_UNDER.get(self._words, frozenset())

    @property
    def leg_verb(self) -> str:
        """What is done with the leg that a cell names: "pay" for Pay Leg."""
        return self._as_written._words.removesuffix(" leg")

    @property
    def is_of_floating_leg(self) -> bool:
        return self._as_written._mentions(known.FLOATING)

    # Books and quotes.

    @property
    def says_book(self) -> bool:
        return self._has_any(known.BOOK)

    @property
    def mentions_account(self) -> bool:
        return any(word in self._spelling.lower() for word in known.ACCOUNT)

    @property
    def may_be_a_quote(self) -> bool:
        """Whether it looks like a price, a yield or a spread."""
        return known.QUOTE.search(self._words) is not None

    @property
    def is_unread_bond_term(self) -> bool:
        """Whether it is a coupon or a maturity, in a language in which those are not read."""
        return known.UNREAD_BOND_TERMS.fullmatch(self._words) is not None

    @property
    def staleness(self) -> int:
        """A key that sorts columns of prices: a mark first, and a close last."""
        for rank, word in enumerate(known.PRICES_FRESHEST_FIRST):
            if word in self._word_list:
                return rank
        if self._words == "price":
            return len(known.PRICES_FRESHEST_FIRST)
        return len(known.PRICES_FRESHEST_FIRST) + 1
