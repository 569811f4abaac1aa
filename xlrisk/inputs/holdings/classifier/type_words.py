"""What a word under Type says: an instrument that is declared, a family of them, or one that is not priced."""

import re

from ...lexicon.holdings_lines import says_cash
from ...lexicon.instrument_words import ACCOUNT_TYPE, ANY_DERIVATIVE, FAMILIES, FUTURE, PARTS_OF_INSTRUMENTS
from ...lexicon.words import words_of
from ..kinds.registry import KINDS, cached_until_kinds_change
from ..kinds.unpriced import UNPRICED
from ..sides.side_column import sign_of
from ..sides.swap_legs import swap_sign
from ..table.column_roles import has_option_terms
from ..table.header import UNKNOWN
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .described import rights_named

_GUESSED = ("stock", "cash", "future", "forward", "call", "put", "bond", "swap")
_WITH_A_REMARK = re.compile(r"([^()]+)\(([^()]*)\)")  # As in FUTURE (NEW).
_LONGEST_CODE = 3  # Such as STK and FUT.


@cached_until_kinds_change
def type_of(text: str) -> str:
    """Return an instrument, a family or "unknown"; or an empty string for a blank, a side or a kind of account."""
    words = words_of(text)
    if not words.strip("0 ") or ACCOUNT_TYPE.fullmatch(words):
        return ""
    if family := FAMILIES.of(words):
        return family
    for kind in reversed(KINDS.values()):
        if kind.words.fullmatch(words):
            return kind.name
    if says_cash(words):
        return "cash"
    if swap_sign(text):
        return "swap"
    if _is_a_future_with_a_remark(text):
        return "future"
    return "" if abs(sign_of(text)) == 1 else "unknown"


def _is_a_future_with_a_remark(text: str) -> bool:
    """Any future moves with its own price, whatever its brackets say. Those of another instrument may change it."""
    match = _WITH_A_REMARK.fullmatch(text)
    if not match or not FUTURE.fullmatch(words_of(match[1])):
        return False
    return not ANY_DERIVATIVE.search(words_of(match[2])) and abs(sign_of(match[2])) != 1


def type_texts(sheet: Sheet, column: SheetColumn) -> list[str]:
    """Return the texts of a column of types, without any PE that is private equity and not a put."""
    if "PE" in column.texts and _pe_is_a_class(sheet, column):
        return ["" if text == "PE" else text for text in column.texts]
    return column.texts


def _pe_is_a_class(sheet: Sheet, column: SheetColumn) -> bool:
    texts = set(column.texts)
    if "CE" in texts or len(texts) == 1:
        return False
    if has_option_terms([other.role for other in sheet.columns], [other.cells for other in sheet.columns]):
        return False
    if not column.header.ends_in_class and all(map(_may_be_an_instrument, texts)):
        return False
    numeric_roles = [other.role for other in sheet.columns if other.is_numeric]
    may_have_strikes = len(numeric_roles) > 1 and UNKNOWN in numeric_roles
    return not may_have_strikes


def _may_be_an_instrument(text: str) -> bool:
    return len(text) <= _LONGEST_CODE or any(part in text.lower() for part in PARTS_OF_INSTRUMENTS)


def out_of_scope(text: str) -> str:
    """Return what an unknown Type is, if it is something that is not priced."""
    return next((other.name for other in UNPRICED if other.is_named_by(words_of(text))), "")


@cached_until_kinds_change
def described_out_of_scope(text: str, kind: str) -> str:
    """Return what a line's description says that it is, if that is not the plain instrument of its kind."""
    words = words_of(text)
    for other in KINDS[kind].not_if_described_as:
        if other.is_named_by(words):
            return other.name
    return ""


def other_right(text: str, kind: str) -> str:
    """Return "call" or "put" if a description has a word for it, and the instrument is none; or else an empty string.

    An instrument is a call if it is a variety of one, or has that word in its name, or after its name among its words.
    """
    declaration = KINDS[kind]
    for right in rights_named(text):
        is_its_own = right in (*declaration.variety_of, *kind.split()) or declaration.words.fullmatch(f"{kind} {right}")
        if not is_its_own:
            return right
    return ""


def types_priced() -> str:
    """Return the names of the instruments, as advice on what to write under Type."""
    *others, last = KINDS
    return f"{', '.join(others)} or {last}"


def is_guessed(kind: str) -> bool:
    """Return whether the rules that guess a line's kind know this one. Any other is stated, or marked by a column."""
    return kind in _GUESSED or kind in FAMILIES
